"""Travel times and routes between sites, in straight lines, across a map, or over edges."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csgraph, csr_matrix
from scipy.spatial.distance import cdist

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError, listing
from psg_patrol.floor.sites import Edge, Layout, name_key
from psg_patrol.floor.spots import SPOT_WIDTH, find_spots

UNIT_SQUARE_MEAN_DISTANCE = 0.521405
"""Between two random points. The paper's alphas are for a square, so times are scaled to this."""

MAX_LEG_SLOTS = 10**9
_ROUNDING = 1e-9

USUAL_TURN_TIME = 0.5
"""Seconds, for a small differential drive under Nav2."""

_TURNS_FOR_A_HEADING = 4
"""The robot comes to rest, turns to the heading, turns to leave, and gets under way again."""


def whole_slots(seconds: Any, slot: float) -> Floats:
    """Round seconds up to slots, without letting 2.1 / 0.3 become 8."""
    slots: Floats = np.ceil(np.asarray(seconds) / slot * (1 - 1e-13) - _ROUNDING)
    return slots


class Travel:
    """How long each trip takes, and which sites it passes. Matrices are indexed [from, to].

    A leg goes from one visit straight to the next. A route is a chain of legs, and the robot
    dwells at each site along it.

    Attributes:
        places: x and y of where the robot stands for each site.
        seconds: the shortest driving time, with turns, not rounded and without dwell.
        dwell: slots spent at each visit.
        legs: slots of driving on each leg; 1 for staying, and 0 where there is no leg.
        slots: from arriving at one site to arriving at another by the quickest route.
        next_hop: the first site after the start on that route.
        spots: for each site, all those that a robot visits together with it, itself included.
    """

    def __init__(self, layout: Layout) -> None:
        self.places, distances, passing, self._headings = _geometry(layout)
        self.seconds: Floats = distances / layout.speed
        turns = _turn_seconds(layout)
        if layout.turn_time:
            self.seconds += (turns[:, None] + turns) / 2
            np.fill_diagonal(self.seconds, 0)
        if layout.edges is None:
            direct = np.where(passing, np.inf, self.seconds)
        else:
            direct = _edge_seconds(layout, layout.edges, distances, turns)
        if layout.measured:
            measured = _edge_seconds(layout, layout.measured, distances, turns)
            direct = np.where(np.isfinite(measured) & np.isfinite(direct), measured, direct)
        if layout.edges is not None or layout.measured:
            self.seconds = csgraph.shortest_path(
                csgraph.csgraph_from_dense(direct, null_value=np.inf)
            )
            _require_connected(layout, self.seconds)

        legs = np.maximum(1, whole_slots(direct, layout.slot))
        legs[np.isinf(direct)] = 0
        dwell = whole_slots(layout.dwell, layout.slot)
        if legs.max() + dwell > MAX_LEG_SLOTS:
            raise PatrolError(
                f"one leg and its dwell take {legs.max() + dwell:.3g} slots, and the limit is "
                f"{MAX_LEG_SLOTS:.0e}; check the units, or raise speed or slot"
            )
        self.dwell = int(dwell)
        self.legs: Ints = legs.astype(np.int64)
        steps = np.where(self.legs > 0, self.legs + self.dwell, 0)
        straight = layout.edges is None and layout.floor is None and not layout.measured
        self.slots, self.next_hop = _quickest_routes(steps, distances if straight else None)
        close = distances <= SPOT_WIDTH * layout.visit_radius
        if layout.edges is not None:  # without an edge, there may be a fence or a floor between
            close &= (self.legs > 0) | (self.legs.T > 0)
        self.spots = find_spots(layout, close)

    @property
    def direct(self) -> Flags:
        """Which quickest routes are a single leg, and so pass no other site."""
        direct: Flags = self.next_hop == np.arange(len(self.next_hop))
        return direct

    @property
    def absences(self) -> Ints:
        """The gap that a site is left with by the quickest trip to another site and back."""
        return self.slots + self.slots.T - self.dwell

    def route(self, start: int, end: int) -> list[int]:
        """The sites visited after ``start`` on the quickest route, ending with ``end``."""
        sites = [int(self.next_hop[start, end])]
        while sites[-1] != end:
            sites.append(int(self.next_hop[sites[-1], end]))
        return sites

    def closed_walk(self, stops: Sequence[int]) -> list[int]:
        """The visits of the closed walk through ``stops``, with the sites that it passes."""
        legs = [(a, b) for a, b in itertools.pairwise([*stops, stops[0]]) if a != b]
        return [site for start, end in legs for site in self.route(start, end)] or [stops[0]]

    def heading(self, start: int, end: int) -> float:
        """The direction in which the robot arrives at ``end``, in radians."""
        if self._headings is not None:
            return float(self._headings[start, end])
        x, y = self.places[end] - self.places[start]
        return math.atan2(y, x)

    def leg_slots(self, start: int, end: int) -> int:
        """Slots from arriving at ``start`` to arriving at ``end`` along the leg between them."""
        return int(self.legs[start, end]) + self.dwell


def _geometry(layout: Layout) -> tuple[Floats, Floats, Flags, Floats | None]:
    """The fields of :class:`psg_patrol.floor.routes.Ways`. Straight lines need no headings."""
    if layout.floor:
        from psg_patrol.floor.routes import floor_ways  # loading Numba takes a while

        return floor_ways(layout.floor, layout.sites, layout.radius, layout.visit_radius)
    points = np.array([(site.x, site.y) for site in layout.sites])
    distances = cdist(points, points)
    passing = _blocked(points, distances) if layout.edges is None else distances < 0
    return points, distances, passing, None


def _turn_seconds(layout: Layout) -> Floats:
    """What turning costs at each site. The leg there and the leg onward bear half each.

    The angle depends on both legs, and a leg's time may not, so this is a mean over all angles.
    """
    turns = [1 if site.yaw is None else _TURNS_FOR_A_HEADING for site in layout.sites]
    return np.array([layout.turn_time * count for count in turns])


def _blocked(points: Floats, distances: Floats) -> Flags:
    """Mark the straight lines that run through a third site, and so are not one leg."""
    blocked = np.zeros(distances.shape, dtype=bool)
    for start, reach in enumerate(distances):
        others = np.flatnonzero(reach > 0)
        if len(others) < 2:
            continue
        offsets = points[others] - points[start]
        # Turned by a radian, so that no row or column of a grid lies where the angle wraps.
        bearings = (np.arctan2(offsets[:, 1], offsets[:, 0]) + 1) % (2 * np.pi)
        order = np.argsort(bearings)
        others = others[order]
        new_ray = np.diff(bearings[order], prepend=-1) > _ROUNDING
        nearest = np.minimum.reduceat(reach[others], np.flatnonzero(new_ray))
        blocked[start, others] = reach[others] > nearest[np.cumsum(new_ray) - 1]
    return blocked & blocked.T


def _edge_seconds(
    layout: Layout, edges: Sequence[Edge], distances: Floats, turns: Floats
) -> Floats:
    index = {name_key(site.name): i for i, site in enumerate(layout.sites)}
    seconds = np.full(distances.shape, np.inf)
    np.fill_diagonal(seconds, 0)
    for edge in edges:
        start, end = index[name_key(edge.start)], index[name_key(edge.end)]
        length = distances[start, end] if edge.length is None else edge.length
        driving = length / layout.speed + (turns[start] + turns[end]) / 2
        time = driving if edge.time is None else edge.time
        seconds[start, end] = min(seconds[start, end], time)
        if not edge.one_way:
            seconds[end, start] = min(seconds[end, start], time)
    return seconds


def _require_connected(layout: Layout, seconds: Floats) -> None:
    reachable = np.isfinite(seconds)
    hub = int((reachable & reachable.T).sum(axis=1).argmax())
    hub_name = layout.sites[hub].name
    for fine, problem in (
        (reachable[hub], f"cannot be reached from '{hub_name}'"),
        (reachable[:, hub], f"cannot be left again for '{hub_name}'"),
    ):
        if not fine.all():
            names = listing(f"'{layout.sites[i].name}'" for i in np.flatnonzero(~fine).tolist())
            raise PatrolError(f"site {names} {problem}; add an edge, or check the one-way edges")


def _quickest_routes(steps: Ints, lines: Floats | None) -> tuple[Ints, Ints]:
    """``lines`` are the distances if all legs are straight lines, which spares most searching."""
    sites = np.arange(len(steps))
    slots, next_hop = steps.copy(), np.tile(sites, (len(steps), 1))
    if lines is None:
        # On the reversed graph, a site's predecessor is its next hop toward the search's source.
        found, before = csgraph.dijkstra(csr_matrix(steps.T), return_predecessors=True)
        slots[:], next_hop[:] = found.T, before.T
        slots[sites, sites], next_hop[sites, sites] = steps.diagonal(), sites
    elif not steps.all():
        from psg_patrol.floor.line_routes import routes_to  # loading Numba takes a while

        routes_to(steps, lines, slots, next_hop)
    return slots, next_hop
