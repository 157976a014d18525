"""Other programs' graphs often have dead ends and islands, and a patrol must come back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Flags
from psg_patrol.errors import PatrolError, listing, unknown
from psg_patrol.floor.sites import name_key
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.game import Edge, Layout


def connected_part(layout: Layout, asked: str, notes: Notes) -> Layout:
    """The whole graph, or the sites that can be driven to from the one ``asked`` for, and back."""
    if layout.edges is None:
        if asked:
            raise PatrolError("has no edges, and so no parts; leave out --waypoint-group")
        return layout
    index = {name_key(site.name): k for k, site in enumerate(layout.sites)}
    arcs = [(e.start, e.end) for e in layout.edges]
    arcs += [(e.end, e.start) for e in layout.edges if not e.one_way]
    named = {name_key(name) for arc in arcs for name in arc}
    loose = [index[key] for dock in layout.docks if (key := name_key(dock.name)) not in named]
    starts, ends = ([index[name_key(arc[k])] for arc in arcs] for k in (0, 1))
    if asked and name_key(asked) not in index:
        raise unknown("site for --waypoint-group", asked, index)
    hub = index[name_key(asked)] if asked else 0
    inside = _reached(hub, starts, ends, len(index)) & _reached(hub, ends, starts, len(index))
    inside[loose] = True  # each will be joined to its nearest site
    if inside.all():
        return layout
    if not asked:
        inside = _largest_part(starts, ends, len(index))
        inside[loose] = True
    sites = [site for site, is_inside in zip(layout.sites, inside, strict=True) if is_inside]
    others = [layout.sites[k].name for k in np.flatnonzero(~inside).tolist()]
    if not asked:
        raise PatrolError(
            f"site {listing(map(repr, others))} cannot be reached from '{sites[0].name}', or not "
            f"be left again; add edges, or keep the {len(sites)} sites that are joined both ways "
            f"with --waypoint-group {sites[0].name}"
        )
    notes.assume(f"the {len(sites)} sites that are joined to '{asked}', and not {listing(others)}")

    def within(edges: Sequence[Edge]) -> list[Edge]:
        return [
            e for e in edges if inside[index[name_key(e.start)]] & inside[index[name_key(e.end)]]
        ]

    return replace(
        layout, sites=sites, edges=within(layout.edges), measured=within(layout.measured)
    )


def _reached(hub: int, starts: list[int], ends: list[int], count: int) -> Flags:
    """Every node reads the sites file, and a library's search would have each load SciPy."""
    onward: list[list[int]] = [[] for _ in range(count)]
    for start, end in zip(starts, ends, strict=True):
        onward[start].append(end)
    reached, pending = {hub}, [hub]
    while pending:
        new = set(onward[pending.pop()]) - reached
        reached |= new
        pending += new
    return np.isin(np.arange(count), list(reached))


def _largest_part(starts: list[int], ends: list[int], count: int) -> Flags:
    from scipy.sparse import coo_matrix, csgraph

    graph = coo_matrix((np.ones(len(starts)), (starts, ends)), shape=(count, count))
    _, parts = csgraph.connected_components(graph, connection="strong")
    largest: Flags = parts == np.bincount(parts).argmax()
    return largest
