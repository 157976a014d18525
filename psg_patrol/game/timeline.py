"""A trace in slots, seen site by site: the gaps in which each one stood unguarded."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Ints
from psg_patrol.game.courses import Courses
from psg_patrol.game.game import Game
from psg_patrol.game.grouping import stable_order
from psg_patrol.game.shifts import detached, find_breaks, times_without, within_shifts
from psg_patrol.game.trace import MAX_TIME, Trace
from psg_patrol.values import Range, number

ENOUGH_GAPS = 30
"""With fewer gaps than this, a site's statistics are not to be trusted."""

_ALL = slice(None)
_OVERDUE_LOOPS = 6
_UNUSUAL_DEVIATIONS = 10
_GAPS_AROUND_A_BREAK = 2
"""A shift may begin anywhere, so a site can wait out one gap before a break and another after."""


class Starts(NamedTuple):
    """The visits at which an attack on one site could have started, gap by gap.

    Attributes:
        positions: where in the trace each start is.
        delays: how long each attack would have lasted.
        firsts, counts: for each gap, the position of its first start, and its number of starts.
    """

    positions: Ints
    delays: Ints
    firsts: Ints
    counts: Ints


class Timeline:
    """A trace, watched until the time ``until`` or else until its last visit.

    Its clock stands still during breaks. A gap across a break is left out, unless the site was
    neglected while the patrol ran. In a team, a visit by any robot ends a gap.

    Attributes:
        breaks: see :func:`find_breaks`.
        courses: which robot made which visit.
        slots: when each visit began.
        visits: for each site, the positions in the trace of its visits.
        gaps: for each site, the slots from each departure to the next arrival.
        open_gaps: for each site, the slots that it has been idle for at the end.
    """

    def __init__(
        self, game: Game, trace: Trace, until: float | None = None, break_after: float | None = None
    ) -> None:
        trace = detached(game, trace, break_after)
        self.breaks = find_breaks(game, trace, break_after)
        times, last = times_without(trace, self.breaks), float(trace.times[-1])
        until = last if until is None else number("until", until, Range(last, MAX_TIME))
        end = game.to_slots(until - (last - times[-1]))
        self.game, self.trace = game, trace
        self.sites = trace.sites
        self.courses = Courses(game, trace, self.breaks, break_after)
        self.slots = game.to_slots(times)
        order = stable_order(trace.sites)
        counts = np.bincount(trace.sites, minlength=game.size)
        self.visits: list[Ints] = np.split(order, np.cumsum(counts)[:-1])

        # Sites that are logged with one time stamp are one stop of the robot.
        self._stops = _running_count(np.diff(trace.times) != 0)
        self._shifts = _running_count(~within_shifts(trace, self.breaks))
        waits = self._waits()
        self._all_gaps = [
            np.maximum(1, np.diff(self.slots[at]) - wait[:-1])
            for at, wait in zip(self.visits, waits, strict=True)
        ]
        self._counted = [self._gaps_that_count(site) for site in range(game.size)]
        self.gaps = [gaps[kept] for gaps, kept in zip(self._all_gaps, self._counted, strict=True)]

        left = np.full(game.size, game.to_slots(trace.began))
        for site, at in enumerate(self.visits):
            if len(at):
                left[site] = self.slots[at[-1]] + waits[site][-1]
            elif site in trace.idle_since:
                left[site] = game.to_slots(trace.idle_since[site]) + game.travel.dwells[site]
        self.open_gaps: Ints = np.maximum(0, end - left)

    def starts(self, site: int, among: Flags | slice = _ALL) -> Starts:
        """The starts of an attack on ``site`` in its ``gaps``, or in those ``among`` them.

        In a team, they are the visits of those robots that ever come to the site.
        """
        at, counted = self.visits[site], self._counted[site]
        firsts, arrivals = at[:-1][counted][among], at[1:][counted][among]
        ends = arrivals
        if self._stops[-1] < len(self._stops) - 1:  # no attack starts at the stop that ends it
            ends = np.searchsorted(self._stops, self._stops[arrivals])
        counts = ends - firsts
        offsets = np.cumsum(counts) - counts
        positions = np.repeat(firsts - offsets, counts)
        positions += np.arange(len(positions))
        delays = np.repeat(self.slots[arrivals], counts)
        delays -= self.slots.take(positions)
        delays[offsets] = self.gaps[site][among]
        if self.courses.is_team and len(counts):
            # Another robot may arrive somewhere while one still dwells at the site.
            delays = np.minimum(delays, np.repeat(delays[offsets], counts))
            kept = self.courses.guards[site].take(self.courses.robots.take(positions))
            positions, delays = positions[kept], delays[kept]
            counts = np.add.reduceat(kept, offsets, dtype=np.int64)
        return Starts(positions, np.maximum(1, delays, out=delays), firsts, counts)

    def absences(self, site: int) -> Ints:
        """The site's gaps, without those in which the robot only stayed."""
        at = self.visits[site]
        went_away = np.diff(self._stops[at]) > 1
        if self.courses.is_team:
            relieved = np.diff(self.slots[at]) <= self.game.travel.dwells[site]
            went_away = (self.courses.following[at[:-1]] != at[1:]) & ~relieved
        absences: Ints = self._all_gaps[site][went_away & self._counted[site]]
        return absences

    def trips(self, origin: int, site: int, robot: int = 0) -> Ints:
        """The slots from the robot's visits to ``origin`` until the next to ``site`` in a shift."""
        starts, arrivals = self.visits[origin], self.visits[site]
        starts = starts[(starts < arrivals[-1]) & (self.courses.robots[starts] == robot)]
        ends = arrivals[np.searchsorted(arrivals, starts)]
        in_one_shift = self._shifts[starts] == self._shifts[ends]
        trips: Ints = (self.slots[ends] - self.slots[starts])[in_one_shift]
        return trips

    def unusually_idle(self, site: int) -> bool:
        """Whether the site has now been idle for longer than its past gaps can explain."""
        gaps, at = self.gaps[site], self.visits[site]
        usual = float(self.game.loop_slots)
        if len(gaps):
            usual = max(usual, gaps.max() * (1 + 2 / len(gaps)) + _UNUSUAL_DEVIATIONS * gaps.std())
        idle = int(self.open_gaps[site])
        if self.breaks and not (len(at) and at[-1] >= self.breaks[-1].visit):
            before_this_shift = (
                self.slots[self.breaks[-1].visit] - self.slots[at[-1] if len(at) else 0]
            )
            idle -= min(int(before_this_shift), int(usual))
        return idle > usual

    def overdue(self, site: int) -> bool:
        """Whether to raise the alarm. With few gaps to judge by, that takes a longer absence.

        A good patrol comes seldom to a light site, so there the absence must be longer still.
        """
        game, idle = self.game, self.open_gaps[site]
        costly = game.utilities.gathered(site, idle) > _OVERDUE_LOOPS * game.loop_payoff
        long_gone = costly and idle > _OVERDUE_LOOPS * game.loop_slots
        return self.unusually_idle(site) and bool(long_gone or len(self.gaps[site]) >= ENOUGH_GAPS)

    def excuse(self, site: int, waits: Flags) -> None:
        """Leave out some of a site's waits: one after each visit, or one if it has none."""
        self._counted[site] &= ~waits[:-1]
        self.gaps[site] = self._all_gaps[site][self._counted[site]]
        if waits[-1]:
            self.open_gaps[site] = 0

    def _waits(self) -> list[Ints]:
        """For each site, how long its visits lasted. A robot that only grazes it does not wait."""
        dwells, shortest = self.game.travel.dwells, self.game.travel.dwell
        if dwells.max() == shortest:
            return [np.broadcast_to(shortest, len(at)) for at in self.visits]
        next_stops = np.searchsorted(self._stops, self._stops, side="right")
        for own in self.trace.by_robot() if self.courses.is_team else []:
            later = np.searchsorted(self._stops[own], self._stops[own], side="right")
            next_stops[own] = np.append(own, len(next_stops))[later]
        until_next = np.append(self.slots, self.slots[-1] + dwells.max())[next_stops] - self.slots
        return [until_next[at].clip(shortest, dwells[site]) for site, at in enumerate(self.visits)]

    def _gaps_that_count(self, site: int) -> Flags:
        at, gaps = self.visits[site], self._all_gaps[site]
        in_one_shift = np.diff(self._shifts[at]) == 0
        counted: Flags = in_one_shift & (np.diff(self._stops[at]) > 0)
        if not in_one_shift.all():
            usual = max(int(gaps[counted].max(initial=0)), self.game.loop_slots)
            counted |= gaps > _GAPS_AROUND_A_BREAK * usual
        return counted


def _running_count(moves: Flags) -> Ints:
    """For each visit, how many of the marked moves came before it."""
    return np.cumsum(np.append(False, moves), dtype=np.int32)
