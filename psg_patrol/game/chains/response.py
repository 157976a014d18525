"""The attacker's exact best response to a Markov chain, with no horizon.

Write S(t) for the chance that the robot has not arrived after t slots. An attack of T slots
pays the sum over t <= T of h(t) S(t - 1), less M (1 - S(T)). The unlimited attack pays U, which
comes from the delay's moments. Durations are tried in order until no later one can win:

- None pays more than U + M S(T).
- Where h never falls and the hazard of arrival stays between a and b, the payoff first falls
  and then rises toward U, but for a ripple of at most M S(T) (b - a) / a.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from psg_patrol.game.arrays import Floats
from psg_patrol.game.attack import VISIBILITIES, Attack
from psg_patrol.game.chains.chain import Chain
from psg_patrol.game.penalty import Penalty
from psg_patrol.game.scoring.score import Score, described
from psg_patrol.values import choice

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
    targets = [_Target(chain, site, visibility, from_arrival) for site in game.utilities.targets]
    best, high = _Best(0.0, None), 0.0
    for target in sorted(targets, key=lambda target: -target.gathered.max()):
        best = target.unlimited(amount, best)
        best, bound = (best, best.payoff) if unlimited_only else target.limited(amount, best)
        high = max(high, bound, best.payoff)
    return described(game, visibility, (best.payoff, best.payoff, high), best.attack)


class _Target:
    """One site under attack.

    Attributes:
        gathered: the mean of H(delay) for each start that the attacker may pick.
    """

    def __init__(self, chain: Chain, site: int, visibility: str, from_arrival: bool) -> None:
        from psg_patrol.game.chains.passage import moments  # loading Numba takes a while

        inside = chain.stationary > 0
        shares, sites = chain.stationary[inside], chain.sites[inside]
        self._game, self._site, self._here = chain.game, site, sites == site
        self._matrix = chain.matrix[inside][:, inside]
        # An attack on the robot's own site starts when the robot leaves.
        self._steps = chain.steps[inside][:, inside] - chain.game.travel.dwell * self._here[:, None]
        self._blind = visibility == "none" and not from_arrival
        self._after: list[tuple[int, ...]] = [(site,) if visibility == "local" else ()]
        weights = shares if visibility == "none" and from_arrival else shares * self._here
        self._starts: Floats = weights[None] / weights.sum()
        if visibility == "full":
            self._starts, self._after = np.eye(len(sites)), [(at,) for at in sites.tolist()]

        utilities = chain.game.utilities
        polynomial = (utilities.sum_coefficients if self._blind else utilities.coefficients)[site]
        powers = (
            moments(self._matrix, self._steps, self._here, len(polynomial) - 1) @ self._starts.T
        )
        self._mean_gap = powers[1]
        self.gathered: Floats = polynomial @ powers / (self._mean_gap if self._blind else 1)

    def unlimited(self, penalty: float, best: _Best) -> _Best:
        """The better of ``best`` and this site's best unlimited attack."""
        return self._better(best, self.gathered[:, None] - penalty, None)

    def limited(self, penalty: float, best: _Best) -> tuple[_Best, float]:
        """The same for attacks with a time limit, and a bound on those that were not tried."""
        from psg_patrol.game.chains.passage import Passage

        unlimited = self.gathered - penalty
        if self.gathered.max() <= best.payoff:
            return best, best.payoff
        passage = Passage(self._matrix, self._steps, self._here)
        rates = self._game.utilities.rates[self._site]
        count, done, chunk = len(unlimited), 0, max(passage.window, 256)
        taken, survival, gap_survival = np.zeros(count), np.ones(count), np.ones(count)
        while True:
            later = self._starts @ passage.advance(chunk)
            if self._blind:  # a delay of d has the chance P(gap >= d) / E[gap]
                at_least = np.column_stack([gap_survival, later[:, :-1]])
                gap_survival = later[:, -1]
                later = survival[:, None] - at_least.cumsum(axis=1) / self._mean_gap
            rate = np.polyval(rates[::-1], np.arange(done + 1.0, done + chunk + 1))
            gains = taken[:, None] + (rate * np.column_stack([survival, later[:, :-1]])).cumsum(
                axis=1
            )
            payoffs = gains - penalty * (1 - later)
            best = self._better(best, payoffs, done)
            taken, survival, done = gains[:, -1], later[:, -1].clip(0), done + chunk

            bounds = unlimited + penalty * survival
            least, most = passage.hazard_range()
            if least > 0 and (rates >= 0).all():
                ripple = penalty * survival * max(0, most - least) / least
                bounds = np.minimum(bounds, np.maximum(payoffs[:, -1], unlimited) + ripple)
            settled = bounds.max() <= best.payoff + _TOLERANCE * penalty
            if settled or done * passage.moves > _MAX_WORK:
                return best, float(bounds.max())

    def _better(self, best: _Best, payoffs: Floats, done: int | None) -> _Best:
        """Compare ``payoffs`` [start, T - done - 1], or unlimited attacks', with ``best``."""
        start, column = divmod(int(payoffs.argmax()), payoffs.shape[1])
        payoff = float(payoffs[start, column])
        if payoff <= best.payoff + 1e-12 * self.gathered.max():  # rounding is no improvement
            return best
        slots = None if done is None else done + column + 1
        return _Best(payoff, Attack(self._site, slots, self._after[start]))
