"""A simulated robot's command time-out, which stops it when its driver has died."""

from __future__ import annotations

import math

from psg_patrol.live.driving.velocity import STOP, Command

_FASTEST = 1e6


class CommandWatch:
    """Holds the latest command for ``timeout`` seconds."""

    def __init__(self, timeout: float) -> None:
        self._timeout, self._heard_at = timeout, 0.0
        self.command = STOP

    def hear(self, command: Command, seconds: float) -> None:
        """Take a command. One that no robot could follow, such as NaN, means stop."""
        self.command = command if math.hypot(*command) < _FASTEST else STOP
        self._heard_at = seconds

    def expire(self, seconds: float) -> bool:
        """Drop the command if it is too old, and say whether that stops a moving robot."""
        if self.command == STOP or 0 <= seconds - self._heard_at < self._timeout:
            return False
        self.command = STOP
        return True
