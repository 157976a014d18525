"""How long each site stood unguarded in a trace."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psg_patrol.game.game import Game
from psg_patrol.game.shifts import OFF, times_without
from psg_patrol.game.timeline import Timeline
from psg_patrol.game.trace import Trace


@dataclass(frozen=True)
class IdleTimes:
    """How long one site stood unguarded, in seconds.

    ``mean`` and ``p95`` cover the gaps within shifts, and are None without any. ``longest`` also
    covers the wait for the first visit, the ``current`` one, and the time that the patrol was off.
    """

    site: str
    visits: int
    mean: float | None
    p95: float | None
    longest: float
    current: float


def idle_times(
    game: Game, trace: Trace, until: float | None = None, *, break_after: float | None = None
) -> list[IdleTimes]:
    """Idle-time statistics for every site. For ``break_after``, see :func:`find_breaks`."""
    return idle_times_on(Timeline(game, trace, until, break_after))


def idle_times_on(timeline: Timeline) -> list[IdleTimes]:
    """:func:`idle_times`, for a caller that has the timeline already."""
    game, trace, dwells = timeline.game, timeline.trace, timeline.game.travel.dwells
    clock_sets = [gap for gap in timeline.breaks if gap.kind != OFF]
    slots = game.to_slots(times_without(trace, clock_sets))
    time_off = slots - timeline.slots
    statistics = []
    for site, (at, gaps) in enumerate(zip(timeline.visits, timeline.gaps, strict=True)):
        first_wait = slots[at[0]] - slots[0] if len(at) else 0
        current = timeline.open_gaps[site] + time_off[-1] - time_off[at[-1] if len(at) else 0]
        longest_gap = (np.diff(slots[at]) - dwells[site]).max(initial=gaps.max(initial=0))
        statistics.append(
            IdleTimes(
                site=game.names[site],
                visits=len(at),
                mean=float(game.to_seconds(gaps.mean())) if len(gaps) else None,
                p95=float(game.to_seconds(np.quantile(gaps, 0.95))) if len(gaps) else None,
                longest=float(game.to_seconds(max(first_wait, current, longest_gap))),
                current=float(game.to_seconds(current)),
            )
        )
    return statistics
