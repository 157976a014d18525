"""GeoJSON that is no nav2_route graph: points, or one path, in longitude and latitude."""

from __future__ import annotations

import re
from typing import Any

from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.features import corners, feature, with_own_keys
from psg_patrol.formats.sites.graphs.route_graph import kind_of
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses.records import Collection, read_number
from psg_patrol.formats.text.json_tree import items, member
from psg_patrol.formats.text.plain_tree import Keys


def find_points(root: dict[str, Any], hints: Hints, notes: Notes) -> Collection:
    """The points of a tree of text, or else the corners of its one path."""
    hints.require_unset("group")
    points, paths = [], []
    for k, entry in enumerate(items(root, "features"), 1):
        with located(f"feature {k}"):
            geometry = member(entry, "geometry")
            kind = kind_of(geometry) if geometry else "a feature without geometry"
            if kind == "Point":
                data = entry.get("properties")
                data = data if isinstance(data, dict) else {}
                points.append((f"feature {k}", _pair(member(geometry, "coordinates")), data))
            elif kind == "LineString":
                paths.append((f"feature {k}", list(map(_pair, items(geometry, "coordinates")))))
            else:
                notes.skip(kind)
    require_room(len(points))
    if not points and (len(paths) != 1 or not paths[0][1]):
        raise PatrolError("has no points, and no single LineString whose corners could be sites")
    pairs = [pair for _, pair, _ in points] or paths[0][1]
    axes = _axes(pairs, str(root.get("crs", "")), hints, notes)
    places: list[dict[Keys, str]] = [{(axes[0],): a, (axes[1],): b} for a, b in pairs]
    if not points:
        return corners(paths[0][0], places, notes)
    notes.skip(*("LineString" for _ in paths))
    found = zip(points, places, strict=True)
    return with_own_keys([feature(at, place, data, notes) for (at, _, data), place in found], notes)


def _pair(coordinates: Any) -> list[str]:
    if not isinstance(coordinates, list) or len(coordinates) < 2:
        raise PatrolError("a point's coordinates must be [x, y]")
    for cell in coordinates[:2]:
        read_number("a coordinate", str(cell))
    return coordinates[:2]


def _axes(pairs: list[list[str]], crs: str, hints: Hints, notes: Notes) -> list[str]:
    """The standard has degrees, but robot teams also write metres."""
    if hints.in_order:
        if sorted(hints.in_order) not in (["x", "y"], ["lat", "lon"]):
            raise PatrolError("--waypoint-fields must be x,y or lon,lat for GeoJSON")
        return [f"{axis}_m" if axis in "xy" else axis for axis in hints.in_order]
    xs, ys = ([read_number("a coordinate", pair[k]) for pair in pairs] for k in (0, 1))
    if max(map(abs, xs)) <= 180 and max(map(abs, ys)) <= 90:
        if re.search("CRS84|4326", crs):
            return ["lon", "lat"]
        if max(max(xs) - min(xs), max(ys) - min(ys)) < 0.5:
            notes.assume("the coordinates as longitude and latitude (--waypoint-fields x,y)")
            return ["lon", "lat"]
    raise PatrolError(
        "its coordinates may be degrees, or metres in the robot's map; give --waypoint-fields "
        "lon,lat or --waypoint-fields x,y"
    )
