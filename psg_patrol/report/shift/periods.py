"""The stretches of a shift in which the robot did not patrol, or a site was not to be visited."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError
from psg_patrol.formats.event_log import Event, EventKind
from psg_patrol.game import Break, Game, Trace
from psg_patrol.game.shifts import OFF, find_breaks, model_seconds

_LEAST_SILENCE = 60.0


class State(str, Enum):
    """What holds during a period. The value is what a page calls it."""

    OFF_DUTY = "off duty"
    CLOSED = "closed"
    PAUSED = "paused"
    PARKED = "parked"
    CHARGING = "on its charger"
    ALARM = "on an alarm"
    SILENT = "silent"


_BOUNDS = {
    State.OFF_DUTY: (EventKind.OFF_DUTY, EventKind.ON_DUTY),
    State.CLOSED: (EventKind.SITE_CLOSED, EventKind.SITE_OPENED),
    State.PAUSED: (EventKind.PAUSED, EventKind.RESUMED),
    State.PARKED: (EventKind.PARKED, EventKind.RELEASED),
    State.CHARGING: (EventKind.DOCKED, EventKind.UNDOCKED),
    State.ALARM: (EventKind.ALARM, EventKind.ALARM_ENDED),
}


class Period(NamedTuple):
    """In the shift's own seconds. Only a closed site's period has a ``site``."""

    state: State
    start: float
    end: float
    site: int | None = None


class Cover:
    """The time that any of some periods covers."""

    def __init__(self, periods: Iterable[Period]) -> None:
        self.spans: list[tuple[float, float]] = []
        for start, end in sorted((period.start, period.end) for period in periods):
            if self.spans and start <= self.spans[-1][1]:
                earlier_start, earlier_end = self.spans.pop()
                start, end = earlier_start, max(end, earlier_end)
            self.spans.append((start, end))
        self.seconds = sum(end - start for start, end in self.spans)

    def within(self, starts: Floats | float, ends: Floats | float) -> Floats:
        """How many seconds it covers of each stretch."""
        edges = np.array(self.spans or [(0.0, 0.0)])
        lengths = edges[:, 1] - edges[:, 0]
        so_far = np.column_stack([lengths.cumsum() - lengths, lengths.cumsum()]).ravel()
        before, after = (np.interp(times, edges.ravel(), so_far) for times in (starts, ends))
        return np.asarray(after - before)

    def leaves(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """The parts of one stretch that it does not cover."""
        for first, last in self.spans:
            if first < end and last > start:
                if first > start:
                    yield start, first
                start = last
        if start < end:
            yield start, end


def site_of(game: Game, name: str) -> int | None:
    """The number of a site that an event or a miss names, unless the sites file has none such."""
    try:
        return game.index(name)
    except PatrolError:
        return None


def find_periods(
    game: Game,
    trace: Trace,
    times: Floats,
    events: Sequence[Event],
    breaks: Sequence[Break],
    end: float,
    break_after: float | None = None,
) -> list[Period]:
    """The periods between 0 and ``end``, in order. ``times`` and ``events`` are in that time.

    In a team, a state holds while any robot is in it.
    """
    periods = []
    for state, (opening, closing) in _BOUNDS.items():
        by_site: dict[int | None, list[Event]] = {}
        for event in events:
            if event.kind in (opening, closing):
                site = site_of(game, event.site) if state is State.CLOSED else None
                if site is not None or state is not State.CLOSED:
                    by_site.setdefault(site, []).append(event)
        for site, own in by_site.items():
            visits = times if site is None else times[trace.sites == site]
            for start, stop in _spans(own, opening, visits, end):
                periods.append(Period(state, max(start, 0.0), min(stop, end), site))
    each_robot = [(trace.only(own), times[own]) for own in trace.by_robot()]
    if not any(event.kind == EventKind.DOCKED for event in events):
        for alone, own_times in each_robot:
            periods += _stops_at_docks(game, alone, own_times)
    periods = [period for period in periods if period.start < period.end]
    known = periods.copy()
    for alone, own_times in each_robot:
        own_breaks = find_breaks(game, alone, break_after) if trace.is_of_a_team else breaks
        periods += _silences(game, alone, own_times, own_breaks, known)
    return sorted(periods, key=lambda period: period.start)


def _spans(
    events: list[Event], opening: EventKind, visits: Floats, end: float
) -> Iterator[tuple[float, float]]:
    """A crash can lose the event that ends a period, which must not excuse all that follows.

    So a period with no end lasts only until the visits go on after their longest pause.
    """
    for event, following in zip(events, [*events[1:], None], strict=True):
        if event.kind != opening:
            continue
        limit = following.seconds if following else max(end, event.seconds)
        if following is None or following.kind == opening:
            first, last = np.searchsorted(visits, [event.seconds, limit])
            marks = np.concatenate([[event.seconds], visits[first:last], [limit]])
            limit = float(marks[np.diff(marks).argmax() + 1])
        yield event.seconds, limit


def _stops_at_docks(game: Game, trace: Trace, times: Floats) -> Iterator[Period]:
    """A planned trace has no events, and shows a charge by the long step after a dock."""
    stops = np.flatnonzero(np.isin(trace.sites[:-1], game.docks))
    onward = model_seconds(game, trace.sites[stops], trace.sites[stops + 1])
    for start, end in zip(times[stops], times[stops + 1] - onward, strict=True):
        yield Period(State.CHARGING, float(start), float(end))


def _silences(
    game: Game, trace: Trace, times: Floats, breaks: Sequence[Break], known: list[Period]
) -> Iterator[Period]:
    """What no event explains of the breaks, beyond the time to drive on."""
    explained = Cover(period for period in known if period.site is None)
    for visit in (gap.visit for gap in breaks if gap.kind == OFF):
        whole = float(times[visit - 1]), float(times[visit])
        drive = model_seconds(game, trace.sites[visit - 1 : visit], trace.sites[visit : visit + 1])
        for start, end in explained.leaves(*whole):
            if (start, end) == whole or end - start > 2 * drive[0] + _LEAST_SILENCE:
                yield Period(State.SILENT, start, end)
