"""The battery's level: as it was read, or by dead reckoning when no reading can be used."""

from __future__ import annotations

import math
import time
from enum import Enum, auto
from typing import NamedTuple

from psg_patrol.floor.battery import Battery
from psg_patrol.live.planning.battery.rates import LearnedRate

CHARGING, DISCHARGING, NOT_CHARGING, FULL = 1, 2, 3, 4
"""The values of ``BatteryState.power_supply_status``."""

NEARLY_FULL = 0.9
"""Above this, a charger slows down, or may stop."""

_OVERFULL = 1.1
_CAUTION = 1.25
"""Dead reckoning takes the fall to be so many times quicker, and the rise so many times slower."""

_IDLE_FORGETTING = 0.1
"""A rate so high that it keeps the robot on its dock must fade, since no reading corrects it."""


class Reading(NamedTuple):
    """The fields of a ``BatteryState`` that matter."""

    percentage: float
    status: int = 0
    charge: float = math.nan
    capacity: float = math.nan


class Use(Enum):
    """What the robot is doing to its battery."""

    DRIVING = auto()
    STANDING = auto()
    DOCKED = auto()


class BatteryGauge:
    """Times are the robot's. With no reading ever, the battery is taken to be flat.

    Args:
        timeout: the seconds without a usable reading, both the robot's and real ones, until the
            gauge is blind.

    Attributes:
        fall, rise: the rates while driving and while docked.
        is_known: whether there has been a usable reading.
    """

    def __init__(self, battery: Battery, timeout: float) -> None:
        self._timeout = timeout
        self.fall, self.rise = LearnedRate(battery.runs, 2), LearnedRate(battery.charges, 4)
        self.is_known = False
        self._level = self._at = 0.0
        self._use, self._use_since = Use.STANDING, -math.inf
        self._status, self._counts_to_100 = 0, False
        self._read_level = 0.0
        self._read = self._heard = -math.inf, time.monotonic()

    def expect(self, battery: Battery) -> None:
        """Learn anew, from other figures."""
        self.fall, self.rise = LearnedRate(battery.runs, 2), LearnedRate(battery.charges, 4)

    def read(self, reading: Reading, now: float) -> None:
        """Take in a reading."""
        self._advance(now)
        self._status, self._heard = reading.status, (now, time.monotonic())
        level = self._level_of(reading)
        if level is not None:
            self._learn(level - self._read_level, now - self._read[0])
            self._level = self._read_level = level
            self._read, self.is_known = self._heard, True
        elif reading.status == FULL and self._use is Use.DOCKED and self.is_blind(now):
            self._level = 1.0

    def set_use(self, use: Use, now: float) -> None:
        """Note what the robot does from now on."""
        if use is not self._use:
            self._advance(now)
            self._use, self._use_since = use, now

    def level(self, now: float) -> float:
        """From 0 to 1. A rise is believed only when it is read, unless the gauge is blind."""
        passed, is_blind = max(0.0, now - self._at), self.is_blind(now)
        if self._use is Use.DOCKED and not is_blind:
            return self._level
        if self._use is Use.DOCKED and self.status(now) not in (DISCHARGING, NOT_CHARGING):
            return min(1.0, self._level + passed / self.rise.seconds / _CAUTION)
        return max(0.0, self._level - passed / self.fall.seconds * (_CAUTION if is_blind else 1))

    def status(self, now: float) -> int:
        """The latest ``power_supply_status``, or 0 if that is too old."""
        return 0 if self._is_old(self._heard, now) else self._status

    def is_blind(self, now: float) -> bool:
        """Whether there has been no usable reading for too long."""
        return self._is_old(self._read, now)

    def fault(self, now: float) -> str:
        """Why the gauge is blind, if it is."""
        if not self.is_blind(now):
            return ""
        if self._is_old(self._heard, now):
            return "no BatteryState is coming, so the charge is worked out from the time"
        return (
            "BatteryState has no usable percentage, nor charge and capacity, so the charge is "
            "worked out from the time"
        )

    def _is_old(self, times: tuple[float, float], now: float) -> bool:
        return min(abs(now - times[0]), time.monotonic() - times[1]) > self._timeout

    def _advance(self, now: float) -> None:
        self._level, self._at = self.level(now), now

    def _level_of(self, reading: Reading) -> float | None:
        """A percentage should run to 1, but on some robots it runs to 100, or is left at 0."""
        share = reading.charge / reading.capacity if reading.capacity > 0 else math.nan
        has_share, level = 0 <= share <= _OVERFULL, reading.percentage
        if not 0 <= level <= 100 * _OVERFULL or (level == 0 and has_share):
            return min(1.0, share) if has_share else None
        if level > _OVERFULL:
            self._counts_to_100, level = True, level / 100
        elif self._counts_to_100 or has_share:
            expected = share if has_share else self._level
            level = min(level, level / 100, key=lambda meant: abs(meant - expected))
        return min(1.0, level)

    def _learn(self, change: float, seconds: float) -> None:
        if not (self.is_known and self._read[0] >= self._use_since and seconds >= 0):
            return
        if self._use is Use.DRIVING and self._status not in (CHARGING, FULL):
            self.fall.learn(-change, seconds)
            return
        self.fall.forget(_IDLE_FORGETTING * seconds)
        if self._use is Use.DOCKED and self._read_level + change < NEARLY_FULL:
            self.rise.learn(change, seconds)
