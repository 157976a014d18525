"""Follows the sites file's hours on the planner's clock."""

from __future__ import annotations

import math
from datetime import datetime

from psg_patrol.errors import PatrolError
from psg_patrol.floor.sites import Layout
from psg_patrol.game.timetable import Timetable, Watch, has_hours


def require_start_time(layout: Layout, start_time: str | None, is_simulated: bool) -> None:
    """Refuse hours in a simulation that does not say what day it is."""
    if is_simulated and has_hours(layout) and not start_time:
        raise PatrolError(
            "the sites have hours, and simulated time has no date; set start_time to the date and "
            "time at which it begins, as in 2030-01-07T21:30"
        )


class Duty:
    """The hours now, and those to prepare for.

    Args:
        start_time: what the wall clock shows at time 0. Without it, times are POSIX times.

    Attributes:
        watch: what is in force.
        until: when that changes.
        planned: the same, or while off duty the watch that the next duty begins with.
        upcoming: the next watch on duty that is different from that one, if there is any.
    """

    def __init__(self, layout: Layout, start_time: str | None, now: float) -> None:
        self._timetable = Timetable(layout) if has_hours(layout) else None
        self._offset = 0.0
        if self._timetable and start_time:
            self._offset = self._timetable.moment_of(datetime.fromisoformat(start_time))
        self.watch = self.planned = Watch()
        self.upcoming: Watch | None = None
        self._since = self.until = math.inf
        self.follow(now)

    @property
    def has_hours(self) -> bool:
        """Whether anything depends on the time of day."""
        return self._timetable is not None

    def follow(self, now: float) -> None:
        """Move on to ``now``, or back to it."""
        if self._timetable is None or self._since <= now < self.until:
            return
        watches = list(self._timetable.watches(now + self._offset))
        self.watch, self._since, self.until = watches[0][0], now, watches[0][1] - self._offset
        on_duty = [watch for watch, _ in watches if watch.on_duty] or [self.watch]
        self.planned = on_duty[0]
        self.upcoming = next((watch for watch in on_duty if watch != self.planned), None)
