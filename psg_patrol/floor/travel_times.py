"""Working out travel times and routes: in straight lines, across a map, or over edges."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError, listing
from psg_patrol.floor.dock_travel import quickest_with_docks, with_dock_edges
from psg_patrol.floor.sites import Edge, Layout, name_key
from psg_patrol.floor.spots import SPOT_WIDTH, find_spots
from psg_patrol.floor.travel import Travel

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


def work_out_travel(layout: Layout) -> Travel:
    """The trips between the layout's sites."""
    places, distances, passing, headings = _geometry(layout)
    seconds, direct = _driving_seconds(layout, distances, passing)
    legs, dwells = _in_slots(layout, direct)
    steps = np.where(legs > 0, legs + dwells[:, None], 0)
    straight = layout.edges is None and layout.floor is None and not layout.measured
    count = layout.site_count
    own_steps = np.ascontiguousarray(steps[:count, :count])
    slots, next_hop = quickest_routes(own_steps, distances[:count, :count] if straight else None)
    if layout.docks:
        times, next_hop = quickest_with_docks(slots, next_hop, np.where(legs > 0, steps, np.inf))
        slots = times.astype(np.int64)
    close = distances <= SPOT_WIDTH * layout.visit_radius
    close[count:] = close[:, count:] = False
    if layout.edges is not None:  # without an edge, there may be a fence or a floor between
        close &= (legs > 0) | (legs.T > 0)
    spots = find_spots(layout, close)
    return Travel(
        places, seconds, dwells, legs, slots, next_hop, spots, headings, len(layout.docks)
    )


def _driving_seconds(layout: Layout, distances: Floats, passing: Flags) -> tuple[Floats, Floats]:
    """By the quickest route, and by a single leg, which is infinite where there is none."""
    seconds, turns = distances / layout.speed, _turn_seconds(layout)
    if layout.turn_time:
        seconds += (turns[:, None] + turns) / 2
        np.fill_diagonal(seconds, 0)
    if layout.edges is None:
        direct = np.where(passing, np.inf, seconds)
    else:
        direct = _edge_seconds(layout, with_dock_edges(layout, distances), distances, turns)
    if layout.measured:
        measured = _edge_seconds(layout, layout.measured, distances, turns)
        direct = np.where(np.isfinite(measured) & np.isfinite(direct), measured, direct)
    if layout.edges is not None or layout.measured:
        from scipy.sparse import csgraph

        own = direct[: layout.site_count, : layout.site_count]
        seconds = csgraph.shortest_path(csgraph.csgraph_from_dense(own, null_value=np.inf))
        _require_connected(layout, seconds)
        if layout.docks:
            seconds = quickest_with_docks(seconds, None, direct)[0]
            _require_connected(layout, seconds)
    return seconds, direct


def _in_slots(layout: Layout, direct: Floats) -> tuple[Ints, Ints]:
    """The legs, and each site's dwell."""
    legs = np.maximum(1, whole_slots(direct, layout.slot))
    legs[np.isinf(direct)] = 0
    dwells = whole_slots(layout.dwells, layout.slot)
    if (longest := (legs.max(axis=1) + dwells).max()) > MAX_LEG_SLOTS:
        raise PatrolError(
            f"one leg and its dwell take {longest:.3g} slots, and the limit is "
            f"{MAX_LEG_SLOTS:.0e}; check the units, or raise speed or slot"
        )
    return legs.astype(np.int64), dwells.astype(np.int64)


def _geometry(layout: Layout) -> tuple[Floats, Floats, Flags, Floats | None]:
    """The fields of :class:`psg_patrol.floor.routes.Ways`. Straight lines need no headings."""
    if layout.floor:
        from psg_patrol.floor.routes import floor_ways

        return floor_ways(layout.floor, layout.sites, layout.radius, layout.visit_radius)
    points = np.array([(site.x, site.y) for site in layout.sites])
    distances = np.sqrt(sum(np.square(axis[:, None] - axis) for axis in points.T))
    if layout.edges is not None:
        return points, distances, distances < 0, None
    return points, distances, _blocked(points, distances, layout.site_count), None


def _turn_seconds(layout: Layout) -> Floats:
    """What turning costs at each site. The leg there and the leg onward bear half each.

    The angle depends on both legs, and a leg's time may not, so this is a mean over all angles.
    """
    turns = [1 if site.yaw is None else _TURNS_FOR_A_HEADING for site in layout.sites]
    return np.array([layout.turn_time * count for count in turns])


def _blocked(points: Floats, distances: Floats, count: int) -> Flags:
    """Mark the straight lines that run through one of the first ``count`` sites: no single legs."""
    blocked = np.zeros(distances.shape, dtype=bool)
    for start, reach in enumerate(distances):
        others = np.flatnonzero(reach[:count] > 0)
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
    blocked[:count, count:] = blocked[count:, :count].T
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
            if layout.docks:
                problem += " (no route passes a dock)"
            raise PatrolError(f"site {names} {problem}; add an edge, or check the one-way edges")


def quickest_routes(steps: Ints, lines: Floats | None) -> tuple[Ints, Ints]:
    """``lines`` are the distances if all legs are straight lines, which spares most searching."""
    sites = np.arange(len(steps))
    slots, next_hop = steps.copy(), np.tile(sites, (len(steps), 1))
    if lines is None:
        from scipy.sparse import csgraph, csr_matrix

        # On the reversed graph, a site's predecessor is its next hop toward the search's source.
        found, before = csgraph.dijkstra(csr_matrix(steps.T), return_predecessors=True)
        slots[:], next_hop[:] = found.T, before.T
        slots[sites, sites], next_hop[sites, sites] = steps.diagonal(), sites
    elif not steps.all():
        from psg_patrol.floor.line_routes import routes_to

        routes_to(steps, lines, slots, next_hop)
    return slots, next_hop
