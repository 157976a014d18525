"""How fast the charge falls and rises, learned from the readings."""

from __future__ import annotations

import math

_TRUST, _MEMORY = 0.02, 0.5
"""In whole charges: what the sites file's figure counts for, and how far back readings count."""

_QUICKEST = 20
_JUMP = 0.1
"""A change by this much more than the quickest rate allows is a new battery, or a glitch."""


class LearnedRate:
    """The seconds for a whole charge, between 1/20 and ``slowest`` times the ``given`` ones."""

    def __init__(self, given: float, slowest: float) -> None:
        self._given, self._slowest = given, slowest
        self._change = self._seconds = 0.0

    @property
    def seconds(self) -> float:
        """The best estimate. Steps and noise in the readings cancel in their sum."""
        speed = (self._change + _TRUST) / (self._seconds / self._given + _TRUST)
        return self._given / min(max(speed, 1 / self._slowest), _QUICKEST)

    def learn(self, change: float, seconds: float) -> None:
        """Take in how far the level moved, in the expected direction, between two readings."""
        if seconds < self._given and abs(change) <= _JUMP + _QUICKEST * seconds / self._given:
            self.forget(seconds)
            self._change += change
            self._seconds += seconds

    def forget(self, seconds: float) -> None:
        """Let the readings so far count for less, as so much time does."""
        kept = math.exp(-seconds / (_MEMORY * self._given))
        self._change, self._seconds = kept * self._change, kept * self._seconds
