"""GraphML, as NetworkX reads and writes it."""

from __future__ import annotations

import json
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.floor import graphs
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.hints import AUTO, Hints, Notes
from psg_patrol.formats.sites.poses.reading import read_sites
from psg_patrol.formats.sites.poses.records import Collection, Record
from psg_patrol.formats.sites.poses.shapes import Shapes
from psg_patrol.formats.sites.poses.vocabulary import Vocabulary
from psg_patrol.formats.sites.sites_yaml import SETTINGS, map_paths
from psg_patrol.formats.text.json_tree import parse_json
from psg_patrol.formats.text.plain_tree import Keys
from psg_patrol.formats.text.xml_tree import parse_xml
from psg_patrol.game import Edge, Layout
from psg_patrol.values import user_path

if TYPE_CHECKING:
    import networkx as nx

_NAMESPACE = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"'
_LISTS = ("origin", "measured", "keepout", "hours")
"""GraphML has no lists, so these are held as JSON text."""

_NODE_RECORDS = ("dock", "task", "hours")
"""So are these, and the battery. In another program's file they may mean anything."""


def parse_graphml(
    text: str, folder: Path, hints: Hints, notes: Notes
) -> tuple[Layout, Path | None, list[Path], bool]:
    """The layout, the paths of its map and masks, and whether it gives the time of a turn.

    Nodes are read as waypoints are.
    """
    graph, vocabulary = _graph(text), Vocabulary(hints.renames)
    settings = {key: value for key, value in graph.graph.items() if not key.endswith("_default")}
    is_ours = "visit_radius" in settings
    taken = _take_node_records(graph) if is_ours else {}
    records = _records(graph, vocabulary)
    drawn = not Shapes(vocabulary).owners({k[0]: v for r in records for k, v in r.values.items()})
    if drawn:
        graphs.require_edges(graph)
        notes.assume(graphs.WITHOUT_POSITIONS)
        for record, (x, y) in zip(records, graphs.on_a_circle(len(records)), strict=True):
            record.values |= {("x",): str(x), ("y",): str(y)}
        settings["frame"] = graphs.DRAWN_FRAME
    if is_ours:  # nothing is in doubt
        vocabulary.renames.setdefault("x", "x")
        hints = replace(hints, yaw_unit="rad") if hints.yaw_unit == AUTO else hints
    layout, numbers = read_sites(Collection(records), vocabulary, hints, notes)
    nodes = list(graph)
    sites = {nodes[k]: site for k, site in zip(numbers, layout.sites, strict=True)}
    for node in sites.keys() & taken.keys():
        sites[node] = replace(sites[node], **taken[node])
    if layout.origin:
        settings.pop("frame", None)
    notes.skip(*sorted(settings.keys() - {*SETTINGS, *_LISTS, "battery", "map", "crs", "id"}))
    notes.skip(*sorted(graphs.unused_on_edges(graph)))
    edges = graphs.edges_of(graph, sites, drawn)
    costs = (data.keys() & graphs.EDGE_FIELDS for *_, data in graph.edges(data=True))
    if not is_ours and {"weight"} in costs:
        notes.assume("each edge's weight as its length in metres")
    lists = {key: _listed(key, settings[key]) for key in _LISTS if key in settings}
    fields: dict[str, Any] = {key: str(settings[key]) for key in SETTINGS if key in settings}
    fields["measured"] = [_measured(way) for way in lists.get("measured", ())]
    fields |= {"sites": list(sites.values()), "hours": lists.get("hours", ())}
    if "battery" in settings:
        with located("battery"):
            fields["battery"] = parse_json(str(settings["battery"]))
    layout = replace(layout, edges=edges, origin=layout.origin or lists.get("origin"), **fields)
    masks = [folder / user_path(str(mask)) for mask in lists.get("keepout", ())]
    map_file = folder / user_path(str(settings["map"])) if "map" in settings else None
    return layout, map_file, masks, "turn_time" in settings


def _graph(text: str) -> nx.Graph[Any]:
    """NetworkX would merge nodes, add missing ones, and read only the first graph."""
    import networkx as nx

    root = parse_xml(text)
    count = sum(1 for _ in root.find_all("graph"))
    if root.tag != "graphml" or count != 1:
        raise PatrolError(f"must be GraphML with one graph, and has {count}; flatten any groups")
    nodes = list(root.find_all("node"))
    require_room(len(nodes))
    ids = Counter(node.attributes.get("id") for node in nodes)
    for node in nodes:
        if ids[node.attributes.get("id")] > 1 or "id" not in node.attributes:
            raise PatrolError(f"line {node.line}: each node needs an id of its own")
    for edge in root.find_all("edge"):
        for end in (edge.attributes.get("source"), edge.attributes.get("target")):
            if end not in ids:
                with located(f"line {edge.line}"):
                    raise unknown("node", end, map(str, ids))
    if "xmlns" not in root.attributes:
        text = text.replace("<graphml", _NAMESPACE, 1)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of ports, and of keys without a type
            graph: nx.Graph[Any] = nx.parse_graphml(text.lstrip())
    except (nx.NetworkXError, SyntaxError, ValueError, LookupError, TypeError, AttributeError) as e:
        raise PatrolError(f"is not valid GraphML: {e}") from None
    for *_, data in graph.edges(data=True):
        data.pop("id", None)
        data.update(graph.graph.get("edge_default", {}) | data)
    return graph


def _take_node_records(graph: nx.Graph[Any]) -> dict[Any, dict[str, Any]]:
    """Remove what no waypoint has from the nodes, and return it by node."""
    taken: dict[Any, dict[str, Any]] = {}
    for node, data in graph.nodes(data=True):
        for key in sorted(data.keys() & _NODE_RECORDS):
            with located(f"node '{node}': {key}"):
                taken.setdefault(node, {})[key] = parse_json(str(data.pop(key)))
    return taken


def _records(graph: nx.Graph[Any], vocabulary: Vocabulary) -> list[Record]:
    in_degrees = graphs.is_in_degrees(graph)
    records = []
    for node, own in graph.nodes(data=True):
        data = graph.graph.get("node_default", {}) | own
        if "shape_type" in data and "x" in data and not vocabulary.renames:
            raise PatrolError(
                "its x and y are places in a yEd drawing; if they are metres in the robot's map, "
                "give --waypoint-fields x=x"
            )
        if in_degrees and {"x", "y"} <= data.keys():
            data |= {"lon": data.pop("x"), "lat": data.pop("y")}
        values: dict[Keys, str] = {(str(key),): str(value).strip() for key, value in data.items()}
        records.append(Record(f"node '{node}'", str(node), values))
    return records


def _listed(key: str, text: Any) -> Any:
    with located(key):
        if not isinstance(value := parse_json(str(text)), list):
            raise PatrolError("must be a list in JSON")
    return value


def _measured(way: Any) -> Edge:
    if not isinstance(way, list) or len(way) != 5:
        raise PatrolError("each of measured must be [from, to, time, length, one_way]")
    return Edge(str(way[0]), str(way[1]), way[2], way[3], bool(way[4]))


def format_graphml(layout: Layout, folder: Path | None = None) -> str:
    """The text of a GraphML file that reads back as ``layout``. Paths start at ``folder``."""
    import networkx as nx

    graph = layout.to_networkx()
    settings = {key: graph.graph[key] for key in (*SETTINGS, "origin") if key in graph.graph}
    if layout.penalty:
        settings["penalty"] = str(layout.penalty)
    if layout.measured:
        ways = layout.measured
        settings["measured"] = [[e.start, e.end, e.time, e.length, e.one_way] for e in ways]
    if layout.hours:
        settings["hours"] = [period.plain() for period in layout.hours]
    if layout.battery:
        settings["battery"] = json.dumps(layout.battery.plain())
    settings |= map_paths(layout, folder)
    graph.graph.clear()
    graph.graph.update({k: json.dumps(v) if k in _LISTS else v for k, v in settings.items()})
    as_text = any(len(site.utility) > 1 for site in layout.sites)  # a key has one type
    for _, data in graph.nodes(data=True):
        del data["pos"]
        for key in data.keys() & _NODE_RECORDS:
            plain = [part.plain() for part in data[key]] if key == "hours" else data[key].plain()
            data[key] = json.dumps(plain)
        if as_text:
            data["utility"] = json.dumps(data["utility"])
    lines = nx.generate_graphml(graph)
    return "\n".join(['<?xml version="1.0" encoding="utf-8"?>', *lines, ""])
