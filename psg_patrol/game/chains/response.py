"""The attacker's exact best response to a Markov chain, with no horizon.

Write S(t) for the chance that the robot has not arrived after t slots. An attack of T slots
pays the sum over t <= T of h(t) S(t - 1), less M (1 - S(T)). The unlimited attack pays U, which
comes from the delay's moments. Durations are tried in order until no later one can win:

- None pays more than U + M S(T).
- Where h never falls, none pays more than U plus the most by which M S(T) can still exceed what is
  left to gather. For a seldom visited site, that is soon nothing.
- Where h never falls and the hazard of arrival stays between a and b, the payoff first falls
  and then rises toward U, but for a ripple of at most M S(T) (b - a) / a.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.attack import VISIBILITIES, Attack
from psg_patrol.game.chains.chain import Chain
from psg_patrol.game.scoring.score import Score, described
from psg_patrol.values import choice
from psg_patrol.values.penalty import Penalty
from psg_patrol.values.polynomials import evaluate

_TOLERANCE = 1e-9
_MAX_WORK = 5e9
"""Moves times slots for one site, after which what is left is reported as an interval."""


class _Best(NamedTuple):
    payoff: float
    attack: Attack | None


def exact_score(
    chain: Chain,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    from_arrival: bool = False,
    unlimited_only: bool = False,
) -> Score:
    """The best attack on the chain's long run. Under full visibility it knows the chain's state.

    ``high`` bounds the payoff of every attack. It is within a billionth of the penalty of
    ``payoff``, unless the chain mixes too slowly to be followed that far.

    Args:
        unlimited_only: consider only attacks that go on until caught, which is much quicker.
    """
    game = chain.game
    choice("visibility", visibility, VISIBILITIES)
    amount = game.penalty(penalty)
    for site in game.utilities.targets:
        if any(site not in chain.sites[inside] for inside in chain.classes):
            return described(game, visibility, (math.inf,) * 3, Attack(site, None))
    inside = chain.long_run
    if not inside.all():
        chain = Chain(game, chain.matrix[inside][:, inside], chain.sites[inside])
    if visibility == "local" and not from_arrival and np.ptp(chain.sites) == 0:  # it never leaves
        return described(game, visibility, (0.0,) * 3, None)
    targets = [_Target(chain, site, visibility, from_arrival) for site in game.utilities.targets]
    targets.sort(key=lambda target: -target.gathered.max())
    best = targets[0].unlimited(amount, _Best(0.0, None))
    high = best.payoff
    for target in [] if unlimited_only or not amount else targets:
        best, bound = target.limited(amount, best)
        high = max(high, bound, best.payoff)
    return described(game, visibility, (best.payoff, best.payoff, high), best.attack)


class _Target:
    """One site under attack.

    Attributes:
        gathered: the mean of H(delay) for each start that the attacker may pick.
    """

    def __init__(self, chain: Chain, site: int, visibility: str, from_arrival: bool) -> None:
        from psg_patrol.game.chains.passage import moments

        self._chain, self._site, self._here = chain, site, chain.sites == site
        self._visibility = visibility
        self._blind = visibility == "none" and not from_arrival
        weights = chain.stationary * (self._here | (visibility == "none" and from_arrival))
        self._mixture = weights / weights.sum()
        # A stay is a delay of one slot, which a local attacker does not take for a departure.
        self._leaving = 1.0
        self._on_leaving = visibility == "local" and not from_arrival
        if self._on_leaving:
            self._leaving = float(self._mixture @ chain.matrix[:, ~self._here].sum(axis=1))

        utilities = chain.game.utilities
        polynomial = (utilities.sum_coefficients if self._blind else utilities.coefficients)[site]
        powers = moments(chain.matrix, self._steps(), self._here, len(polynomial) - 1)
        self._means = powers[1]
        powers = self._by_start(powers.T).T - (1 - self._leaving) / self._leaving
        self._mean_gap = powers[1]
        self.gathered: Floats = polynomial @ powers / (self._mean_gap if self._blind else 1)

    def unlimited(self, penalty: float, best: _Best) -> _Best:
        """The better of ``best`` and this site's best unlimited attack."""
        start = int(self.gathered.argmax())
        return self._better(best, float(self.gathered[start]) - penalty, start, None)

    def limited(self, penalty: float, best: _Best) -> tuple[_Best, float]:
        """The same for attacks with a time limit, and a bound on those that were not tried."""
        from psg_patrol.game.chains.passage import Passage
        from psg_patrol.game.chains.passage_loops import best_limit

        unlimited = self.gathered - penalty
        if self.gathered.max() <= best.payoff:
            return best, best.payoff
        passage = Passage(self._chain.matrix, self._steps(), self._here)
        rates = self._chain.game.utilities.rates[self._site]
        count, done, chunk = len(unlimited), 0, max(passage.window, 256)
        gains = np.zeros(count)
        gap_survival: Floats = np.ones(count)
        survival: Floats = np.ones(count)
        while True:
            later = self._by_start(passage.advance(chunk))
            if self._blind:  # a delay of d has the chance P(gap >= d) / E[gap]
                at_least = np.column_stack([gap_survival, later[:, :-1]])
                gap_survival = later[:, -1]
                later = survival[:, None] - at_least.cumsum(axis=1) / self._mean_gap
            rate = evaluate(rates, np.arange(done + 1.0, done + chunk + 1))
            payoff, start, column = best_limit(later, rate, penalty, survival, gains)
            best = self._better(best, payoff, start, done + column + 1)
            survival, done = later[:, -1].clip(0), done + chunk

            bounds = unlimited + penalty * survival
            if (rates >= 0).all():
                shortfall = passage.shortfall(self._means, rate[-1], penalty)
                if not (self._blind and shortfall):
                    bounds = np.minimum(bounds, unlimited + shortfall / self._leaving)
                least, most = passage.hazard_range()
                if least > 0:
                    ripple = penalty * survival * max(0, most - least) / least
                    latest = gains - penalty * (1 - survival)
                    bounds = np.minimum(bounds, np.maximum(latest, unlimited) + ripple)
            settled = bounds.max() <= best.payoff + _TOLERANCE * penalty
            if settled or done * passage.moves > _MAX_WORK:
                return best, float(bounds.max())

    def _steps(self) -> Ints:
        """An attack on the robot's own site starts when the dwell ends."""
        dwell = self._chain.game.travel.dwells[self._site]
        steps: Ints = self._chain.steps - dwell * self._here[:, None]
        return steps

    def _by_start(self, by_state: Floats) -> Floats:
        if self._visibility == "full":
            return by_state
        mixed: Floats = self._mixture[None] @ by_state / self._leaving
        return mixed

    def _better(self, best: _Best, payoff: float, start: int, slots: int | None) -> _Best:
        if payoff <= best.payoff + 1e-12 * self.gathered.max():  # rounding is no improvement
            return best
        watched = self._site if self._visibility == "local" else int(self._chain.sites[start])
        after = () if self._visibility == "none" else (watched,)
        return _Best(payoff, Attack(self._site, slots, after, self._on_leaving))
