"""The ways of a round robot across a floor plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Floats
from psg_patrol.errors import PatrolError, listing
from psg_patrol.floor import floor_plan, grid_search
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.grid_search import BORDER
from psg_patrol.floor.sites import Site

_PROBLEMS = {
    floor_plan.WALL: "is in a wall",
    floor_plan.UNKNOWN: "is in unknown space",
    floor_plan.KEEP_OUT: "is in a keep-out zone",
    floor_plan.OUTSIDE: "is off the map",
}
_APPROACH = 1.0
"""The last metres of a way, which give the heading that the robot arrives with."""


class Ways(NamedTuple):
    """The ways between all sites. Matrices are indexed [from, to].

    Attributes:
        places: where the robot stands for each site.
        passing: which ways pass a third site.
        headings: the direction in which each way ends.
    """

    places: Floats
    metres: Floats
    passing: Flags
    headings: Floats


class Routes:
    """Shortest ways for a robot of ``radius`` metres, which must come within ``reach`` of a site.

    Args:
        margin: more room, in metres, that is kept where that costs little.
    """

    def __init__(self, floor: FloorPlan, radius: float, reach: float, margin: float = 0.0) -> None:
        self._floor, self._radius, self._reach = floor, radius, reach
        self._open = (floor.clearance >= radius) & (floor.cells == floor_plan.FREE)
        self._clearance = floor.clearance / np.float32(floor.resolution)
        self._wanted = (radius + margin) / floor.resolution
        costs = self._open.astype(np.int8)
        if margin:
            lacking = ((radius + margin - floor.clearance) / margin).clip(0, 1)
            costs += costs * np.ceil(lacking * (grid_search.MOST_COST - 1)).astype(np.int8)
        self._costs, self._width = np.pad(costs, BORDER).ravel(), costs.shape[1] + 2 * BORDER

    def standing_places(self, sites: Sequence[Site]) -> Floats:
        """Where the robot stands for each site: on it, or as near as a wall lets it."""
        from scipy import ndimage

        points = np.array([(site.x, site.y) for site in sites])
        kinds = self._floor.kinds(points)
        for kind, problem in _PROBLEMS.items():
            _refuse(sites, kinds == kind, f"{problem}; move it, or check the map's origin")
        places = np.array([self._nearest_place(point) for point in points])
        robot = f"a robot of radius {self._radius:g} m"
        _refuse(sites, np.isnan(places[:, 0]), f"leaves no room for {robot}; move it")
        rows, columns = np.rint(self._floor.to_grid(places)).astype(int).T
        regions = ndimage.label(self._open)[0][rows, columns]
        sealed = regions != np.bincount(regions).argmax()
        _refuse(sites, sealed, f"is sealed off from the others for {robot}; check map and radius")
        return places

    def from_place(self, start: Floats, ends: Floats) -> Iterator[Floats | None]:
        """The corners of the way from one standing place to each of the others, if there is one."""
        source, goals = self._cell(start), np.array([self._cell(end) for end in ends], dtype=int)
        came = grid_search.spread(self._costs, self._width, source, goals)
        for end, goal in zip(ends, goals.tolist(), strict=True):
            if came[goal] < 0 and goal != source:
                yield None
                continue
            corners = grid_search.taut_path(came, self._width, goal, self._clearance, self._wanted)
            yield np.vstack([start, self._floor.to_metres(corners[-2:0:-1]), end])

    def way(self, start: Any, end: Any) -> Floats | None:
        """The corners of the way from any point to where the robot stands for another, or None."""
        first, last = self._nearest_place(np.array(start)), self._nearest_place(np.array(end))
        if np.isnan([first, last]).any():
            return None
        corners = next(self.from_place(first, last[None]))
        return corners if corners is None or (first == start).all() else np.vstack([start, corners])

    def _cell(self, place: Floats) -> int:
        row, column = np.floor(self._floor.to_grid(place) + 0.5).astype(int) + BORDER
        return int(row * self._width + column)

    def _nearest_place(self, point: Floats) -> Floats:
        floor = self._floor
        if floor.kinds(point) == floor_plan.OUTSIDE:
            return np.full(2, np.nan)
        if self._costs[self._cell(point)]:
            return point
        centre, cells = floor.to_grid(point), 0.8 * self._reach / floor.resolution
        low, high = (centre - cells).clip(0).astype(int), (centre + cells + 2).astype(int)
        places = floor.to_metres(np.argwhere(self._open[low[0] : high[0], low[1] : high[1]]) + low)
        for place in places[np.argsort(np.hypot(*(places - point).T), kind="stable")]:
            if math.dist(place, point) <= 0.8 * self._reach and floor.in_sight(point, place):
                return np.asarray(place)
        return np.full(2, np.nan)


def _refuse(sites: Sequence[Site], bad: Flags, problem: str) -> None:
    if bad.any():
        names = listing(f"'{sites[k].name}'" for k in np.flatnonzero(bad).tolist())
        raise PatrolError(f"site {names} {problem}")


def distances_to_way(corners: Floats, points: Floats) -> Floats:
    """How near a way comes to each point."""
    starts, spans = corners[:-1, None], np.diff(corners, axis=0)[:, None]
    along = ((points - starts) * spans).sum(axis=2) / (spans**2).sum(axis=2).clip(1e-18)
    offsets = points - starts - along.clip(0, 1)[..., None] * spans
    nearest: Floats = np.sqrt((offsets**2).sum(axis=2).min(axis=0))
    return nearest


def point_along(corners: Floats, metres: float) -> Floats:
    """The point that lies so far along a way, or else its end."""
    reached = np.concatenate([[0], np.hypot(*np.diff(corners, axis=0).T).cumsum()])
    return np.array([np.interp(metres, reached, axis) for axis in corners.T])


def _last_heading(corners: Floats) -> float:
    x, y = corners[-1] - point_along(corners[::-1], _APPROACH)
    return math.atan2(y, x)


def floor_ways(floor: FloorPlan, sites: Sequence[Site], radius: float, reach: float) -> Ways:
    """The shortest ways between all sites."""
    routes = Routes(floor, radius, reach)
    places = routes.standing_places(sites)
    distances, passing = np.zeros((len(sites),) * 2), np.zeros((len(sites),) * 2, dtype=bool)
    headings, near = np.zeros_like(distances), {}
    for start in range(len(sites) - 1):
        for end, way in enumerate(routes.from_place(places[start], places[start + 1 :]), start + 1):
            assert way is not None  # all places lie in one region
            distances[start, end] = distances[end, start] = np.hypot(*np.diff(way, axis=0).T).sum()
            headings[start, end] = _last_heading(way)
            headings[end, start] = _last_heading(way[::-1])
            near[start, end] = np.flatnonzero(distances_to_way(way, places) < reach / 2)
    for (start, end), others in near.items():
        there, onward, whole = (
            distances[start, others],
            distances[others, end],
            distances[start, end],
        )
        # A site behind a wall, or beyond an end of the way, is near it but not on it.
        on_way = (np.maximum(there, onward) < whole) & (there + onward < whole + reach)
        passing[start, end] = passing[end, start] = on_way.any()
    return Ways(places, distances, passing, headings)
