"""Our own sites file."""

from __future__ import annotations

from typing import Any

import yaml
from yaml import Node, SequenceNode

from psg_patrol.errors import PatrolError
from psg_patrol.formats import yaml_tree as tree
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import boolean

_SETTINGS = ("frame", "speed", "slot", "dwell", "penalty", "max_idle")


def parse_sites_yaml(text: str) -> Layout:
    """Read a layout from the text of a sites file."""
    root = tree.parse(text)
    top = tree.mapping(root, "a sites file", (*_SETTINGS, "sites", "edges", "map"))
    _require(root, top, "the file", "sites")
    if "map" in top:
        with tree.at(top["map"]):
            raise PatrolError("travel over a map is not supported; list the ways under 'edges'")
    sites: dict[str, Site] = {}
    for node in tree.sequence(top["sites"], "sites"):
        site = _site(node)
        if site.name in sites:
            with tree.at(node):
                raise PatrolError(f"duplicate site name '{site.name}'; rename one of the two")
        sites[site.name] = site
    edges = (
        [_edge(node) for node in tree.sequence(top["edges"], "edges")] if "edges" in top else None
    )
    settings: dict[str, Any] = {key: tree.text(top[key], key) for key in _SETTINGS if key in top}
    return Layout(list(sites.values()), edges, **settings)


def _require(node: Node, entries: dict[str, Node], what: str, *keys: str) -> None:
    for key in keys:
        if key not in entries:
            with tree.at(node):
                raise PatrolError(f"{what} has no '{key}'; add it")


def _site(node: Node) -> Site:
    entries = tree.mapping(node, "a site", ("name", "x", "y", "yaw", "utility", "max_idle"))
    _require(node, entries, "this site", "name", "x", "y")
    fields: dict[str, Any] = {
        key: [tree.text(term, "a coefficient") for term in value.value]
        if key == "utility" and isinstance(value, SequenceNode)
        else tree.text(value, key)
        for key, value in entries.items()
    }
    with tree.at(node):
        return Site(**fields)


def _edge(node: Node) -> Edge:
    entries = tree.mapping(node, "an edge", ("from", "to", "time", "length", "one_way"))
    _require(node, entries, "this edge", "from", "to")
    fields: dict[str, Any] = {key: tree.text(value, key) for key, value in entries.items()}
    with tree.at(node):
        one_way = boolean("one_way", fields.pop("one_way", False))
        return Edge(fields.pop("from"), fields.pop("to"), one_way=one_way, **fields)


def format_sites_yaml(layout: Layout) -> str:
    """The text of a sites file that reads back as ``layout``."""

    def entry(**fields: Any) -> dict[str, Any]:
        return {key: value for key, value in fields.items() if value is not None}

    top = entry(**{key: getattr(layout, key) for key in _SETTINGS})
    if layout.penalty:
        top["penalty"] = str(layout.penalty)
    top["sites"] = [
        entry(name=s.name, x=s.x, y=s.y, yaw=s.yaw, utility=s.plain_utility, max_idle=s.max_idle)
        for s in layout.sites
    ]
    if layout.edges is not None:
        top["edges"] = [
            {"from": e.start, "to": e.end, **entry(time=e.time, length=e.length, one_way=e.one_way)}
            for e in layout.edges
        ]
    return yaml.safe_dump(
        top, default_flow_style=None, sort_keys=False, allow_unicode=True, width=200
    )
