"""The robot's battery, and the docks that charge it."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

from psg_patrol.errors import PatrolError, located
from psg_patrol.values import Range, number
from psg_patrol.values.records import entries, keep

_SECONDS = Range(1, 1e9)
_DOCKING = Range(0, 1e6)
_RESERVE = Range(0, 0.95)


@dataclass(frozen=True)
class Dock:
    """What Nav2's docking server calls a dock, and its kind. Either may be empty."""

    id: str = ""
    type: str = ""

    def __post_init__(self) -> None:
        for key, value in (("dock_id", self.id), ("dock_type", self.type)):
            if not isinstance(value, str) or not value.isprintable():
                raise PatrolError(f"{key} must be one line of text, not {value!r}")

    @classmethod
    def parse(cls, value: Any) -> Dock:
        """Read a mapping with ``dock_id`` and ``dock_type``, or True for a dock with neither."""
        if isinstance(value, Dock):
            return value
        given = {} if value is True else entries("a dock", value, ("dock_id", "dock_type"))
        return cls(given.get("dock_id", ""), given.get("dock_type", ""))

    def plain(self) -> dict[str, str]:
        """As a file holds it."""
        both = {"dock_id": self.id, "dock_type": self.type}
        return {key: value for key, value in both.items() if value}


@dataclass(frozen=True)
class Battery:
    """A charge that falls evenly unless the robot is charging, and rises evenly while it is.

    A level runs from 0, flat, to 1, full. A stop at a dock begins with the trace's row for it:
    then come half of ``docking``, the charging, the other half, and the next leg.

    Attributes:
        runs: the seconds from full to flat.
        charges: the seconds from flat to full.
        docking: the seconds to dock and to undock, together.
        reserve: the level that must be left when charging begins.
    """

    runs: float
    charges: float
    docking: float = 30.0
    reserve: float = 0.15

    def __post_init__(self) -> None:
        with located("battery"):
            keep(
                self,
                runs=number("runs, in seconds,", self.runs, _SECONDS),
                charges=number("charges, in seconds,", self.charges, _SECONDS),
                docking=number("docking, in seconds,", self.docking, _DOCKING),
                reserve=number("reserve, as a share of a full charge,", self.reserve, _RESERVE),
            )

    @classmethod
    def parse(cls, value: Any) -> Battery:
        """Read a mapping of the fields."""
        if isinstance(value, Battery):
            return value
        keys = [field.name for field in fields(cls)]
        return cls(**entries("the battery", value, keys, required=("runs", "charges")))

    def plain(self) -> dict[str, float]:
        """As a file holds it."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def after_running(self, level: float, seconds: float) -> float:
        """The level after so long without charging."""
        return max(0.0, level - seconds / self.runs)

    def after_charging(self, level: float, seconds: float) -> float:
        """The level after so long on the charger."""
        return min(1.0, level + seconds / self.charges)

    def seconds_to_reserve(self, level: float) -> float:
        """How long the robot can run before only the reserve is left."""
        return max(0.0, level - self.reserve) * self.runs
