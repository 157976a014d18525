"""A trace in slots, seen site by site: the gaps in which each one stood unguarded."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game.arrays import Ints
from psg_patrol.game.game import Game
from psg_patrol.game.trace import MAX_TIME, Trace
from psg_patrol.values import Range, number

ENOUGH_GAPS = 30
"""With fewer gaps than this, a site's statistics are not to be trusted."""

_OVERDUE_LOOPS = 6
_UNUSUAL_DEVIATIONS = 10


class Timeline:
    """A trace, watched until the time ``until`` or else until its last visit.

    Attributes:
        slots: when each visit began.
        visits: for each site, the positions in the trace of its visits.
        gaps: for each site, the slots from each departure to the next arrival.
        open_gaps: for each site, the slots that it has been idle for at the end.
    """

    def __init__(self, game: Game, trace: Trace, until: float | None = None) -> None:
        if trace.sites.min() < 0 or trace.sites.max() >= game.size:
            raise PatrolError(f"a trace's sites must be numbered from 0 to {game.size - 1}")
        last = float(trace.times[-1])
        end = game.to_slots(
            last if until is None else number("until", until, Range(last, MAX_TIME))
        )
        self.game = game
        self.sites = trace.sites
        self.slots = game.to_slots(trace.times)
        order = np.argsort(trace.sites.astype(np.int16), kind="stable")
        counts = np.bincount(trace.sites, minlength=game.size)
        self.visits: list[Ints] = np.split(order, np.cumsum(counts)[:-1])
        dwell = game.travel.dwell
        self.gaps = [np.maximum(1, np.diff(self.slots[at]) - dwell) for at in self.visits]
        left = np.full(game.size, game.to_slots(trace.began))
        for site, at in enumerate(self.visits):
            if len(at):
                left[site] = self.slots[at[-1]] + dwell
            elif site in trace.idle_since:
                left[site] = game.to_slots(trace.idle_since[site]) + dwell
        self.open_gaps: Ints = np.maximum(0, end - left)

    def delays(self, site: int) -> tuple[int, Ints]:
        """How long an attack on ``site`` would have lasted, had it started at each visit.

        Returns the position of the site's first visit, and a delay for each visit from there up
        to its last one.
        """
        at = self.visits[site]
        delays = np.repeat(self.slots[at[1:]], np.diff(at)) - self.slots[at[0] : at[-1]]
        delays[at[:-1] - at[0]] = self.gaps[site]
        return int(at[0]), np.maximum(1, delays, out=delays)

    def unusually_idle(self, site: int) -> bool:
        """Whether the site has now been idle for longer than its past gaps can explain."""
        gaps = self.gaps[site]
        usual = 0.0
        if len(gaps):
            usual = gaps.max() * (1 + 2 / len(gaps)) + _UNUSUAL_DEVIATIONS * gaps.std()
        return bool(self.open_gaps[site] > max(usual, self.game.loop_slots))

    def overdue(self, site: int) -> bool:
        """Whether to raise the alarm. With few gaps to judge by, that takes a longer absence.

        A good patrol comes seldom to a light site, so there the absence must be longer still.
        """
        game, idle = self.game, self.open_gaps[site]
        costly = game.utilities.gathered(site, idle) > _OVERDUE_LOOPS * game.loop_payoff
        long_gone = costly and idle > _OVERDUE_LOOPS * game.loop_slots
        return self.unusually_idle(site) and bool(long_gone or len(self.gaps[site]) >= ENOUGH_GAPS)


@dataclass(frozen=True)
class IdleTimes:
    """How long one site stood unguarded, in seconds.

    ``mean`` and ``p95`` cover the gaps between visits, and are None without any. ``longest``
    also covers the wait for the first visit, and the ``current`` one.
    """

    site: str
    visits: int
    mean: float | None
    p95: float | None
    longest: float
    current: float


def idle_times(game: Game, trace: Trace, until: float | None = None) -> list[IdleTimes]:
    """Idle-time statistics for every site."""
    timeline = Timeline(game, trace, until)
    statistics = []
    for site, (at, gaps) in enumerate(zip(timeline.visits, timeline.gaps, strict=True)):
        first_wait = timeline.slots[at[0]] - timeline.slots[0] if len(at) else 0
        current = timeline.open_gaps[site]
        statistics.append(
            IdleTimes(
                site=game.names[site],
                visits=len(at),
                mean=float(game.to_seconds(gaps.mean())) if len(gaps) else None,
                p95=float(game.to_seconds(np.quantile(gaps, 0.95))) if len(gaps) else None,
                longest=float(game.to_seconds(max(first_wait, current, gaps.max(initial=0)))),
                current=float(game.to_seconds(current)),
            )
        )
    return statistics
