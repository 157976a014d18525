"""Layouts as NetworkX graphs, and back."""

from __future__ import annotations

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np

from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.floor.sites import Edge, Layout, Site, name_key, require_room
from psg_patrol.values import NOT_NEGATIVE, number

if TYPE_CHECKING:
    import networkx as nx

DRAWN_FRAME = "schematic"
"""The frame of positions that only serve for drawing, and to which no robot should drive."""

WITHOUT_POSITIONS = (
    f"no x and y, so the nodes are drawn on a circle in the frame {DRAWN_FRAME}, and an edge "
    "without a length is 1 m long"
)
SETTINGS = tuple(field.name for field in fields(Layout) if field.name not in ("sites", "edges"))
SITE_FIELDS = tuple(field.name for field in fields(Site) if field.name != "name")
EDGE_FIELDS = ("time", "length", "weight")
_SPACING = 10.0
"""Metres between neighbours on a circle: too far for a robot to visit both at once."""

_LOG = logging.getLogger(__name__)


def on_a_circle(count: int) -> list[tuple[float, float]]:
    """Places for sites of which only the distances are known."""
    radius = _SPACING / 2 / math.sin(math.pi / max(count, 2))
    angles = (math.tau * k / count for k in range(count))
    return [(round(radius * math.cos(a), 3), round(radius * math.sin(a), 3)) for a in angles]


def graph_of(layout: Layout) -> nx.DiGraph[str]:
    """Of parallel edges the quickest is kept. ``weight`` is in metres, for NetworkX's searches."""
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.graph.update(_given(layout, SETTINGS))
    for site in layout.sites:
        values = _given(site, SITE_FIELDS) | {"utility": site.plain_utility}
        graph.add_node(site.name, **values, pos=(site.x, site.y))
    sites = {name_key(site.name): site for site in layout.sites}
    for edge in layout.edges or ():
        a, b = sites[name_key(edge.start)], sites[name_key(edge.end)]
        weight = _straight(a, b) if edge.length is None else edge.length
        if edge.time is not None:
            weight = edge.time * layout.speed
        there, back = (a.name, b.name), (b.name, a.name)
        for ends in [there] if edge.one_way else [there, back]:
            if not graph.has_edge(*ends) or weight < graph.edges[ends]["weight"]:
                graph.add_edge(*ends)
                graph.edges[ends].clear()
                graph.edges[ends].update(_given(edge, ("time", "length")), weight=weight)
    return graph


def layout_of(graph: nx.Graph[Any], settings: Mapping[str, Any]) -> Layout:
    """See :meth:`Layout.from_networkx`."""
    for key in sorted(settings.keys() - set(SETTINGS)):
        raise unknown("setting", key, SETTINGS)
    require_room(len(graph))
    if is_in_degrees(graph):
        raise PatrolError("the graph's x and y are longitude and latitude; project it to metres")
    values = {key: graph.graph[key] for key in SETTINGS if key in graph.graph}
    nodes = dict(graph.nodes(data=True))
    drawn = not any({"x", "y", "pos"} & data.keys() for data in nodes.values())
    if drawn:
        require_edges(graph)
        _LOG.warning("read %s", WITHOUT_POSITIONS)
        places = zip(nodes.items(), on_a_circle(len(nodes)), strict=True)
        nodes = {node: data | {"pos": place} for (node, data), place in places}
        values["frame"] = DRAWN_FRAME
    sites = {node: _site(node, data) for node, data in nodes.items()}
    unused = {str(key) for data in nodes.values() for key in data} - {*SITE_FIELDS, "pos"}
    if unused := unused | unused_on_edges(graph):
        _LOG.warning("the graph's attributes that were not used: %s", listing(sorted(unused)))
    edges = edges_of(graph, sites, drawn)
    return Layout(list(sites.values()), edges, **(values | dict(settings)))


def is_in_degrees(graph: nx.Graph[Any]) -> bool:
    """Whether the graph says that its x and y are longitude and latitude."""
    return any(word in str(graph.graph.get("crs", "")).lower() for word in ("4326", "longlat"))


def require_edges(graph: nx.Graph[Any]) -> None:
    """Refuse a graph without positions if it has no distances either."""
    if not graph.number_of_edges():
        raise PatrolError("the graph has neither positions nor edges; give each node x and y")


def unused_on_edges(graph: nx.Graph[Any]) -> set[str]:
    """The attributes of edges that mean nothing to a layout."""
    return {str(key) for *_, data in graph.edges(data=True) for key in data} - set(EDGE_FIELDS)


def edges_of(graph: nx.Graph[Any], sites: Mapping[Any, Site], drawn: bool) -> list[Edge] | None:
    """The edges among ``sites``, which are given by node. A pair of like arcs is one edge."""
    ways: dict[tuple[str, str, float | None, float | None], bool] = {}
    for start, end, data in graph.edges(data=True):
        if start != end and start in sites and end in sites:
            a, b = sites[start], sites[end]
            with located(f"edge from '{a.name}' to '{b.name}'"):
                time, length = _cost(data, None if drawn else _straight(a, b))
            if (back := (b.name, a.name, time, length)) in ways:
                ways[back] = False
            else:
                ways.setdefault((a.name, b.name, time, length), graph.is_directed())
    if not graph.number_of_edges():
        return None
    return [Edge(*way, one_way=one_way) for way, one_way in ways.items()]


def _cost(data: Mapping[str, Any], straight: float | None) -> tuple[float | None, float | None]:
    """An edge's time or its length. Neither is needed for a straight line."""
    key = next((key for key in EDGE_FIELDS if data.get(key) is not None), None)
    if key is None:
        return None, 1.0 if straight is None else None
    value = number(key, data[key], NOT_NEGATIVE)
    if key == "weight" and straight is not None and math.isclose(value, straight):
        return None, None
    return (value, None) if key == "time" else (None, value)


def _site(node: Any, data: Mapping[str, Any]) -> Site:
    values = {key: data[key] for key in SITE_FIELDS if data.get(key) is not None}
    if not {"x", "y"} <= values.keys():
        if np.shape(data.get("pos", ())) != (2,):
            raise PatrolError(f"node '{node}' has no position; give it x and y, or pos=(x, y)")
        values["x"], values["y"] = data["pos"]
    return Site(str(node), **values)


def _straight(a: Site, b: Site) -> float:
    return math.dist((a.x, a.y), (b.x, b.y))


def _given(record: object, names: Sequence[str]) -> dict[str, Any]:
    values = {name: getattr(record, name) for name in names}
    return {name: value for name, value in values.items() if value not in (None, ())}
