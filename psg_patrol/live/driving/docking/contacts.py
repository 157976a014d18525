"""Whether the robot is on a dock, from what the driver did, the battery and the pose."""

from __future__ import annotations

import math
import time

from psg_patrol.game import Site
from psg_patrol.live.driving.mission import Mission

CHARGING, DISCHARGING, NOT_CHARGING, FULL = 1, 2, 3, 4
"""The values of ``BatteryState.power_supply_status`` that say anything."""

ON_DOCK = 0.5
"""Metres from a dock within which the robot may touch it. Nav2 undocks to 0.7."""

_FULL_NEAR = 1.5
"""Metres. A battery may still call itself full some way from its dock."""

_STATUS_LASTS = 60.0
_BATTERY_PATIENCE, _POSE_PATIENCE = 5.0, 2.0
"""Real seconds for which a driver that has just started waits to hear of each."""


class Contacts:
    """Keeps track of the dock under the robot, and works it out anew when that is in doubt.

    Attributes:
        is_doubted: whether others may have docked the robot, as before a start or during a pause.
    """

    def __init__(self, mission: Mission) -> None:
        self._mission = mission
        self._status, self._heard_at = 0, -math.inf
        self._dock: Site | None = None
        self._place: tuple[float, float] | None = None  # of the robot, when it was last on the dock
        self._asked_at: float | None = None
        self._is_new = self.is_doubted = True
        self._first_dock: Site | None = None
        self._lacks_first_pose = False

    @property
    def status(self) -> int:
        """The battery's latest status, or 0 if it has none."""
        return self._status if time.monotonic() < self._heard_at + _STATUS_LASTS else 0

    @property
    def is_charging(self) -> bool | None:
        """Whether the battery is charging or full; None if it does not say."""
        if self.status in (CHARGING, FULL):
            return True
        return False if self.status in (DISCHARGING, NOT_CHARGING) else None

    def hear(self, status: int) -> None:
        """Take in the battery's status."""
        if status == CHARGING and self._heard_at == -math.inf:
            self.is_doubted = True
        self._status, self._heard_at = status, time.monotonic()

    def watch_for_first_pose(self) -> None:
        """A robot that is switched on at its dock may be localised long after the driver starts."""
        if self._lacks_first_pose and self._mission.monitor.position is not None:
            self._lacks_first_pose, self.is_doubted = False, True

    def can_tell(self, destination: Site) -> bool:
        """Whether there has been time to hear the battery and the pose, since the first waypoint.

        That one is kept for a driver that restarts, so if it is a dock, the robot may be on it.
        """
        if self._asked_at is None:
            self._asked_at = time.monotonic()
            self._first_dock = destination if destination.dock else None
        waited = time.monotonic() - self._asked_at
        if not self._is_new or waited > _BATTERY_PATIENCE:
            return True
        if self._heard_at == -math.inf:
            return False
        return self._mission.monitor.position is not None or waited > _POSE_PATIENCE

    def touch(self, dock: Site) -> None:
        """The robot is on the dock, or has come so near that it may be."""
        self._dock, self._place = dock, self._mission.monitor.position

    def leave(self) -> None:
        """The robot has undocked."""
        self._dock, self.is_doubted, self._lacks_first_pose = None, False, False

    def dock(self) -> Site | None:
        """The dock that the robot is on, or may be."""
        if self._dock and self._was_taken_from(self._dock):
            self._dock = None
        if self.is_doubted and (found := self._find()):
            self.touch(found)
        if self._is_new:
            self._lacks_first_pose = self._dock is None and self._mission.monitor.position is None
        self._is_new = self.is_doubted = False
        return self._dock

    def distance(self, dock: Site) -> float:
        """Metres from the robot to a dock, or to where a wall lets it stand for that."""
        game, position = self._mission.game, self._mission.monitor.position
        if position is None:
            return math.inf
        away = math.dist(position, (dock.x, dock.y))
        if dock.name in game.names:
            return min(away, math.dist(position, game.travel.places[game.index(dock.name)]))
        return away

    def _was_taken_from(self, dock: Site) -> bool:
        position = self._mission.monitor.position
        if position is None or self.status == CHARGING:
            return False
        moved = math.dist(position, self._place) if self._place else math.inf
        return min(moved, self.distance(dock)) > ON_DOCK

    def _find(self) -> Site | None:
        docks = [site for site in self._mission.game.layout.sites if site.dock]
        if not docks:
            return None
        if self._mission.monitor.position is None:
            if self.is_charging:
                return self._dock or self._first_dock or docks[0]
            return self._first_dock if self._is_new and self.is_charging is None else None
        nearest = min(docks, key=self.distance)
        reach = {CHARGING: math.inf, FULL: _FULL_NEAR}.get(self.status, ON_DOCK)
        return nearest if self.distance(nearest) <= reach else None
