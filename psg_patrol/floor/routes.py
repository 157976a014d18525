"""The ways of a round robot across a floor plan."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Floats
from psg_patrol.errors import PatrolError, listing
from psg_patrol.floor import floor_plan, grid_search, unexplored
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.grid_search import BORDER
from psg_patrol.floor.sites import Site
from psg_patrol.floor.standing import nearest_place

_PROBLEMS = {
    floor_plan.WALL: "is in a wall",
    floor_plan.KEEP_OUT: "is in a keep-out zone",
    floor_plan.OUTSIDE: "is off the map",
}
_MISPLACED = "move it, or check the map's origin"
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
        explores: whether the robot has sensors, and so plans as Nav2 does: it may touch
            unexplored space, and cross it at a cost. Otherwise all of it keeps out.
    """

    def __init__(
        self,
        floor: FloorPlan,
        radius: float,
        reach: float,
        margin: float = 0.0,
        *,
        explores: bool = False,
    ) -> None:
        self._floor, self._radius, self._reach = floor, radius, reach
        self._room = floor.clearance_from(floor.obstacles) if explores else floor.clearance
        self._open = self._room >= radius
        self._wanted = (radius + margin) / floor.resolution
        costs = self._open.astype(np.int8)
        if margin:
            lacking = ((radius + margin - self._room) / margin).clip(0, 1)
            costs += costs * np.ceil(lacking * (grid_search.MOST_COST - 1)).astype(np.int8)
        self._may_explore = explores and bool((self._open & floor.unexplored).any())
        if self._may_explore:
            costs[self._open & floor.unexplored] = unexplored.COST
        self._costs, self._width = np.pad(costs, BORDER).ravel(), costs.shape[1] + 2 * BORDER

    def standing_places(self, sites: Sequence[Site]) -> Floats:
        """Where the robot stands for each site: on it, or as near as a wall lets it.

        From here on, only ways in the part of the map that holds these may be asked for.
        """
        from scipy import ndimage

        points = np.array([(site.x, site.y) for site in sites])
        kinds = self._floor.kinds(points)
        for kind, problem in _PROBLEMS.items():
            _refuse(sites, kinds == kind, f"{problem}; {_MISPLACED}")
        places = np.array([self._nearest_place(point) for point in points])
        robot = f"a robot of radius {self._radius:g} m"
        _refuse(sites, np.isnan(places[:, 0]), f"leaves no room for {robot}; move it")
        labels, lost = ndimage.label(self._open)[0], self._floor.is_unexplored(places)
        regions = labels[tuple(self._floor.to_cells(places).T)]
        sealed = regions != np.bincount(regions[~lost], minlength=1).argmax()
        _refuse(sites, sealed & lost, f"is in unknown space; {_MISPLACED}")
        _refuse(sites, sealed, f"is sealed off from the others for {robot}; check map and radius")
        self._may_explore = bool((labels[self._floor.unexplored] == regions[0]).any())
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

    def metres_unexplored(self, corners: Floats) -> float:
        """How much of a way lies in unexplored space."""
        return self._depths.metres_along(corners) if self._depths else 0.0

    @cached_property
    def _depths(self) -> unexplored.Depths | None:
        return unexplored.Depths(self._floor) if self._may_explore else None

    @cached_property
    def _clearance(self) -> Floats:
        """In cells, for pulling ways taut."""
        clearance: Floats = self._room / np.float32(self._floor.resolution)
        if self._depths:
            clearance = np.minimum(clearance, self._depths.short_cut_limits(self._wanted))
        return clearance

    def _cell(self, place: Floats) -> int:
        row, column = self._floor.to_cells(place) + BORDER
        return int(row * self._width + column)

    def _nearest_place(self, point: Floats) -> Floats:
        """A point on known floor keeps to it if it can, and not to what is behind a gap."""
        floor, robot = self._floor, (self._radius, self._reach)
        place = nearest_place(floor, self._room, point, *robot)
        if self._may_explore and floor.is_unexplored(place) and not floor.is_unexplored(point):
            known = nearest_place(floor, floor.clearance, point, *robot)
            return place if np.isnan(known[0]) else known
        return place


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
    """The ways that Nav2 would plan between all sites. Those that are guesses are warned of."""
    routes = Routes(floor, radius, reach, explores=True)
    places = routes.standing_places(sites)
    distances, passing = np.zeros((len(sites),) * 2), np.zeros((len(sites),) * 2, dtype=bool)
    headings, near, guessed = np.zeros_like(distances), {}, {}
    docks = np.array([site.dock is not None for site in sites])
    for start in range(len(sites) - 1):
        for end, way in enumerate(routes.from_place(places[start], places[start + 1 :]), start + 1):
            assert way is not None  # all places lie in one region
            distances[start, end] = distances[end, start] = np.hypot(*np.diff(way, axis=0).T).sum()
            headings[start, end] = _last_heading(way)
            headings[end, start] = _last_heading(way[::-1])
            near[start, end] = np.flatnonzero((distances_to_way(way, places) < reach / 2) & ~docks)
            guessed[start, end] = routes.metres_unexplored(way)
    unexplored.warn(sites, floor.is_unexplored(places), guessed)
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
