"""What a layout's hours put in force at each moment.

Hours follow the wall clock. A time that it shows twice, as it is put back, means the first of the
two. A time that it skips means the moment at which it is put forward.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from psg_patrol.floor.hours import DAY, Period
from psg_patrol.floor.sites import Layout

_DAYS_BEFORE, _DAYS_AHEAD = 2, 9
"""Any period that is in force began this recently, and any other begins this soon."""


class Watch(NamedTuple):
    """What holds between two changes.

    Attributes:
        closed: the sites that their hours close.
        utilities: the sites that have another utility, with that.
    """

    on_duty: bool = True
    closed: frozenset[int] = frozenset()
    utilities: tuple[tuple[int, tuple[float, ...]], ...] = ()


def has_hours(layout: Layout) -> bool:
    """Whether anything depends on the time of day."""
    return bool(layout.hours) or any(site.hours for site in layout.sites)


class Timetable:
    """Moments are POSIX times, in seconds."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._sites = [(k, site.hours) for k, site in enumerate(layout.sites) if site.hours]
        self._periods = {*layout.hours, *(p for _, hours in self._sites for p in hours)}
        self._zone: tzinfo | None = None
        if layout.timezone:
            from zoneinfo import ZoneInfo

            self._zone = ZoneInfo(layout.timezone)

    def moment_of(self, clock: datetime) -> float:
        """When the wall clock shows this. A ``clock`` that has an offset of its own keeps it."""
        if clock.tzinfo:
            return clock.timestamp()
        first, second = (clock.replace(tzinfo=self._zone, fold=k).timestamp() for k in (0, 1))
        while first - second > 1:  # the time is skipped, and the jump lies between the two
            middle = (first + second) // 2
            if self.clock_at(middle) > clock:
                first = middle
            else:
                second = middle
        return first

    def clock_at(self, moment: float) -> datetime:
        """What the wall clock shows."""
        return datetime.fromtimestamp(moment, self._zone).replace(tzinfo=None)

    def watches(self, moment: float) -> Iterator[tuple[Watch, float]]:
        """The watch at ``moment`` and those of the week after it, each with its end."""
        today = self.clock_at(moment).date()
        days = [today + timedelta(days=k) for k in range(-_DAYS_BEFORE, _DAYS_AHEAD + 1)]
        spans = [
            (period, *self._span(period, day))
            for period in self._periods
            for day in days
            if day.weekday() in period.days
        ]

        def watch_at(then: float) -> Watch:
            return self._watch({period for period, start, end in spans if start <= then < end})

        horizon = moment + (_DAYS_AHEAD - 1) * DAY
        watch = watch_at(moment)
        for change in sorted({edge for _, *ends in spans for edge in ends}):
            if moment < change < horizon and (following := watch_at(change)) != watch:
                yield watch, change
                watch = following
        yield watch, horizon if self._periods else math.inf

    def _span(self, period: Period, day: date) -> tuple[float, float]:
        midnight = datetime.combine(day, time())
        end = period.end + DAY if period.crosses_midnight else period.end
        first, last = (midnight + timedelta(seconds=after) for after in (period.start, end))
        return self.moment_of(first), self.moment_of(last)

    def _watch(self, in_force: set[Period]) -> Watch:
        closed, utilities = set(), []
        for site, hours in self._sites:
            period = next((period for period in hours if period in in_force), None)
            if period and period.utility is not None:
                utilities.append((site, tuple(period.utility)))
            elif period:
                closed.add(site)
        on_duty = not self._layout.hours or not in_force.isdisjoint(self._layout.hours)
        return Watch(on_duty, frozenset(closed), tuple(utilities))
