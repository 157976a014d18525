"""A shift's own time, which runs evenly from its first visit even if the robot's clock was set."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game import Break, Game, Trace
from psg_patrol.game.shifts import OFF, times_without

FIRST_DATE = 1e9
"""A time below this, in 2001, counts from the start of a simulation or of a computer."""

_QUARTER_HOUR = 900


class ShiftClock:
    """Turns logged times into seconds since the first visit, and those into words.

    Attributes:
        visits: when each visit was, to the nearest slot, as the scorer has it.
        steps: from each of these times on, what to add to get the time of day in the sites' time
            zone or else this computer's, as seconds since 1970; or the logged time, if no date.
        zone: the name of the time zone at the last visit, or nothing if that has no date.
    """

    def __init__(self, game: Game, trace: Trace, breaks: Sequence[Break]) -> None:
        settings = [gap for gap in breaks if gap.kind != OFF]
        even = times_without(trace, settings)
        slots = game.to_slots(even)
        self.visits: Floats = game.to_seconds(slots - slots[0])
        firsts = np.array([0, *(gap.visit for gap in settings)])
        lasts = np.append(firsts[1:], len(trace)) - 1
        self._ranges = trace.times[firsts], trace.times[lasts]
        self._offsets = trace.times[firsts] - even[firsts] + game.to_seconds(slots[0])
        self.steps: list[tuple[float, float]] = []
        self.zone = ""
        self._zone = ZoneInfo(game.layout.timezone) if game.layout.timezone else None
        for first, last, offset in zip(firsts, lasts, self._offsets.tolist(), strict=True):
            self._add_steps(trace.times[first : last + 1], offset)

    def of_logged(self, times: Iterable[float]) -> list[float]:
        """Place times that were logged in this order, each by the nearest run of visits."""
        placed: list[float] = []
        for logged in times:
            distances = np.maximum(self._ranges[0] - logged, logged - self._ranges[1]).clip(0)
            choices = (logged - self._offsets[distances == distances.min()]).tolist()
            onward = (choice for choice in choices if not placed or choice >= placed[-1])
            placed.append(next(onward, choices[-1]))
        return placed

    def of_latest(self, logged: float) -> float:
        """Place a time that is on the clock of the last visit."""
        return logged - float(self._offsets[-1])

    def shown(self, seconds: float) -> float:
        """The time to show for a moment of the shift; see ``steps``."""
        begun = [offset for start, offset in self.steps if start <= seconds]
        return seconds + (begun[-1] if begun else self.steps[0][1])

    def words(self, seconds: float) -> str:
        """A moment of the shift, such as ``Mon 21 Dec, 02:14:05``, or ``2:14:05`` with no date."""
        shown = round(self.shown(seconds))
        if shown >= FIRST_DATE:
            moment = time.gmtime(shown)
            return time.strftime(f"%a {moment.tm_mday} %b, %H:%M:%S", moment)
        minutes, rest = divmod(abs(shown), 60)
        sign = "-" if shown < 0 else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{rest:02}"

    def span_words(self, start: float, end: float) -> str:
        """A stretch of the shift, with its day said once."""
        first, last = self.words(start), self.words(end)
        day = first.rpartition(" ")[0]
        return f"from {first} to {last.removeprefix(day).strip()}"

    def _add_steps(self, logged: Floats, offset: float) -> None:
        """Summer time begins and ends on a quarter of an hour."""
        for quarter in np.unique(logged // _QUARTER_HOUR * _QUARTER_HOUR).tolist():
            ahead, self.zone = 0.0, ""
            if quarter >= FIRST_DATE:
                local = datetime.fromtimestamp(quarter, timezone.utc).astimezone(self._zone)
                ahead = (local.utcoffset() or timedelta()).total_seconds()
                self.zone = local.tzname() or ""
            if not self.steps or self.steps[-1][1] != offset + ahead:
                self.steps.append((max(quarter, float(logged[0])) - offset, offset + ahead))
