"""Our own sites file."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from yaml import Node, SequenceNode

from psg_patrol.errors import PatrolError
from psg_patrol.formats.text import yaml_tree as tree
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import boolean, user_path

_SETTINGS = (
    "frame",
    "speed",
    "turn_time",
    "slot",
    "dwell",
    "penalty",
    "max_idle",
    "radius",
    "visit_radius",
)


def parse_sites_yaml(root: Node, folder: Path) -> tuple[Layout, Path | None, list[Path]]:
    """Read a layout, and the paths of its map and keep-out masks, which start at ``folder``."""
    keys = (*_SETTINGS, "origin", "map", "keepout", "sites", "edges", "measured")
    top = tree.mapping(root, "a sites file", keys)
    tree.require(root, top, "the file", "sites")
    sites: dict[str, Site] = {}
    for node in tree.sequence(top["sites"], "sites"):
        site = _site(node)
        if site.name in sites:
            with tree.at(node):
                raise PatrolError(f"duplicate site name '{site.name}'; rename one of the two")
        sites[site.name] = site
    fields: dict[str, Any] = {key: tree.text(top[key], key) for key in _SETTINGS if key in top}
    for key in {"edges", "measured"} & set(top):
        fields[key] = [_edge(node) for node in tree.sequence(top[key], key)]
    if "origin" in top:
        fields["origin"] = tree.numbers(top["origin"], "origin", (2,))

    def path(node: Node, what: str) -> Path:
        return folder / user_path(tree.text(node, what))

    masks = [top["keepout"]] if "keepout" in top else []
    masks = masks[0].value if masks and isinstance(masks[0], SequenceNode) else masks
    map_file = path(top["map"], "map") if "map" in top else None
    return Layout(list(sites.values()), **fields), map_file, [path(m, "keepout") for m in masks]


def _site(node: Node) -> Site:
    entries = tree.mapping(node, "a site", ("name", "x", "y", "yaw", "utility", "max_idle"))
    tree.require(node, entries, "this site", "name", "x", "y")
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
    tree.require(node, entries, "this edge", "from", "to")
    fields: dict[str, Any] = {key: tree.text(value, key) for key, value in entries.items()}
    with tree.at(node):
        one_way = boolean("one_way", fields.pop("one_way", False))
        return Edge(fields.pop("from"), fields.pop("to"), one_way=one_way, **fields)


def format_sites_yaml(layout: Layout, folder: Path | None = None) -> str:
    """The text of a sites file that reads back as ``layout``. Paths start at ``folder``, if any."""

    def entry(**fields: Any) -> dict[str, Any]:
        return {key: value for key, value in fields.items() if value not in (None, [])}

    def ways(edges: Sequence[Edge]) -> list[dict[str, Any]]:
        return [
            {"from": e.start, "to": e.end, **entry(time=e.time, length=e.length, one_way=e.one_way)}
            for e in edges
        ]

    top = entry(**{key: getattr(layout, key) for key in _SETTINGS})
    if not layout.turn_time:
        del top["turn_time"]
    if layout.penalty:
        top["penalty"] = str(layout.penalty)
    if layout.origin:
        top["origin"] = list(layout.origin)
    if layout.floor:
        files = layout.floor.files
        paths = [os.path.relpath(f, folder.resolve()) if folder else str(f) for f in files]
        top |= entry(map=paths[0], keepout=paths[1:])
    top["sites"] = [
        entry(name=s.name, x=s.x, y=s.y, yaw=s.yaw, utility=s.plain_utility, max_idle=s.max_idle)
        for s in layout.sites
    ]
    if layout.edges is not None:
        top["edges"] = ways(layout.edges)
    top |= entry(measured=ways(layout.measured))
    return yaml.safe_dump(
        top, default_flow_style=None, sort_keys=False, allow_unicode=True, width=200
    )
