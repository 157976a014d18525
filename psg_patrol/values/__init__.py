"""Checks that turn a value from a file, a flag or a ROS parameter into what it stands for."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from psg_patrol.errors import PatrolError, unknown

LARGEST = 1e30
"""No number that a user gives may be larger, so that squared payoffs stay finite."""


@dataclass(frozen=True)
class Range:
    """An interval of real numbers. ``low`` itself is outside it if ``above`` is set."""

    low: float = -math.inf
    high: float = math.inf
    above: bool = False

    def __contains__(self, value: float) -> bool:
        return (value > self.low if self.above else value >= self.low) and value <= self.high

    def __str__(self) -> str:
        lower = f"{'above' if self.above else 'at least'} {self.low:,.15g}"
        return lower if self.high == math.inf else f"{lower} and at most {self.high:,.15g}"


ANY = Range()
POSITIVE = Range(0, above=True)
NOT_NEGATIVE = Range(0)


def number(name: str, value: Any, allowed: Range = ANY, largest: float = LARGEST) -> float:
    """Return ``value``, a number or its text, as a finite float within ``allowed``."""
    try:
        if isinstance(value, bool):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise PatrolError(f"{name} must be a number, not {value!r}") from None
    if not math.isfinite(result):
        raise PatrolError(f"{name} must be a finite number, not {value}")
    if result not in allowed:
        raise PatrolError(f"{name} must be {allowed}, not {value}")
    if abs(result) > largest:
        raise PatrolError(f"{name} is too large: {value} is beyond {largest:g}")
    return result


def whole_number(name: str, value: Any, allowed: Range = NOT_NEGATIVE) -> int:
    """Return ``value`` as an integer within ``allowed``. ``5.0`` and ``"1e6"`` count."""
    result = number(name, value, allowed)
    if not result.is_integer():
        raise PatrolError(f"{name} must be a whole number, not {value}")
    # A float would lose the last digits of a long seed.
    return int(value) if str(value).isdecimal() else int(result)


def boolean(name: str, value: object) -> bool:
    """Return ``value``, a bool or one of YAML's words for one, as a bool."""
    word = str(value).strip().lower()
    if word not in ("true", "yes", "on", "false", "no", "off"):
        raise PatrolError(f"{name} must be true or false, not {value!r}")
    return word in ("true", "yes", "on")


def user_path(name: str | Path) -> Path:
    """A path as a user wrote it. A ``~`` that names nobody's home stays as it is."""
    if "\0" in str(name):
        raise PatrolError(f"{name!r} is not a possible path")
    return Path(os.path.expanduser(name))  # noqa: PTH111


def choice(name: str, value: object, choices: Iterable[str]) -> str:
    """Return ``value`` if it is one of ``choices``."""
    choices = list(choices)
    if not isinstance(value, str) or value not in choices:
        raise unknown(name, value, choices)
    return value
