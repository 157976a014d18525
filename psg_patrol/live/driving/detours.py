"""The direct driver's ways: along the map, and round what the robot has run into lately.

The driver sees nothing, so unlike Nav2 it keeps the whole robot out of unexplored space.
"""

from __future__ import annotations

import logging
from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import listing
from psg_patrol.floor.floor_plan import KEEP_OUT, UNKNOWN, FloorPlan
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.routes import Routes
from psg_patrol.floor.standing import blind_places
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
        self._obstacles: list[tuple[float, Pose]] = []
        self.floor: FloorPlan | None = None
        self._routes: Routes | None = None
        self.reload(layout)

    def reload(self, layout: Layout) -> None:
        """Take up other sites, or another map. The obstacles are kept."""
        self._layout, self.floor, self._routes = layout, None, None
        self._redraw()
        if names := self._cut_off():
            logging.getLogger(__name__).warning(
                "the direct driver keeps out of unexplored space, so it has no way between site %s "
                "and the others; map that space, or drive with Nav2",
                listing(f"'{name}'" for name in names),
            )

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

    def _cut_off(self) -> list[str]:
        """The sites that unexplored space parts from the first that lies outside it."""
        layout = self._layout
        if not (self._routes and layout.floor and (layout.floor.cells == UNKNOWN).any()):
            return []
        places = blind_places(layout, np.array([(site.x, site.y) for site in layout.sites]))
        usable = np.flatnonzero(~np.isnan(places[:, 0]))
        ways = self._routes.from_place(places[usable[0]], places[usable]) if len(usable) else ()
        reached = {site for site, way in zip(usable.tolist(), ways, strict=True) if way is not None}
        return [site.name for k, site in enumerate(layout.sites) if k not in reached]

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
                cells[(away <= _OBSTACLE_RADIUS) & (floor.clearance > 0)] = KEEP_OUT
            floor = replace(floor, cells=cells)
        self.floor, self._routes = floor, Routes(floor, layout.radius, layout.visit_radius, _MARGIN)
