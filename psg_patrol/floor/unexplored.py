"""Ways through unexplored space: how they are kept out of it, and what the user is told of them."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence

import numpy as np

from psg_patrol.arrays import Flags, Floats
from psg_patrol.errors import listing
from psg_patrol.floor.floor_plan import SPECK, FloorPlan
from psg_patrol.floor.sites import Site

COST = 5
"""Of a metre there, in metres of known floor. Nav2's NavFn charges 253 where it else charges 50."""

LOG = logging.getLogger(__name__)

_LOSS_BY_DEPTH = 1e-4
"""Cells of clearance. It orders depths, and lets no way come noticeably nearer to a wall."""


class Depths:
    """How deep each cell lies in a floor's unexplored space."""

    def __init__(self, floor: FloorPlan) -> None:
        from scipy.ndimage import distance_transform_cdt

        self._floor = floor
        self._depths = distance_transform_cdt(floor.unexplored)
        self._away = distance_transform_cdt(~floor.unexplored)
        # A way round a corner may graze the outermost cells, which on a coarse map are all.
        self._grazed = 1 if floor.resolution < SPECK / 2 else 0

    def short_cut_limits(self, wanted: float) -> Floats:
        """Clearances, in cells, by which no short cut goes deeper than the stretch that it cuts.

        They are below ``wanted`` only in unexplored space, and fall with its depth.
        """
        spare = np.where(self._depths > 0, -_LOSS_BY_DEPTH * self._depths, self._away - 0.5)
        return np.asarray(wanted + spare, dtype=np.float32)

    def metres_along(self, corners: Floats) -> float:
        """How much of a way lies in unexplored space; 0 if it only grazes it."""
        reached = np.concatenate([[0], np.hypot(*np.diff(corners, axis=0).T).cumsum()])
        step, grid = self._floor.resolution / 2, self._floor.to_grid(corners) + 0.5
        along = np.arange(0, reached[-1], step)
        depths = self._depths[tuple(np.interp(along, reached, axis).astype(int) for axis in grid.T)]
        enters = (np.minimum(depths[1:], depths[:-1]) > self._grazed).any()
        return step * int(np.count_nonzero(depths)) if enters else 0.0


def warn(sites: Sequence[Site], inside: Flags, metres: Mapping[tuple[int, int], float]) -> None:
    """Name the sites that are ``inside`` it, and the way between two others with most of it."""
    if inside.any():
        LOG.warning(
            "site %s is in unexplored space, so its travel times are guesses. Nav2 plans into such "
            "space, and the direct driver does not; map it, or move the site",
            listing(f"'{sites[k].name}'" for k in np.flatnonzero(inside).tolist()),
        )
    crossing = [ends for ends, length in metres.items() if length and not inside[list(ends)].any()]
    if crossing:
        start, end = max(crossing, key=metres.__getitem__)
        LOG.warning(
            "%d way(s) cross unexplored space, that from '%s' to '%s' for %.1f m, so their times "
            "are guesses. Nav2 plans through such space, and the direct driver does not; map it, "
            "or close it with a keep-out mask",
            len(crossing),
            sites[start].name,
            sites[end].name,
            metres[start, end],
        )
