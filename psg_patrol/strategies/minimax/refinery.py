"""One descent after another, each on the finest clock that its share of the time allows."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import replace

from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.descent import Cooling, descend
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.objective import Clock, Objective, Standing
from psg_patrol.strategies.minimax.pace import Pace
from psg_patrol.strategies.minimax.recursion import LANES
from psg_patrol.strategies.minimax.solution import MAX_STATES

_WANTED_STEPS, _FEWEST_STEPS, _FEWEST_STEPS_IN_ALL = 150, 80, 200
_FEWEST_GENTLE_STEPS = 600
_MOST_CELLS = 3_000_000
"""Ticks times states. Each takes 512 bytes."""

_FINE_TICKS = 200
"""So many are fine enough, if the usual leg also gets eight."""

_SETTLING = 0.7


class Refinery:
    """Improves drafts.

    Args:
        is_gentle: whether the steps are so short that many rough ones beat a few exact ones.

    Attributes:
        horizon: the longest time limit of an attack that is tried, in slots.
    """

    def __init__(self, pace: Pace, helper: Executor | None, is_gentle: bool = False) -> None:
        self._pace, self._helper = pace, helper
        self._fewest_steps = _FEWEST_GENTLE_STEPS if is_gentle else _FEWEST_STEPS
        self.horizon = 0

    def improved(
        self, draft: Draft, aim: Aim, share: float, cooling: Cooling
    ) -> tuple[Standing, Draft]:
        """Descend for a ``share`` of all the time."""
        clock = self._clock(draft, aim, share)
        if aim.has_time_limits:
            draft = draft.with_stays_of(clock.step)
        objective = Objective(draft, aim, clock, self._helper)
        ticks = self._pace.clock(share, _seconds_per_step(draft, aim, clock))
        is_rough = aim.drops_moves or clock.blocks < _blocks(draft)
        standing, chances = descend(
            draft.moves, objective, draft.chances, cooling, ticks, _SETTLING if is_rough else 0
        )
        return standing, replace(draft, chances=chances)

    def glance(self, draft: Draft, aim: Aim) -> float:
        """The regret, roughly: time limits are tried on a few sites, on the coarsest clock."""
        clock = Clock(draft.coarsest_step, self.horizon, 2) if aim.has_time_limits else Clock()
        draft = draft.with_stays_of(clock.step)
        return Objective(draft, aim, clock, self._helper).measure(draft.chances)[0].merit

    def can_afford(self, draft: Draft, aim: Aim, horizon: int) -> bool:
        """Whether there is time for a whole search on the coarsest clock."""
        step = _seconds_per_step(draft, aim, Clock(draft.coarsest_step, horizon))
        in_time = _FEWEST_STEPS_IN_ALL * step < self._pace.seconds
        return in_time and len(draft.moves.sites) <= MAX_STATES

    def leaves_a_fine_clock(self, draft: Draft, aim: Aim, share: float) -> bool:
        """Whether a draft that has grown is still worth its while."""
        is_fine = self._clock(draft, aim, share).step <= max(1, 0.4 * draft.coarsest_step)
        return is_fine and self.can_afford(draft, aim, self.horizon)

    def _clock(self, draft: Draft, aim: Aim, share: float) -> Clock:
        """If even the coarsest is too slow, the blocks of sites take turns."""
        if not aim.has_time_limits:
            return Clock()
        seconds = share * self._pace.seconds
        solving = _seconds_per_step(draft, aim, Clock())
        coarsest, cells = draft.coarsest_step, self.horizon * len(draft.moves.sites)
        step = max(
            1, min(coarsest // 5, self.horizon // _FINE_TICKS), math.ceil(cells / _MOST_CELLS)
        )
        clock = Clock(step, self.horizon, _blocks(draft))

        def recursion() -> float:
            return _seconds_per_step(draft, aim, clock) - solving

        while clock.step < coarsest and recursion() > seconds / _WANTED_STEPS:
            clock = clock._replace(step=math.ceil(clock.step * 1.1))
        while clock.blocks > 2 and recursion() > seconds / self._fewest_steps:
            clock = clock._replace(blocks=clock.blocks - 1)
        return clock


def _blocks(draft: Draft) -> int:
    return math.ceil(len(draft.moves.lane_sites) / LANES)


def _seconds_per_step(draft: Draft, aim: Aim, clock: Clock) -> float:
    """A rough estimate for two cores, which is the same on every machine."""
    (states, lanes), moves = draft.moves.at_target.shape, len(draft.chances)
    terms = draft.moves.game.utilities.rates.shape[1]
    starts = moves if aim.visibility == "tracking" else states
    solving = 4e-11 * states**2 * (2 * states + 8 * terms * lanes) + 4e-8 * starts * lanes * terms
    ticks = clock.horizon / clock.step if aim.has_time_limits else 0
    attacks = starts * (1 + 0.2 * len(aim.penalties))
    recursion = 3e-9 * ticks * min(clock.blocks, _blocks(draft)) * (moves + 2 * (states + attacks))
    return float(5e-4 + solving + recursion)
