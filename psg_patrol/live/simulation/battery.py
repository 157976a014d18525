"""The battery of a simulated robot with wheels."""

from __future__ import annotations

import math

from psg_patrol.floor.poses import Pose
from psg_patrol.game import Game

_REACH = 0.25
"""Metres from its place at a dock within which the robot charges."""

_STANDING = 0.02
"""In m/s and in rad/s."""


class SimulatedBattery:
    """Charges while the robot stands at a dock, and else runs down, as the sites file says.

    Attributes:
        level: from 0, flat, to 1, full.
        is_charging: whether the robot stands at a dock.
    """

    def __init__(self, game: Game, level: float) -> None:
        self.level, self.is_charging = level, False
        self._last: tuple[Pose, float] | None = None
        self.reload(game)

    @property
    def is_fitted(self) -> bool:
        """Whether the sites file has a battery."""
        return self._battery is not None

    @property
    def is_flat(self) -> bool:
        """Whether the robot cannot move."""
        return self.is_fitted and self.level <= 0

    def reload(self, game: Game) -> None:
        """Take up a changed sites file. The level is kept."""
        self._battery, self._docks = game.layout.battery, game.travel.places[game.docks].tolist()

    def observe(self, pose: Pose, seconds: float) -> None:
        """Let the time pass up to this pose."""
        if not all(map(math.isfinite, pose)):
            return
        (before, then), self._last = self._last or (pose, seconds), (pose, seconds)
        passed = seconds - then
        if self._battery is None or passed < 0:
            return
        turn = abs(math.remainder(pose.yaw - before.yaw, math.tau))
        stands = max(math.dist(before[:2], pose[:2]), turn) <= _STANDING * passed
        is_near = any(math.dist(pose[:2], dock) <= _REACH for dock in self._docks)
        self.is_charging = stands and is_near
        after = self._battery.after_charging if self.is_charging else self._battery.after_running
        self.level = after(self.level, passed)
