"""The heartbeats that a planner has heard from the others."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from typing import NamedTuple

PATROLLING, CHARGING, AWAY = "patrolling", "charging", "away"

_TIMEOUTS_AT_START = 3


class Beat(NamedTuple):
    """A ``Heartbeat``. Sites go by name, so two robots need not have loaded the same file."""

    state: str = AWAY
    share: tuple[str, ...] = ()
    extra: tuple[str, ...] = ()
    unable: tuple[str, ...] = ()
    place: str = ""
    waits_for: str = ""
    charge: float = math.nan


class Peers:
    """A robot counts as gone after ``timeout`` real seconds of silence, or thrice that at first."""

    def __init__(self, names: Iterable[str], timeout: float) -> None:
        self.timeout, self._looked_at = timeout, time.monotonic()
        self._beats: dict[str, Beat | None] = dict.fromkeys(names)
        self._due = dict.fromkeys(self._beats, self._looked_at + _TIMEOUTS_AT_START * timeout)

    def hear(self, name: str, beat: Beat) -> None:
        """Take in a heartbeat."""
        self._beats[name], self._due[name] = beat, time.monotonic() + self.timeout

    def alive(self) -> dict[str, Beat | None]:
        """The latest heartbeat of each that is not gone. It is None while the first is awaited."""
        before, now = self._looked_at, time.monotonic()
        self._looked_at = now
        if now - before > self.timeout / 2:  # we were held up ourselves, and have yet to listen
            for name, due in self._due.items():
                if due > before:
                    self._due[name] = max(due, now + self.timeout / 2)
        return {name: beat for name, beat in self._beats.items() if now < self._due[name]}

    def silent(self) -> list[str]:
        """Those that are gone."""
        return sorted(self._beats.keys() - self.alive().keys())
