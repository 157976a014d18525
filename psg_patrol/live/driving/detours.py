"""The direct driver's ways: along the map, and round what the robot has run into lately."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, FloorPlan
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.routes import Routes
from psg_patrol.game import Layout

_MARGIN = 0.15
"""Metres that routes keep from walls beyond the radius, for the errors of following them."""

_OBSTACLE_RADIUS, _OBSTACLE_DEPTH = 0.4, 0.3
"""Metres: the guess at an obstacle's size, and at how far its middle lies from the bumper."""

OBSTACLE_LASTS = 300.0
"""Seconds. Nothing tells the robot that an obstacle has gone, so in time it tries again."""

_QUICK_CELLS = 500_000


class Detours:
    """Finds ways for the layout's robot. Without a map they are straight, with no detours.

    Attributes:
        floor: the map, with the obstacles on it.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._obstacles: list[tuple[float, Pose]] = []
        self.floor: FloorPlan | None = None
        self._routes: Routes | None = None
        self._redraw()

    @property
    def has_obstacles(self) -> bool:
        """Whether any obstacle is remembered."""
        return bool(self._obstacles)

    @property
    def is_quick(self) -> bool:
        """Whether a way is found so soon that the robot can roll on meanwhile."""
        return not self.floor or (self.floor.cells.size <= _QUICK_CELLS and not self._obstacles)

    def block(self, robot: Pose, now: float) -> None:
        """Note an obstacle in front of the robot."""
        self._obstacles.append((now, robot.then(Pose(self._layout.radius + _OBSTACLE_DEPTH, 0))))
        self._routes = None

    def way(self, start: tuple[float, float], end: Floats, now: float) -> Floats | None:
        """The corners of the way, or None if there is none."""
        recent = [(at, place) for at, place in self._obstacles if 0 <= now - at < OBSTACLE_LASTS]
        if recent != self._obstacles or self._routes is None:
            self._obstacles = recent
            self._redraw()
        return self._routes.way(start, end) if self._routes else np.array([start, end])

    def _redraw(self) -> None:
        layout = self._layout
        floor = layout.floor
        if floor is None:
            return
        if self._obstacles:
            cells = floor.cells.copy()
            rows, columns = np.arange(cells.shape[0])[:, None], np.arange(cells.shape[1])
            for _, place in self._obstacles:
                row, column = floor.to_grid(place[:2])
                away = np.hypot(rows - row, columns - column) * floor.resolution
                cells[(away <= _OBSTACLE_RADIUS) & (cells == FREE)] = KEEP_OUT
            floor = replace(floor, cells=cells)
        self.floor, self._routes = floor, Routes(floor, layout.radius, layout.visit_radius, _MARGIN)
