"""Our own sites file."""

from __future__ import annotations

import difflib
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from yaml import MappingNode, Node, SequenceNode

from psg_patrol.errors import PatrolError
from psg_patrol.floor.battery import Dock
from psg_patrol.floor.hours import patrol_hours, site_hours
from psg_patrol.formats.sites import geodesy
from psg_patrol.formats.sites.datum import Datum, placed
from psg_patrol.formats.sites.hints import AUTO, Notes
from psg_patrol.formats.sites.poses.angles import FULL_TURN, in_radians
from psg_patrol.formats.sites.shift_keys import read_battery, read_hours, read_task
from psg_patrol.formats.text import yaml_tree as tree
from psg_patrol.formats.text.numerals import plain_minus
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import boolean, user_path

SETTINGS = (
    "frame",
    "speed",
    "turn_time",
    "slot",
    "dwell",
    "penalty",
    "max_idle",
    "break_in",
    "radius",
    "visit_radius",
    "timezone",
)
_KEYS = (*SETTINGS, "datum", "origin", "map", "keepout", "sites", "edges", "measured")
_SHIFT_KEYS = ("docks", "battery", "hours")
_ONLY_OURS = {"turn_time", "slot", "penalty", "max_idle", "visit_radius", "keepout", "measured"}
_PLANE, _GLOBE = ("x", "y"), ("latitude", "longitude")
_POSE_KEYS = ("name", *_PLANE, "yaw", *_GLOBE)
_SITE_KEYS = (*_POSE_KEYS, "utility", "max_idle", "dwell", "break_in", "task", "hours")
_DOCK_KEYS = ("dock_id", "dock_type")


def is_sites_file(root: Node) -> bool:
    """Whether a file is ours, or is meant to be: a slip in it must not pass for waypoints."""
    if not isinstance(root, MappingNode):
        return False
    top = {key.lower(): node for key, node in tree.mapping(root, "a sites file").items()}
    if "sites" in top or "waypoints" in top:
        return "sites" in top
    lists = [
        key
        for key, node in top.items()
        if isinstance(node, SequenceNode) and any(isinstance(n, MappingNode) for n in node.value)
    ]
    is_misspelt = bool(difflib.get_close_matches("sites", lists, cutoff=0.75))
    return is_misspelt or not _ONLY_OURS.isdisjoint(top) or top.keys() <= set(_KEYS)


def parse_sites_yaml(
    root: Node,
    folder: Path,
    datum: Datum | None = None,
    yaw_unit: str = AUTO,
    notes: Notes | None = None,
) -> tuple[Layout, Path | None, list[Path]]:
    """Read a layout, and the paths of its map and keep-out masks, which start at ``folder``.

    A ``datum`` that is given takes the place of the file's.
    """
    notes = notes or Notes()
    top = tree.mapping(root, "a sites file", (*_KEYS, *_SHIFT_KEYS))
    tree.require(root, top, "the file", "sites")
    sites: dict[str, Site] = {}
    on_earth = []
    listed = [
        (key, n) for key in ("sites", "docks") if key in top for n in tree.sequence(top[key], key)
    ]
    for kind, node in listed:
        site, in_degrees = _site(node, is_dock=kind == "docks")
        if site.yaw is not None:
            if yaw_unit == AUTO and abs(site.yaw) > 2 * FULL_TURN:
                notes.assume("yaw as radians, though it looks like degrees (--yaw-unit deg)")
            site = replace(site, yaw=in_radians(site.yaw, yaw_unit))
        if in_degrees:
            on_earth.append(site)
        if site.name in sites:
            with tree.at(node):
                raise PatrolError(f"duplicate site name '{site.name}'; rename one of the two")
        sites[site.name] = site
    fields: dict[str, Any] = {key: tree.text(top[key], key) for key in SETTINGS if key in top}
    for key in {"edges", "measured"} & set(top):
        fields[key] = [_edge(node) for node in tree.sequence(top[key], key)]
    if "battery" in top:
        fields["battery"] = read_battery(top["battery"])
    if "hours" in top:
        fields["hours"] = read_hours(top["hours"], patrol_hours)
    if "origin" in top:
        fields["origin"] = tree.numbers(top["origin"], "origin", (2,))
        fields.setdefault("frame", geodesy.PLANE_FRAME)
    own_datum = _datum(top["datum"]) if "datum" in top else None
    layout = Layout(list(sites.values()), **fields)
    if on_earth:
        layout = _in_metres(layout, on_earth, datum or own_datum)
    else:
        layout = placed(layout, datum or own_datum, notes)

    def path(node: Node, what: str) -> Path:
        return folder / user_path(tree.text(node, what))

    masks = [top["keepout"]] if "keepout" in top else []
    masks = masks[0].value if masks and isinstance(masks[0], SequenceNode) else masks
    map_file = path(top["map"], "map") if "map" in top else None
    return layout, map_file, [path(mask, "keepout") for mask in masks]


def _datum(node: Node) -> Datum:
    is_list = isinstance(node, SequenceNode)
    value = tree.numbers(node, "datum", (2, 3)) if is_list else tree.text(node, "datum")
    with tree.at(node):
        return Datum.parse(value)


def _in_metres(layout: Layout, on_earth: list[Site], datum: Datum | None) -> Layout:
    """Place the sites whose x and y hold latitude and longitude."""
    if layout.origin:
        raise PatrolError("an origin is for sites with x and y; remove it, or make it the datum")
    if datum is None:
        if len(on_earth) < len(layout.sites):
            raise PatrolError(
                "some sites have x and y, and others latitude and longitude; give the datum"
            )
        return geodesy.projected(layout)
    degrees = np.array([(site.x, site.y) for site in on_earth])
    moved = {site.name: site for site in datum.moved(on_earth, degrees)}
    frame = "map" if layout.frame == geodesy.PLANE_FRAME else layout.frame
    return replace(layout, sites=[moved.get(s.name, s) for s in layout.sites], frame=frame)


def _site(node: Node, is_dock: bool) -> tuple[Site, bool]:
    """The site, and whether its x and y hold latitude and longitude."""
    kind, keys = ("dock", (*_POSE_KEYS, *_DOCK_KEYS)) if is_dock else ("site", _SITE_KEYS)
    entries = tree.mapping(node, f"a {kind}", keys)
    in_degrees = not entries.keys().isdisjoint(_GLOBE)
    tree.require(node, entries, f"this {kind}", "name", *(_GLOBE if in_degrees else _PLANE))
    name = tree.text(entries.pop("name"), "name")
    fields = {key: _site_value(key, value) for key, value in entries.items()}
    with tree.at(node):
        if is_dock:
            fields["dock"] = Dock(*(fields.pop(key, "") for key in _DOCK_KEYS))
        if in_degrees:
            if not fields.keys().isdisjoint(_PLANE):
                raise PatrolError(f"give this {kind} x and y, or latitude and longitude, not both")
            fields["x"], fields["y"] = (fields.pop(axis) for axis in _GLOBE)
            geodesy.checked_degrees(fields["x"], fields["y"])
        return Site(name, **fields), in_degrees


def _site_value(key: str, node: Node) -> Any:
    if key == "task":
        return read_task(node)
    if key == "hours":
        return read_hours(node, site_hours)
    if key == "utility" and isinstance(node, SequenceNode):
        return [plain_minus(tree.text(term, "a coefficient")) for term in node.value]
    return tree.text(node, key) if key in _DOCK_KEYS else plain_minus(tree.text(node, key))


def _edge(node: Node) -> Edge:
    entries = tree.mapping(node, "an edge", ("from", "to", "time", "length", "one_way"))
    tree.require(node, entries, "this edge", "from", "to")
    fields: dict[str, Any] = {key: tree.text(value, key) for key, value in entries.items()}
    with tree.at(node):
        one_way = boolean("one_way", fields.pop("one_way", False))
        return Edge(fields.pop("from"), fields.pop("to"), one_way=one_way, **fields)


def map_paths(layout: Layout, folder: Path | None) -> dict[str, Any]:
    """The entries ``map`` and ``keepout``, if there are such files. Paths start at ``folder``."""
    files = layout.floor.files if layout.floor else ()
    paths = [os.path.relpath(file, folder.resolve()) if folder else str(file) for file in files]
    return ({"map": paths[0]} if paths else {}) | ({"keepout": paths[1:]} if paths[1:] else {})


def format_sites_yaml(layout: Layout, folder: Path | None = None) -> str:
    """The text of a sites file that reads back as ``layout``. Paths start at ``folder``, if any."""

    def entry(**fields: Any) -> dict[str, Any]:
        return {key: value for key, value in fields.items() if value not in (None, [])}

    def ways(edges: Sequence[Edge]) -> list[dict[str, Any]]:
        return [
            {"from": e.start, "to": e.end, **entry(time=e.time, length=e.length, one_way=e.one_way)}
            for e in edges
        ]

    top = entry(**{key: getattr(layout, key) for key in SETTINGS})
    if not layout.turn_time:
        del top["turn_time"]
    if layout.penalty:
        top["penalty"] = str(layout.penalty)
    if layout.origin:
        top["origin"] = list(layout.origin)
    top |= map_paths(layout, folder)
    top["sites"] = [
        entry(name=s.name, x=s.x, y=s.y, yaw=s.yaw, utility=s.plain_utility, max_idle=s.max_idle)
        | entry(dwell=s.dwell, break_in=s.break_in, task=s.task and s.task.plain())
        | entry(hours=[period.plain() for period in s.hours])
        for s in layout.sites
        if not s.dock
    ]
    docks = [
        entry(name=s.name, x=s.x, y=s.y, yaw=s.yaw) | s.dock.plain() for s in layout.sites if s.dock
    ]
    top |= entry(docks=docks, battery=layout.battery and layout.battery.plain())
    top |= entry(hours=[period.plain() for period in layout.hours])
    if layout.edges is not None:
        top["edges"] = ways(layout.edges)
    top |= entry(measured=ways(layout.measured))
    return yaml.safe_dump(
        top, default_flow_style=None, sort_keys=False, allow_unicode=True, width=200
    )
