"""Waypoint files as Nav2's RViz panel saves them, and as teams write them by hand."""

from __future__ import annotations

import logging
from dataclasses import replace

from yaml import MappingNode, Node, ScalarNode, SequenceNode

from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.floor.poses import yaw_of
from psg_patrol.formats.sites.geodesy import checked_degrees, projected
from psg_patrol.formats.text import yaml_tree as tree
from psg_patrol.game import Layout, Site

_LOG = logging.getLogger(__name__)
_KEYS = ("name", "pose", "position", "orientation", "x", "y", "yaw", "latitude", "longitude")


def has_waypoints(root: Node) -> bool:
    """Whether the file is one of these, and not a sites file."""
    top = _unwrapped(root)
    return "sites" not in top and ("waypoints" in top or _parameters(root) is not None)


def parse_waypoints(root: Node) -> Layout:
    """Read a layout in which every waypoint is a site with utility 1."""
    top = _unwrapped(root)
    if "waypoints" not in top:
        entries = [(key, node) for key, node in top.items() if _is_point(node)]
        used = {key for key, _ in entries}
    elif isinstance(top["waypoints"], MappingNode):
        entries, used = list(tree.mapping(top["waypoints"], "waypoints").items()), {"waypoints"}
    else:
        nodes = tree.sequence(top["waypoints"], "waypoints")
        entries, used = [(f"waypoint{k}", node) for k, node in enumerate(nodes)], {"waypoints"}
    if not entries:
        raise PatrolError("holds no waypoints; expected 'sites', 'waypoints', or 'name: [x, y]'")
    found = [_waypoint(name, node) for name, node in entries]
    if len({in_degrees for _, in_degrees in found}) > 1:
        raise PatrolError("some waypoints have x and y, and others latitude and longitude")
    layout = Layout([site for site, _ in found])
    for key in {"frame_id", "frame"} & set(top):
        layout = replace(layout, frame=tree.text(top[key], key))
    if "patrol_sequence" in top:
        layout = _only_guarding(layout, top["patrol_sequence"])
    if unused := [key for key in top if key not in {*used, "frame_id", "frame", "patrol_sequence"}]:
        _LOG.warning("only the waypoints were read, and not %s", listing(unused, most=5))
    return projected(layout) if found[0][1] else layout


def _parameters(root: Node) -> Node | None:
    """The parameters of the one node in a ROS parameter file."""
    nodes = list(tree.mapping(root, "a sites file").values())
    if len(nodes) != 1 or not isinstance(nodes[0], MappingNode):
        return None
    return tree.mapping(nodes[0], "a node").get("ros__parameters")


def _unwrapped(root: Node) -> dict[str, Node]:
    entries = tree.mapping(_parameters(root) or root, "a sites file")
    known = ("sites", "waypoints")
    return {key.lower() if key.lower() in known else key: node for key, node in entries.items()}


def _is_point(node: Node) -> bool:
    return isinstance(node, SequenceNode) and all(
        isinstance(item, ScalarNode) and item.value.strip("+-.")[:1].isdigit()
        for item in node.value
    )


def _waypoint(name: str, node: Node) -> tuple[Site, bool]:
    """The site, and whether its x and y hold latitude and longitude."""
    fields = _flattened(node) if isinstance(node, MappingNode) else {"position": node}
    in_degrees = "latitude" in fields or "longitude" in fields
    if "position" in fields:
        x, y, *_ = tree.numbers(fields["position"], "a position", (2, 3))
    else:
        axes = ("latitude", "longitude") if in_degrees else ("x", "y")
        tree.require(node, fields, "this waypoint", *axes)
        x, y = (tree.number(fields[axis], axis) for axis in axes)
    yaw = tree.number(fields["yaw"], "yaw") if "yaw" in fields else None
    if "orientation" in fields:
        yaw = _yaw(fields["orientation"])
    name = tree.text(fields["name"], "name") if "name" in fields else name
    with tree.at(node):
        if in_degrees:
            checked_degrees(x, y)
        return Site(name, x, y, yaw=yaw), in_degrees


def _flattened(node: Node) -> dict[str, Node]:
    """A waypoint's fields, with those under ``pose`` and ``position`` brought up."""
    fields = tree.mapping(node, "a waypoint", _KEYS, others=True)
    for key in ("pose", "position"):
        if isinstance(fields.get(key), MappingNode):
            fields |= tree.mapping(fields.pop(key), key, _KEYS, others=True)
        elif key in fields:
            fields["position"] = fields.pop(key)
    return fields


def _yaw(node: Node) -> float:
    """A list has w first, as the RViz panel writes it."""
    if isinstance(node, SequenceNode):
        return yaw_of(*tree.numbers(node, "orientation", (4,)))
    parts = tree.mapping(node, "orientation", tuple("wxyz"))
    return yaw_of(*(tree.number(parts[key], key) if key in parts else 0.0 for key in "wxyz"))


def _only_guarding(layout: Layout, sequence: Node) -> Layout:
    """A waypoint that the file's own patrol leaves out, such as a charger, has nothing to lose."""
    guarded = {tree.text(node, "a name") for node in tree.sequence(sequence, "patrol_sequence")}
    names = [site.name for site in layout.sites]
    for name in sorted(guarded - set(names)):
        with located("patrol_sequence"):
            raise unknown("waypoint", name, names)
    if others := [name for name in names if name not in guarded]:
        _LOG.warning("utility 0 for what is not in patrol_sequence: %s", listing(others))
    sites = [replace(site, utility=[float(site.name in guarded)]) for site in layout.sites]
    return replace(layout, sites=sites)
