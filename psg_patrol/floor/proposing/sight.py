"""What can be seen from a cell of a grid, by rays. Lengths are in cells."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints

_RAYS_PER_CELL = 1.0
"""At the end of their reach."""

_FEWEST_RAYS, _MOST_RAYS = 360, 1440
_LEAST_STEP = 0.5


class Sight:
    """A view all round, up to ``reach``, that ``opaque`` cells and the grid's edge end."""

    def __init__(self, opaque: Flags, reach: float) -> None:
        from scipy.ndimage import distance_transform_edt

        self.reach = min(reach, math.hypot(*opaque.shape))
        closed = np.pad(_without_chinks(opaque), 1, constant_values=True)
        # How far a ray can go from anywhere in a cell before it may meet an opaque one.
        strides = (distance_transform_edt(~closed) - math.sqrt(2)).clip(_LEAST_STEP)
        self._strides = np.where(closed, 0, strides).astype(np.float32)
        rays = round(math.tau * self.reach * _RAYS_PER_CELL)
        self._rays = min(max(rays, _FEWEST_RAYS), _MOST_RAYS)

    def depths(self, eyes: Ints) -> Floats:
        """[eye, ray]: how far each ray gets. ``eyes`` are rows and columns."""
        angles = np.arange(self._rays) * math.tau / self._rays
        ups, acrosses = (np.tile(part(angles), len(eyes)) for part in (np.sin, np.cos))
        rows, columns = np.repeat(eyes + 1.5, self._rays, axis=0).T
        depths, going = np.zeros(len(rows)), np.arange(len(rows))
        strides, width = self._strides.ravel(), self._strides.shape[1]
        while len(going):
            gone = depths[going]
            row, column = rows[going] + gone * ups[going], columns[going] + gone * acrosses[going]
            stride = strides[row.astype(int) * width + column.astype(int)]
            depths[going] = gone = gone + stride
            going = going[(stride > 0) & (gone < self.reach)]
        return depths.clip(max=self.reach).reshape(len(eyes), self._rays)

    def sees(self, depths: Floats, offsets: Ints) -> Flags:
        """Which cells, at ``offsets`` from an eye, the rays on both sides of them get as far as."""
        rows, columns = offsets.T
        before = np.floor(np.arctan2(rows, columns) * self._rays / math.tau).astype(int)
        both = np.minimum(depths, np.roll(depths, -1))
        seen: Flags = rows**2 + columns**2 <= both[before] ** 2
        return seen


def _without_chinks(opaque: Flags) -> Flags:
    """Where two cells of a slanting wall meet only at a corner, add one beside them."""
    closed = opaque.copy()
    low_left, low_right = opaque[:-1, :-1], opaque[:-1, 1:]
    high_left, high_right = opaque[1:, :-1], opaque[1:, 1:]
    closed[:-1, 1:] |= low_left & high_right & ~high_left
    closed[:-1, :-1] |= low_right & high_left & ~high_right
    return closed
