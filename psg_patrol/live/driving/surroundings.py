"""The floor around a robot, with the other robots on it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.floor_plan import FREE, FloorPlan
from psg_patrol.floor.routes import Routes, distances_to_way
from psg_patrol.floor.standing import nearest_place
from psg_patrol.game import Layout

BERTH = 0.2
"""Metres that a way keeps between two robots."""

_MARGIN, _OPEN_RESOLUTION = 0.1, 0.1
_ROOMY = 0.05
"""Metres beyond its radius that a robot wants from the walls, to stand aside."""

_MOST_PLACES = 20_000


class Surroundings:
    """A square that reaches ``span`` metres from ``here``. Without a map, its floor is open."""

    def __init__(self, layout: Layout, here: Floats, span: float, bodies: Sequence[Floats]) -> None:
        self._here, self._radius = here, layout.radius
        floor, room = _window(layout.floor, here, span)
        rows, columns = (np.arange(count) for count in room.shape)
        for row, column in floor.to_grid(np.reshape(bodies, (-1, 2))):
            apart = np.hypot(rows[:, None] - row, columns - column) * floor.resolution
            room = np.minimum(room, apart - layout.radius - BERTH)
        self._floor = _reached_from(here, floor.with_clearance(room.astype(np.float32)), layout)
        self._routes = Routes(self._floor, layout.radius, layout.visit_radius, _MARGIN)

    def way_to(self, end: Floats) -> Floats | None:
        """The corners of the way to ``end``, or to as near to it as there is room."""
        return self._routes.way(self._here, end)

    def way_aside(self, ways: Sequence[Floats], gap: float) -> Floats | None:
        """The way to a place nearby that is ``gap`` metres from all ``ways``, if there is one."""
        floor = self._floor
        cells = np.argwhere(floor.clearance >= self._radius + _ROOMY)
        places = floor.to_metres(cells[:: 1 + len(cells) // _MOST_PLACES])
        for way in ways:
            places = places[distances_to_way(way, places) >= gap]
        if not len(places):
            return None
        return self.way_to(places[np.hypot(*(places - self._here).T).argmin()])


def _reached_from(here: Floats, floor: FloorPlan, layout: Layout) -> FloorPlan:
    """The floor with no room where the robot cannot get to, as behind another in a corner."""
    from scipy import ndimage

    start = nearest_place(floor, floor.clearance, here, layout.radius, layout.visit_radius)
    if np.isnan(start[0]):
        return floor
    is_open = floor.clearance >= layout.radius
    regions = ndimage.label(is_open)[0]
    is_cut_off = is_open & (regions != regions[tuple(floor.to_cells(start))])
    return floor.with_clearance(np.where(is_cut_off, np.float32(0), floor.clearance))


def _window(floor: FloorPlan | None, here: Floats, span: float) -> tuple[FloorPlan, Floats]:
    if floor is None:
        side = math.ceil(2 * span / _OPEN_RESOLUTION)
        corner = float(here[0] - span), float(here[1] - span)
        blank = FloorPlan(np.full((side, side), FREE), _OPEN_RESOLUTION, corner)
        return blank, np.full((side, side), span)
    centre, reach = floor.to_cells(here), math.ceil(span / floor.resolution)
    low = (centre - reach).clip(0, np.array(floor.cells.shape) - 1)
    high = np.maximum(centre + reach + 1, low + 1)
    part = slice(low[0], high[0]), slice(low[1], high[1])
    x, y = floor.to_metres(low - 0.5).tolist()
    return FloorPlan(floor.cells[part], floor.resolution, (x, y)), floor.clearance[part]
