"""The parts of a floor plan that a round robot cannot drive between."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import KEEP_OUT, OUTSIDE, WALL, FloorPlan
from psg_patrol.floor.standing import nearest_place

_OUTSIDE_WEIGHT = 0.2
"""Floor that reaches the map's edge may be the outside, so a far smaller room comes first."""

_SMALLEST = 1.0
"""Square metres for the robot's centre. Less is a pocket, such as the inside of a pallet."""

_START_REACH = 1.0
_PLACES = {WALL: "is in a wall", KEEP_OUT: "is in a keep-out zone", OUTSIDE: "is off the map"}


class Part(NamedTuple):
    """A stretch of floor that the robot can drive all over.

    Attributes:
        area: in square metres, of all that the robot's body can sweep.
        point: x and y of its roomiest place.
        is_open: whether it reaches the map's edge.
    """

    area: float
    point: tuple[float, float]
    is_open: bool


class Parts:
    """The parts for a robot of ``radius`` metres, numbered from 1.

    Attributes:
        closed: the cells that are no known floor.
        clearance: from those.
    """

    def __init__(self, floor: FloorPlan, radius: float) -> None:
        from scipy import ndimage

        self._floor, self._radius = floor, radius
        self.closed: Flags = floor.obstacles | floor.unexplored
        if floor.grey_floor is not None:
            self.closed |= floor.grey_floor
        self.clearance: Floats = floor.clearance_from(self.closed)
        self._labels: Ints = ndimage.label(self.clearance >= radius)[0]
        if not self._labels.any():
            raise PatrolError(
                f"the map has no room for a robot of radius {radius:g} m; check the radius, and "
                "the map's resolution, thresholds and negate"
            )
        rim = np.ones_like(self.closed)
        inset = int(radius / floor.resolution) + 2
        rim[inset:-inset, inset:-inset] = False
        self._open = np.unique(self._labels[rim & self._sees_the_edge()])

    def ranked(self) -> list[int]:
        """The parts but for pockets. The likeliest is first: large, amid walls, and enclosed."""
        count = int(self._labels.max()) + 1
        sizes = np.bincount(self._labels.ravel(), minlength=count)
        weights, walls = sizes.astype(float), self._floor.cells == WALL
        if walls.any():
            rows, columns = (np.flatnonzero(walls.any(axis=axis)) for axis in (1, 0))
            amid = self._labels[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            outside = _OUTSIDE_WEIGHT * np.bincount(amid.ravel(), minlength=count)
            weights[self._open] = outside[self._open]
        least = min(_SMALLEST / self._floor.resolution**2, sizes[1:].max())
        order = np.argsort(-weights, kind="stable").tolist()
        return [part for part in order if part and sizes[part] >= least]

    def at(self, point: tuple[float, float]) -> int:
        """The part that a point lies in, or right beside."""
        floor, here = self._floor, np.array(point)
        place = nearest_place(floor, self.clearance, here, self._radius, _START_REACH)
        problem = _PLACES.get(int(floor.kinds(here)))
        if not problem and np.isnan(place[0]):
            problem = f"leaves no room on known floor for a robot of radius {self._radius:g} m"
        if problem:
            raise PatrolError(f"start ({point[0]:g}, {point[1]:g}) {problem}; name another point")
        return int(self._labels[tuple(floor.to_cells(place))])

    def places(self, part: int) -> Flags:
        """Where the robot's centre can be."""
        places: Flags = self._labels == part
        return places

    def floor_of(self, part: int) -> Flags:
        """The cells that the robot's body can touch."""
        from scipy.ndimage import distance_transform_edt

        away = distance_transform_edt(~self.places(part)) * self._floor.resolution
        touched: Flags = (away <= self._radius + self._floor.resolution) & ~self.closed
        return touched

    def describe(self, part: int) -> Part:
        """What a user can tell the part by."""
        floor, room = self._floor, np.where(self.places(part), self.clearance, 0)
        x, y = floor.to_metres(np.unravel_index(room.argmax(), room.shape)).tolist()
        area = float(self.floor_of(part).sum()) * floor.resolution**2
        return Part(area, (x, y), part in self._open)

    def _sees_the_edge(self) -> Flags:
        """Where the map's edge is no farther than any closed cell."""
        rows, columns = (
            np.minimum(np.arange(count), np.arange(count)[::-1]) for count in self.closed.shape
        )
        to_edge = np.minimum(rows[:, None], columns).astype(np.float32) * self._floor.resolution
        sees: Flags = self.clearance > to_edge
        return sees
