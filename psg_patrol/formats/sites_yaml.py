"""Our own sites file."""

from __future__ import annotations

from typing import Any

from yaml import Node, SequenceNode

from psg_patrol.errors import PatrolError
from psg_patrol.formats import yaml_tree as tree
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import boolean

_SETTINGS = ("frame", "speed", "slot", "dwell", "penalty")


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
    entries = tree.mapping(node, "a site", ("name", "x", "y", "yaw", "utility"))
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
