"""Periods of the week, by the wall clock: when to patrol, and when a site is different."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.values import Range, boolean, whole_number
from psg_patrol.values.polynomials import checked_utility
from psg_patrol.values.records import entries, keep

DAY = 86_400
PERIOD_KEYS = ("from", "to", "days", "utility", "closed")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SHORT_DAYS = tuple(day[:3] for day in _WEEKDAYS)
EVERY_DAY = tuple(range(len(_WEEKDAYS)))
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_DASH = re.compile(r"\s*[-\u2010-\u2014\u2212]\s*")


@dataclass(frozen=True)
class Period:
    """From ``start`` until ``end``, both in seconds after midnight on the local wall clock.

    If ``end`` is not after ``start``, it lies on the next day.

    Attributes:
        days: those on which it begins. Monday is 0.
        utility: a site's utility meanwhile.
        closed: whether a site is closed meanwhile.
    """

    start: int = 0
    end: int = DAY
    days: Sequence[int] = EVERY_DAY
    utility: Sequence[float] | None = None
    closed: bool = False

    def __post_init__(self) -> None:
        days = {whole_number("a day", day, Range(0, EVERY_DAY[-1])) for day in self.days}
        keep(
            self,
            start=whole_number("a period's start", self.start, Range(0, DAY - 1)),
            end=whole_number("a period's end", self.end, Range(0, DAY)),
            days=tuple(sorted(days)),
            utility=None if self.utility is None else checked_utility(self.utility),
            closed=boolean("closed", self.closed),
        )
        if not days:
            raise PatrolError("days is empty; name some, or leave it out for every day")
        if self.closed and self.utility is not None:
            raise PatrolError("give a period a utility, or close the site, not both")

    @property
    def crosses_midnight(self) -> bool:
        """Whether ``end`` is a time on the day after that on which it begins."""
        return self.end <= self.start

    @classmethod
    def parse(cls, value: Any) -> Period:
        """Read a mapping with ``from``, ``to`` and the other fields, or ``22:00-06:00``."""
        if isinstance(value, Period):
            return value
        if not isinstance(value, Mapping):
            ends = _DASH.split(str(value))
            if len(ends) != 2:
                raise PatrolError(
                    "a period must be two times such as 22:00-06:00, or a mapping such as "
                    f"{{from: 22:00, to: 06:00, days: mon-fri}}, not {value!r}"
                )
            value = {"from": ends[0], "to": ends[1]}
        given = entries("a period", value, PERIOD_KEYS)
        if ("from" in given) != ("to" in given):
            raise PatrolError("give a period both 'from' and 'to', or neither for whole days")
        start = _seconds("from", given.pop("from", "00:00"))
        if start == DAY:
            raise PatrolError("a period cannot begin at 24:00; write 00:00, and name the next day")
        if "days" in given:
            given["days"] = _days(given["days"])
        return cls(start, _seconds("to", given.pop("to", "24:00")), **given)

    def plain(self) -> dict[str, Any]:
        """As a file holds it."""
        plain: dict[str, Any] = {"from": _clock(self.start), "to": _clock(self.end)}
        if self.days != EVERY_DAY:
            plain["days"] = [_SHORT_DAYS[day] for day in self.days]
        if self.utility is not None:
            plain["utility"] = list(self.utility) if len(self.utility) > 1 else self.utility[0]
        if self.closed:
            plain["closed"] = True
        return plain

    def __str__(self) -> str:
        times = f"{_clock(self.start)}-{_clock(self.end)}"
        if self.days == EVERY_DAY:
            return times
        return f"{times} on {', '.join(_SHORT_DAYS[day] for day in self.days)}"


def patrol_hours(value: Any) -> tuple[Period, ...]:
    """Check the periods in which to patrol: one, or a list."""
    periods = _periods(value)
    for period in periods:
        if period.closed or period.utility is not None:
            raise PatrolError(
                f"hours: {period} says when to patrol; 'utility' and 'closed' go in a site's hours"
            )
    return periods


def site_hours(value: Any) -> tuple[Period, ...]:
    """Check the periods in which a site is different: one, or a list."""
    periods = _periods(value)
    for period in periods:
        if not period.closed and period.utility is None:
            raise PatrolError(
                f"hours: {period} changes nothing; give it a utility, or 'closed: true'"
            )
    return periods


def checked_timezone(name: Any) -> str:
    """The name of a zone in the IANA database."""
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(str(name)).key
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        if zones := zoneinfo.available_timezones():
            raise unknown("timezone", name, sorted(zones)) from None
        raise PatrolError("timezone needs the time zone database; install tzdata") from None


def _periods(value: Any) -> tuple[Period, ...]:
    with located("hours"):
        return tuple(map(Period.parse, value if isinstance(value, (list, tuple)) else [value]))


def _seconds(key: str, value: Any) -> int:
    found = _CLOCK.fullmatch(str(value).strip())
    if found:
        hours, minutes, seconds = (int(part or 0) for part in found.groups())
        if (total := 3600 * hours + 60 * minutes + seconds) <= DAY:
            return total
    hint = ""
    if str(value).isdecimal() and len(str(value)) > 2:
        hint = "; quote it, since YAML tools turn 22:00 into 1320"
    raise PatrolError(f"'{key}' must be a time from 00:00 to 24:00, not {value!r}{hint}")


def _clock(seconds: int) -> str:
    text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text


def _days(value: Any) -> list[int]:
    """Read names and spans, such as ``fri-sun``, from a list or from one text with commas."""
    days: list[int] = []
    for span in value if isinstance(value, (list, tuple)) else str(value).split(","):
        ends = [_day(name) for name in _DASH.split(str(span), maxsplit=1)]
        count = (ends[-1] - ends[0]) % len(_WEEKDAYS) + 1
        days += [(ends[0] + k) % len(_WEEKDAYS) for k in range(count)]
    return days


def _day(written: str) -> int:
    name = written.strip().lower()
    for day, whole in enumerate(_WEEKDAYS):
        if len(name) >= 3 and whole.startswith(name):
            return day
    raise unknown("day", name, _SHORT_DAYS)
