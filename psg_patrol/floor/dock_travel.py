"""The trips to and from docks. They are added to the sites' own, which no dock changes."""

from __future__ import annotations

from typing import Any

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.floor.sites import Edge, Layout, name_key


def with_dock_edges(layout: Layout, distances: Floats) -> list[Edge]:
    """The layout's edges, and one to the nearest site from each dock that none of them names."""
    edges, count = list(layout.edges or ()), layout.site_count
    named = {name_key(name) for edge in edges for name in (edge.start, edge.end)}
    for dock, reach in zip(layout.docks, distances[count:], strict=True):
        if name_key(dock.name) not in named:
            edges.append(Edge(dock.name, layout.sites[int(reach[:count].argmin())].name))
    return edges


def quickest_with_docks(among_sites: Any, hops: Ints | None, steps: Floats) -> tuple[Floats, Ints]:
    """Extend the quickest routes to the docks, which are the last in ``steps``. None is passed.

    Args:
        among_sites: the times of the quickest routes between the other sites.
        hops: their first hops, if those are of interest.
        steps: the time of each single leg; infinite where there is none.
    """
    count, sites = len(among_sites), np.arange(len(steps))
    times, next_hop = steps.copy(), np.tile(sites, (len(steps), 1))
    times[:count, :count] = among_sites
    if hops is not None:
        next_hop[:count, :count] = hops
    docks = range(count, len(steps))
    for dock in docks:
        by_last = times[:count, :count] + steps[:count, dock]
        quicker = np.flatnonzero(by_last.min(axis=1) < steps[:count, dock])
        last = by_last[quicker].argmin(axis=1)
        times[quicker, dock] = by_last[quicker, last]
        next_hop[quicker, dock] = next_hop[quicker, last]
    for dock in docks:
        by_first = steps[dock, :count, None] + times[:count]
        quicker = np.flatnonzero(by_first.min(axis=0) < steps[dock])
        first = by_first[:, quicker].argmin(axis=0)
        times[dock, quicker], next_hop[dock, quicker] = by_first[first, quicker], first
    return times, next_hop
