"""A floor plan: a grid of cells that says where a robot may be."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints

FREE, WALL, UNKNOWN, KEEP_OUT, OUTSIDE = range(5)
_HALF_DIAGONAL = 0.7072

SPECK = 0.25
"""Metres. Unknown cells count as floor unless they fill a square of this side."""


def without_specks(cells: Flags, resolution: float) -> Flags:
    """Those of the set cells that lie in a square of them that is ``SPECK`` wide."""
    from scipy.ndimage import grey_opening

    side = math.ceil(SPECK / resolution - 1e-6)
    if side > min(cells.shape) or not cells.any():
        return np.zeros_like(cells)
    return np.asarray(grey_opening(cells, size=(side, side), mode="constant"))


@dataclass(frozen=True, eq=False)
class FloorPlan:
    """``cells`` [row, column] holds FREE, WALL, UNKNOWN or KEEP_OUT. Row 0 has the lowest y.

    Attributes:
        resolution: a cell's side in metres.
        origin: x and y of the lower-left corner.
        files: where the map came from, and then its keep-out masks.
        warnings: what the user should know about those files.
        grey_floor: where the grey of unexplored space counts as FREE, if anywhere.
    """

    cells: Ints
    resolution: float
    origin: tuple[float, float]
    files: tuple[Path, ...] = field(default=())
    warnings: tuple[str, ...] = ()
    grey_floor: Flags | None = None

    @cached_property
    def unexplored(self) -> Flags:
        """The unknown cells, but for specks and streaks."""
        return without_specks(self.cells == UNKNOWN, self.resolution)

    @property
    def obstacles(self) -> Flags:
        """The walls and keep-out zones."""
        obstacles: Flags = (self.cells == WALL) | (self.cells == KEEP_OUT)
        return obstacles

    @cached_property
    def clearance(self) -> Floats:
        """The room for a robot that sees nothing: to obstacles, and to unexplored space."""
        return self.clearance_from(self.obstacles | self.unexplored)

    def clearance_from(self, closed: Flags) -> Floats:
        """From each cell's centre to a ``closed`` cell or the edge, in metres or a bit less."""
        from scipy.ndimage import distance_transform_edt

        centres = distance_transform_edt(np.pad(~closed, 1))[1:-1, 1:-1]
        return np.asarray((centres - _HALF_DIAGONAL) * self.resolution, dtype=np.float32)

    def with_clearance(self, clearance: Floats) -> FloorPlan:
        """The same plan, with a :attr:`clearance` that has been worked out already."""
        plan = replace(self)
        object.__setattr__(plan, "clearance", clearance)
        return plan

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """The lowest and highest x, and then y."""
        (x, y), (rows, columns) = self.origin, self.cells.shape
        return x, x + columns * self.resolution, y, y + rows * self.resolution

    def to_grid(self, points: Any) -> Floats:
        """Points as (row, column), in which a cell's centre is a whole number."""
        grid: Floats = ((np.asarray(points) - self.origin) / self.resolution - 0.5)[..., ::-1]
        return grid

    def to_cells(self, points: Any) -> Ints:
        """The row and column of the cell that each point on the map lies in."""
        cells: Ints = np.floor(self.to_grid(points) + 0.5).astype(int)
        return cells

    def to_metres(self, grid: Any) -> Floats:
        """The reverse of :meth:`to_grid`."""
        points: Floats = (np.asarray(grid)[..., ::-1] + 0.5) * self.resolution + self.origin
        return points

    def kinds(self, points: Any) -> Ints:
        """What is at each point; OUTSIDE beyond the map."""
        return np.asarray(self._at(self.cells, points, OUTSIDE))

    def is_unexplored(self, points: Any) -> Flags:
        """Which points lie in unexplored space."""
        return np.asarray(self._at(self.unexplored, points, False))

    def room(self, point: Any) -> float:
        """The clearance of the cell that a point lies in."""
        return float(self._at(self.clearance, point, 0))

    def in_sight(self, start: Any, end: Any) -> bool:
        """Whether no wall lies on the line between two points."""
        samples = int(3 * np.hypot(*np.subtract(end, start)) / self.resolution) + 2
        return not (self.kinds(np.linspace(start, end, samples)) == WALL).any()

    def _at(self, values: Any, points: Any, outside: int) -> Any:
        grid = np.floor(self.to_grid(points) + 0.5)
        inside = ((grid >= 0) & (grid < values.shape)).all(axis=-1)
        index = np.where(inside[..., None], grid, 0).astype(int)
        return np.where(inside, values[index[..., 0], index[..., 1]], outside)
