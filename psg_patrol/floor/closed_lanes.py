"""The trips that remain when some lanes are closed. A lane is the leg between two sites."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Flags
from psg_patrol.errors import PatrolError, listing
from psg_patrol.floor.dock_travel import quickest_with_docks
from psg_patrol.floor.sites import Layout
from psg_patrol.floor.travel import Travel
from psg_patrol.floor.travel_times import quickest_routes

Lane = tuple[int, int]
"""The numbers of its ends, the lower one first. It stands for both directions."""


def lane_between(start: int, end: int) -> Lane:
    """The lane with these ends."""
    return min(start, end), max(start, end)


def without_lanes(layout: Layout, travel: Travel, lanes: Iterable[Lane]) -> Travel:
    """The quickest routes over the other legs. Every site must still be reached and left."""
    from scipy.sparse import csgraph

    legs, count = np.array(travel.legs), layout.site_count
    for start, end in lanes:
        legs[start, end] = legs[end, start] = 0
    _require_joined(layout, legs > 0)

    direct = np.where(legs > 0, travel.seconds, np.inf)
    graph = csgraph.csgraph_from_dense(direct[:count, :count], null_value=np.inf)
    seconds, _ = quickest_with_docks(csgraph.shortest_path(graph), None, direct)
    steps = np.where(legs > 0, legs + travel.dwells[:, None], 0)
    own_slots, own_hops = quickest_routes(np.ascontiguousarray(steps[:count, :count]), None)
    slots, next_hop = quickest_with_docks(own_slots, own_hops, np.where(legs > 0, steps, np.inf))
    return replace(
        travel, seconds=seconds, legs=legs, slots=slots.astype(np.int64), next_hop=next_hop
    )


def _require_joined(layout: Layout, is_leg: Flags) -> None:
    from scipy.sparse import csgraph

    count = layout.site_count
    _, parts = csgraph.connected_components(is_leg[:count, :count], connection="strong")
    joined = parts == np.bincount(parts).argmax()
    docks_joined = is_leg[count:, :count].any(axis=1) & is_leg[:count, count:].any(axis=0)
    cut_off = np.flatnonzero(~np.concatenate([joined, docks_joined])).tolist()
    if cut_off:
        names = listing(f"'{layout.sites[site].name}'" for site in cut_off)
        raise PatrolError(f"the closed lanes would cut off {names}; close such a site instead")
