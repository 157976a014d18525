"""What the search minimises: a soft maximum over all attacks, with its gradient.

Unlimited attacks are exact, so no site can be dropped beyond a horizon. Attacks with a time limit
are tried on a coarser clock. Payoffs are in loop payoffs.
"""

from __future__ import annotations

import math
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.blocks import Blocks, Limited, View
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.hitting import Hitting
from psg_patrol.strategies.minimax.lurkers import BlindView, LocalView
from psg_patrol.strategies.minimax.payoff_tables import PayoffTables
from psg_patrol.strategies.minimax.recursion import POWER, Recursion
from psg_patrol.strategies.minimax.softness import Softness
from psg_patrol.strategies.minimax.watchers import FullView, TrackingView

_VIEWS: dict[str, type[View]] = {
    "full": FullView,
    "tracking": TrackingView,
    "local": LocalView,
    "none": BlindView,
}
_WAIT_PER_PAYOFF = 2.5
"""Under a cap, a mean wait of so many loops is as bad as a fearless attacker's loop payoff."""

_MARGIN = 0.5
"""In widths. Attacks count as if they were so much nearer to a cap than they are."""

_FINE = 5.0
"""What it costs to exceed a limit, for each share of it."""


class Clock(NamedTuple):
    """It ticks every ``step`` slots up to ``horizon`` slots, for so many ``blocks`` at a time."""

    step: int = 1
    horizon: int = 0
    blocks: int = 1_000_000


class Standing(NamedTuple):
    """How good some chances are.

    Attributes:
        unease: under a cap, the worse of the fearless attacker's payoff and the longest wait.
        merit: the figure to be made least, with fines for the limits that are exceeded.
    """

    regret: float
    unease: float
    merit: float


UNKNOWN = Standing(math.inf, math.inf, math.inf)


class Objective:
    """The attacks on any chain that has the moves of ``draft``.

    Args:
        helper: a thread that shares the work.
        precision: the type of the recursion's numbers.
    """

    def __init__(
        self,
        draft: Draft,
        aim: Aim,
        clock: Clock,
        helper: Executor | None = None,
        precision: Any = np.float32,
    ) -> None:
        moves, step = draft.moves, clock.step
        self._moves, self._aim, self._helper = moves, aim, helper
        self._tables = tables = PayoffTables(moves, aim, step, clock.horizon)
        dwell_ticks = tables.dwell_ticks[moves.sites]
        ticks = np.maximum(draft.ticks(step), dwell_ticks[moves.starts] + 1)
        # A blind start weighs each gap by its length, so there the two clocks must agree.
        slots = ticks * step if aim.visibility == "none" else moves.slots
        self._lengths = slots / tables.loop_slots
        self._view = _VIEWS[aim.visibility](moves, tables, ticks)
        self._blocks: Blocks | None = None
        if aim.has_time_limits:
            horizon = len(tables.rates) + int(dwell_ticks.max())
            room = partial(Recursion, moves.firsts, moves.ends, ticks, horizon, precision)
            self._blocks = Blocks(moves, self._view, room, tables.ceilings, clock.blocks)
        self._per_wait: Floats | None = None
        if aim.longest_waits is not None:
            self._per_wait = tables.loop_slots / aim.longest_waits[moves.lane_sites]

    def measure(
        self, chances: Floats, last: Standing = UNKNOWN, softness: float = 0.5
    ) -> tuple[Standing, float, Floats]:
        """The standing, the soft maximum, and its derivative by each chance.

        Only attacks count that come within a share ``softness`` of the worst in ``last``, which
        should be the standing of nearly the same chances. Without it, none counts.
        """
        aim, view, scale = self._aim, self._view, self._scale(last.regret)
        width = softness * scale
        level = last.regret if aim.cap is None or last is UNKNOWN else aim.cap - _MARGIN * width
        soft = Softness(level - width, width)
        view.begin(chances, width if aim.drops_moves else 0.0)
        hitting, gathered, limited = self._attacks(chances, soft)
        total, by_gathered = soft.weigh(gathered - self._tables.least_drop)
        regret = max(float(gathered.max()) - self._tables.least_drop, limited.worst)
        standing = Standing(regret, 0.0, regret)

        waits = hitting.moments[1]
        by_waits: Floats | float = 0.0
        if aim.cap is not None:
            unease = max(float(gathered.max()), float(waits.max()) / _WAIT_PER_PAYOFF)
            standing = Standing(regret, unease, unease + _FINE * max(0, regret - aim.cap) / scale)
            if last is not UNKNOWN:
                near = Softness((1 - softness) * last.unease, softness * last.unease)
                fearless, idle = near.weigh(gathered), near.weigh(waits / _WAIT_PER_PAYOFF)
                total += fearless.total + idle.total
                by_gathered += fearless.slopes
                by_waits = idle.slopes / _WAIT_PER_PAYOFF
        if self._per_wait is not None:
            used = waits * self._per_wait
            fine = scale * max(0, float(used.max()) - 1)
            standing = standing._replace(merit=standing.merit + fine)
            late = Softness(1 - softness, softness).weigh(used)
            total, by_waits = total + late.total, by_waits + late.slopes * self._per_wait

        total += limited.total
        if last is UNKNOWN or not total:
            return standing, 0.0, np.zeros(len(chances))
        slopes = view.slopes(by_gathered, limited.scale)
        slopes.moments[1] += by_waits
        gradient = hitting.gradient(slopes) + limited.gradient
        norm = softness * total ** (1 / POWER)
        return standing, norm, gradient * (norm / total)

    def _attacks(self, chances: Floats, soft: Softness) -> tuple[Hitting, Floats, Limited]:
        """The unlimited attacks in this thread, while the helper is at the others if it can be."""
        blocks, view = self._blocks, self._view
        if blocks and not view.needs_hitting:
            blocks.begin(chances, soft, self._helper)
        hitting = Hitting(self._moves, chances, self._lengths, len(self._tables.from_own) - 1)
        gathered = view.gathered(hitting)
        if not blocks:
            return hitting, gathered, Limited(-math.inf, 0.0, np.zeros(len(chances)), 1.0)
        if view.needs_hitting:
            blocks.begin(chances, soft, self._helper)
        return hitting, gathered, blocks.finish()

    def _scale(self, regret: float) -> float:
        """What the soft maximum's width is a share of."""
        aim = self._aim
        if aim.cap is not None:
            regret = aim.cap
        if math.isinf(regret):
            return 1.0
        if aim.break_ins:  # the chance of a capture may be the smaller figure
            return max(min(regret, 1 - regret), 0.05)
        return max(abs(regret + min(aim.allowances)), 0.1 * min(max(aim.penalties), 1) + 1e-12)
