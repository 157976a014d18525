"""The types of value that an option can take."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sites.datum import Datum
from psg_patrol.game import Penalty
from psg_patrol.game.teams.robots import parse_robots
from psg_patrol.strategies.settings import AUTO, BUDGET_RANGE
from psg_patrol.values import Range, boolean, choice, number, whole_number


@dataclass(frozen=True)
class ValueType:
    """What an option accepts, in words and as a check that returns the value in ROS's types."""

    allowed: str
    parse: Callable[[str, Any], Any]


def _text(name: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, (str, int, float)):
        raise PatrolError(f"{name} must be text, not {value!r}; put it in quotes")
    return str(value)


def _penalty(name: str, value: Any) -> float | str:
    penalty = Penalty.parse(value)
    return str(penalty) if penalty.relative or penalty.up_to is not None else penalty.amount


def _pose(name: str, value: object) -> str:
    parts = _text(name, value).replace(",", " ").split()
    if len(parts) != 3:
        raise PatrolError(f"{name} must be x, y and yaw, such as '2.0 -1.5 0', not {value!r}")
    return " ".join(str(number(name, part)) for part in parts)


def _datum(_: str, value: object) -> str:
    return ",".join(map(repr, Datum.parse(value)))


def _robots(_: str, value: Any) -> str:
    return ",".join(map(str, parse_robots(value)))


def ros_name(name: str, value: object) -> str:
    """Return ``value`` if it can name a namespace, a topic or an action."""
    if not re.fullmatch(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", str(value), re.ASCII):
        raise PatrolError(
            f"{name} '{value}' is not a ROS name; use letters, digits and underscores, and do not "
            "start with a digit"
        )
    return str(value)


def number_in(allowed: Range) -> ValueType:
    """A number within a range."""
    return ValueType(str(allowed), partial(number, allowed=allowed))


def whole_in(allowed: Range) -> ValueType:
    """A whole number within a range."""
    return ValueType(f"a whole number, {allowed}", partial(whole_number, allowed=allowed))


def one_of(choices: Iterable[str]) -> ValueType:
    """One of some words, in any letter case."""
    return ValueType(", ".join(choices), lambda name, value: choice(name, _word(value), choices))


def _auto_or(allowed: Range, words: str) -> ValueType:
    def parse(name: str, value: object) -> float | str:
        return AUTO if _word(value) == AUTO else number(name, value, allowed)

    return ValueType(f"auto, or {words}", parse)


def _word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


TEXT = ValueType("text", _text)
ROS_NAME = ValueType("a ROS name", ros_name)
POSE = ValueType("x, y and yaw in one text", _pose)
DATUM = ValueType("LAT,LON or LAT,LON,HEADING", _datum)
ROBOTS = ValueType("a number; or names with optional speeds in m/s, as in a,b:0.8,c", _robots)
FLAG = ValueType("true, false", boolean)
COUNT = whole_in(Range(0, 1e18))
BUDGET = _auto_or(BUDGET_RANGE, str(BUDGET_RANGE))
ALPHA = _auto_or(Range(), "a number in the algorithm's range")
PENALTY = ValueType(
    "at least 0; a multiple of the loop payoff, as in 0.5x; or a range, as in 0..1x", _penalty
)
