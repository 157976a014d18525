"""The wait for a pose that bears out the end of a drive."""

from __future__ import annotations

import time

from psg_patrol.live.driving.localisation import NOT_LOCALISED, STEADY_SECONDS

_POSE_GRACE = 1.5
"""Real seconds that a pose may lag behind the report of an arrival."""


class PoseWait:
    """Begins when the robot stands."""

    def __init__(self) -> None:
        self._began_at, self._doubted_for = time.monotonic(), 0.0

    def failure(self, passed: float, doubt: str, away: float | None) -> str:
        """Why to wait no longer for a robot that is so many metres ``away``, or nothing."""
        if doubt:
            self._doubted_for += passed
            is_over = self._doubted_for > 2 * STEADY_SECONDS  # a localiser needs motion to recover
            return doubt if is_over else ""
        if time.monotonic() - self._began_at <= _POSE_GRACE:
            return ""
        if away is None:
            return f"{NOT_LOCALISED}: the drive ended without any pose"
        return f"the drive ended {away:.1f} m from the site"
