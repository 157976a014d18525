"""A map's walls as boxes, and as one mesh in binary STL."""

from __future__ import annotations

import struct
from collections.abc import Iterator

import numpy as np

from psg_patrol.arrays import Flags, Floats
from psg_patrol.floor.floor_plan import WALL, FloorPlan

WALL_HEIGHT = 1.0

_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])
# A unit box's faces, each with its corners anticlockwise from outside. Nothing meets the bottom.
_FACES = {
    (-1, 0, 0): ((0, 1, 0), (0, 0, 0), (0, 0, 1), (0, 1, 1)),
    (1, 0, 0): ((1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1)),
    (0, -1, 0): ((0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)),
    (0, 1, 0): ((1, 1, 0), (0, 1, 0), (0, 1, 1), (1, 1, 1)),
    (0, 0, 1): ((0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)),
}


def rectangles(cells: Flags) -> Iterator[tuple[int, int, int, int]]:
    """Cover the set cells exactly: the first and the next row, and then column, of each box."""
    growing: dict[tuple[int, int], int] = {}
    for row, line in enumerate(np.pad(cells, ((0, 1), (1, 1)))):
        edges = np.flatnonzero(line[1:] != line[:-1]).tolist()
        runs = {run: growing.pop(run, row) for run in zip(edges[::2], edges[1::2], strict=True)}
        yield from ((first, row, *run) for run, first in growing.items())
        growing = runs


def has_walls(floor: FloorPlan | None) -> bool:
    """Whether there is anything to build."""
    return floor is not None and bool((floor.cells == WALL).any())


def wall_boxes(floor: FloorPlan) -> tuple[Floats, Floats]:
    """Each box's lowest corner and its size, in metres."""
    bottom, top, left, right = np.reshape(list(rectangles(floor.cells == WALL)), (-1, 4)).T
    corners = np.column_stack([left, bottom]) * floor.resolution + floor.origin
    sizes = np.column_stack([right - left, top - bottom]) * floor.resolution
    ones = np.ones(len(sizes))
    return np.column_stack([corners, 0 * ones]), np.column_stack([sizes, WALL_HEIGHT * ones])


def format_wall_mesh(floor: FloorPlan) -> bytes:
    """The walls in the map's frame."""
    corners, sizes = wall_boxes(floor)
    unit = [half for a, b, c, d in _FACES.values() for half in ((a, b, c), (a, c, d))]
    triangles = np.zeros((len(corners), len(unit)), dtype=_TRIANGLE)
    triangles["normal"] = np.repeat(list(_FACES), 2, axis=0)
    triangles["corners"] = corners[:, None, None] + sizes[:, None, None] * np.array(unit)
    return struct.pack("<80sI", b"psg_patrol walls", triangles.size) + triangles.tobytes()
