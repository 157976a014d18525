"""Keeping ``max_idle`` at random: the chain's chances are tilted as limits draw near.

Each move's chance is multiplied by the chance that every site is then still reached in time. That
is the chain, given that it keeps the limits, if the sites were independent. So the robot comes
early at an unforeseeable time, and is seldom forced onto a detour.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Chain, Game
from psg_patrol.game.chains.moments import onward_moments
from psg_patrol.strategies.idle_keeper import reserve_cycle

_WAIT = 0.15
"""The search holds each mean wait to the reserve cycle's gap, and this share of what is left."""

_MARGIN = 0.05
"""The share of that rest which the steering tries to leave unused."""

_SHARPEST = 30.0

_LOOPS_FOR_BREAK_INS = 4
"""A site that is worth less than the payoff could be given up. So its mean wait has this limit."""


def longest_waits(game: Game, for_steering: bool) -> Floats | None:
    """For each site, a limit on its mean wait in slots, which leaves the steering little to do."""
    waits: Floats = np.full(game.size, np.inf)
    if for_steering:
        waits = _part_of_the_way_to_limits(game, _WAIT) + 1
    if game.has_break_ins:
        waits = waits.clip(max=_LOOPS_FOR_BREAK_INS * game.loop_slots)
    return waits if np.isfinite(waits).any() else None


def _part_of_the_way_to_limits(game: Game, share: float) -> Floats:
    gaps = game.cycle_gaps(reserve_cycle(game))
    spare: Floats = game.idle_limits - gaps
    slots: Floats = share * spare + gaps + game.travel.dwells
    return slots


class Steering:
    """Each delay is taken for the quickest trip, and a log-logistic rest with the true moments."""

    def __init__(self, chain: Chain) -> None:
        game, self._chain = chain.game, chain
        self._limited = np.intersect1d(np.flatnonzero(np.isfinite(game.idle_limits)), chain.sites)
        deadlines = _part_of_the_way_to_limits(game, 1 - _MARGIN)[self._limited]
        _, means, squares = onward_moments(chain.moves, chain.sites, self._limited, 2).transpose(
            1, 2, 0
        )
        self._ends = [np.setdiff1d(np.flatnonzero(row), k) for k, row in enumerate(chain.matrix)]
        self._is_away = chain.sites[:, None] != self._limited
        quickest = game.travel.slots[np.ix_(chain.sites, self._limited)] * self._is_away
        rests = (means - quickest).clip(0.5)
        spreads = np.log1p((squares - means**2).clip(0) / rests**2)
        self._to_spare = deadlines - quickest + 1
        self._log_medians = np.log(rests) - spreads / 2
        self._sharpness = 1.7 / np.sqrt(spreads).clip(1.7 / _SHARPEST)

    def tilted(self, state: int, since_visit: Ints) -> tuple[Ints, Floats]:
        """The other states that the chain may go to, and their weights."""
        chain, ends = self._chain, self._ends[state]
        spare = self._to_spare[ends] - chain.steps[state, ends, None] - since_visit[self._limited]
        lateness = (self._log_medians[ends] - np.log(spare.clip(0.1))) * self._sharpness[ends]
        doubts = (np.logaddexp(0, lateness) * self._is_away[ends]).sum(axis=1)
        weights: Floats = chain.matrix[state, ends] * np.exp(doubts.min() - doubts)
        return ends, weights
