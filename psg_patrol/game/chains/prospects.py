"""What attacks on one site pay, duration by duration. :mod:`response` has the argument."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game.attack import Attack
from psg_patrol.game.chains.starts import BlindDelay, Starts
from psg_patrol.game.utility import Utilities
from psg_patrol.values.polynomials import evaluate

if TYPE_CHECKING:
    from psg_patrol.game.chains.passage import Passage

_TOLERANCE = 1e-9


@dataclass(eq=False)
class Attacker:
    """An attacker's best attack so far, and a bound on the attacks that were left untried."""

    visibility: str
    penalty: float
    tolerance: float
    payoff: float = 0.0
    attack: Attack | None = None
    high: float = 0.0

    @property
    def worth_trying(self) -> float:
        """What an untried attack must be able to pay for the search to go on."""
        return self.payoff * (1 + self.tolerance) + _TOLERANCE * self.penalty


class Prospects:
    """The attacks on one site by ``attackers`` who share a visibility, and so their ``starts``.

    Attributes:
        gathered: the mean of H(delay) for each start.
    """

    def __init__(
        self,
        utilities: Utilities,
        site: int,
        starts: Starts,
        onward: Floats,
        attackers: list[Attacker],
    ) -> None:
        self.starts, self._rates, self._states = starts, utilities.rates[site], onward.shape[1]
        polynomial = (utilities.sum_coefficients if starts.blind else utilities.coefficients)[site]
        powers = starts.moments(onward[: len(polynomial)])
        self.gathered: Floats = polynomial @ powers / (powers[1] if starts.blind else 1)
        self._blind = BlindDelay(powers[1, 0]) if starts.blind else None
        self._gains: Floats = np.broadcast_to(0.0, self.gathered.shape)
        self._survival: Floats = np.broadcast_to(1.0, self.gathered.shape)
        self._most = float(self.gathered.max())
        for attacker in attackers:
            self._offer(attacker, self._most - attacker.penalty, int(self.gathered.argmax()), None)
        # For those who are not done here, the most that a longer attack might pay.
        self._bounds = {attacker: self._most for attacker in attackers if attacker.penalty}

    def is_open(self) -> bool:
        """Whether a longer attack is worth trying for anybody. The others are let go."""
        for attacker, bound in list(self._bounds.items()):
            if bound <= attacker.worth_trying:
                attacker.high = max(attacker.high, self._bounds.pop(attacker))
        return bool(self._bounds)

    def give_up(self) -> None:
        """Leave the longer attacks untried."""
        for attacker, bound in self._bounds.items():
            attacker.high = max(attacker.high, bound)

    def follow(self, passage: Passage, later: Floats, first_extra: int, means: Floats) -> None:
        """Try the durations of the passage's latest chunk, ``later``.

        Args:
            first_extra: the row there at which the starts' extra rows begin.
            means: the states' mean delays.
        """
        from psg_patrol.game.chains.passage_loops import best_limit

        rows = self.starts.rows
        rows = np.where(rows < self._states, rows, rows - self._states + first_extra)
        later, rows = later[rows.min() : rows.max() + 1], rows - rows.min()
        if self._blind:
            later = self._blind.advance(later)
        done = passage.done - passage.chunk
        rate = evaluate(self._rates, np.arange(done + 1.0, passage.done + 1))
        before, earlier_gains = self._survival, self._gains
        self._gains = earlier_gains + rate[0] * before + (later[:, :-1] @ rate[1:])[rows]
        self._survival = later[rows, -1]
        hazards = passage.hazard_range()
        for attacker in self._bounds:
            penalty = attacker.penalty
            hopeful = np.flatnonzero(self._gains - penalty * (1 - before) > attacker.payoff)
            if len(hopeful):
                payoff, start, column = best_limit(
                    later[rows[hopeful]], rate, penalty, before[hopeful], earlier_gains[hopeful]
                )
                self._offer(attacker, payoff, int(hopeful[start]), done + column + 1)
            shortfall = passage.shortfall(means, rate[-1], penalty)
            self._bounds[attacker] = self._bound(penalty, shortfall, *hazards)

    def _bound(self, penalty: float, shortfall: float, least: float, most: float) -> float:
        """On all longer attacks, given the passage's shortfall and its range of hazards."""
        unlimited, survival = self.gathered - penalty, self._survival
        bounds = unlimited + penalty * survival
        if (self._rates >= 0).all():
            if not (self._blind and shortfall):
                bounds = np.minimum(bounds, unlimited + shortfall)
            if least > 0:
                ripple = penalty * survival * max(0, most - least) / least
                latest = self._gains - penalty * (1 - survival)
                bounds = np.minimum(bounds, np.maximum(latest, unlimited) + ripple)
        return float(bounds.max())

    def _offer(self, attacker: Attacker, payoff: float, start: int, slots: int | None) -> None:
        if payoff > attacker.payoff + 1e-12 * self._most:  # rounding is no improvement
            attacker.payoff, attacker.attack = payoff, self.starts.attack(start, slots)
