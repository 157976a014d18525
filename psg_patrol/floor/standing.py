"""Where a round robot can stand for a point on a floor plan."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.floor_plan import OUTSIDE, FloorPlan
from psg_patrol.floor.sites import Layout

_FARTHEST = 0.8
"""In visit radii."""


def nearest_place(
    floor: FloorPlan, clearance: Floats, point: Floats, radius: float, reach: float
) -> Floats:
    """The point itself, or the nearest place in sight of it that has room; NaN if there is none."""
    if floor.kinds(point) == OUTSIDE:
        return np.full(2, np.nan)
    centre, cells = floor.to_grid(point), _FARTHEST * reach / floor.resolution
    low, high = (centre - cells).clip(0).astype(int), (centre + cells + 2).astype(int)
    roomy = clearance[low[0] : high[0], low[1] : high[1]] >= radius
    if roomy[tuple(floor.to_cells(point) - low)]:
        return point
    places = floor.to_metres(np.argwhere(roomy) + low)
    for place in places[np.argsort(np.hypot(*(places - point).T), kind="stable")]:
        if math.dist(place, point) <= _FARTHEST * reach and floor.in_sight(point, place):
            return np.asarray(place)
    return np.full(2, np.nan)


def blind_places(layout: Layout, places: Floats) -> Floats:
    """``places``, moved clear of unexplored space; NaN for those that lie too deep in it."""
    floor = layout.floor
    if floor is None:
        return places
    robot = layout.radius, layout.visit_radius
    return np.array([nearest_place(floor, floor.clearance, place, *robot) for place in places])


def starting_place(layout: Layout, places: Floats) -> Floats:
    """Where a simulated robot begins: at the first site that is not in unexplored space."""
    moved = blind_places(layout, places)
    usable = moved[~np.isnan(moved[:, 0])]
    start: Floats = usable[0] if len(usable) else places[0]
    return start
