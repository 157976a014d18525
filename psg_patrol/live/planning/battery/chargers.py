"""Notices a dock at which the charge does not rise."""

from __future__ import annotations

from collections import defaultdict

_RISE = 0.002
_RETRY_PATIENCES = 10


class Chargers:
    """A dock has failed after ``patience`` seconds on it without a rise, in one stop or several.

    Attributes:
        failed: when each dock last failed, by its name, until the charge rises there again.
    """

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self.failed: dict[str, float] = {}
        self._fruitless: dict[str, float] = defaultdict(float)
        self._mark = self._at = 0.0

    def docked(self, level: float, now: float) -> None:
        """Note that a stop begins."""
        self._mark, self._at = level, now

    def has_failed(self, dock: str, level: float, is_content: bool, now: float) -> bool:
        """Follow a stop, and say when to end it. No rise is expected while the robot is content."""
        passed, self._at = max(0.0, now - self._at), now
        if level >= self._mark + _RISE:
            self.failed.pop(dock, None)
        if level >= self._mark + _RISE or is_content:
            self._mark, self._fruitless[dock] = level, 0.0
            return False
        self._fruitless[dock] += passed
        if self._fruitless[dock] < self.patience:
            return False
        self.failed[dock], self._fruitless[dock] = now, 0.0
        return True

    def is_suspect(self, dock: str, now: float) -> bool:
        """Whether the dock failed so lately that another is better."""
        return (
            dock in self.failed and abs(now - self.failed[dock]) < _RETRY_PATIENCES * self.patience
        )
