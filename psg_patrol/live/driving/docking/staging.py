"""The navigation goals that the docking server sends for us, to reach its staging pose."""

from __future__ import annotations

from collections import deque

_REMEMBERED = 16


class StagingGoals:
    """Nothing marks them, so they are those that first appear while one is expected.

    Attributes:
        is_expected: whether the server has a goal of ours, and has yet to reach that pose.
        is_wanted: whether the robot is still to go there.
    """

    def __init__(self) -> None:
        self._goals: deque[bytes] = deque(maxlen=_REMEMBERED)
        self.is_expected = self.is_wanted = False

    def __contains__(self, goal: bytes) -> bool:
        return goal in self._goals

    def note(self, goal: bytes) -> None:
        """Take in a navigation goal that is under way, and not known to be ours."""
        if self.is_expected:
            self._goals.append(goal)
