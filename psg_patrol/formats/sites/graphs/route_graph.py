"""The GeoJSON graphs of nav2_route. Their ``crs`` says nothing about their coordinates."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites import geodesy
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses.rows import look_like_degrees
from psg_patrol.formats.text.json_tree import items, member
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import choice, number, whole_number

_KINDS = (
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
)


def kind_of(geometry: Any) -> str:
    """The geometry's type. A misspelt one would lose a site."""
    return choice("type of geometry", member(geometry, "type"), _KINDS)


def is_route_graph(root: dict[str, Any]) -> bool:
    """Whether the lines join numbered points, or there are only such points, in metres."""
    points = []
    for k, feature in enumerate(items(root, "features"), 1):
        with located(f"feature {k}"):
            geometry, properties = member(feature, "geometry"), member(feature, "properties")
            properties = properties if isinstance(properties, dict) else {}
            if "startid" in properties or "endid" in properties:
                return True
            if geometry and kind_of(geometry) == "Point":
                is_numbered = str(properties.get("id")).replace(".", "", 1).isdigit()
                points.append(_point(items(geometry, "coordinates")) if is_numbered else None)
    numbered = [point for point in points if point]
    return len(numbered) == len(points) > 0 and not look_like_degrees(numbered, spread=0.5)


def parse_route_graph(root: dict[str, Any], hints: Hints, notes: Notes) -> Layout:
    """Each point is a site with utility 1, named by its id, and each line a one-way edge."""
    sites, edges, frames = [], [], set()
    for k, feature in enumerate(items(root, "features"), 1):
        with located(f"feature {k}"):
            geometry, properties = member(feature, "geometry"), member(feature, "properties")
            kind = kind_of(geometry)
            if kind == "Point":
                sites.append(Site(_id(properties, "id"), *_point(items(geometry, "coordinates"))))
                require_room(len(sites))
                notes.skip(*(key for key in properties if key not in ("id", "frame")))
                frames.add(str(properties.get("frame", "map")))
            elif kind in ("LineString", "MultiLineString"):
                ends = _id(properties, "startid"), _id(properties, "endid")
                length = _bent_length(geometry.get("coordinates"))
                notes.skip(*(key for key in properties if key not in ("id", "startid", "endid")))
                if ends[0] != ends[1]:
                    edges.append(Edge(*ends, length=length, one_way=True))
            else:
                notes.skip(kind)
    if len(frames) > 1:
        raise PatrolError(f"its points are in several frames: {listing(sorted(frames))}")
    layout = Layout(sites, edges or None, frame=frames.pop() if frames else "map")
    if hints.fields and hints.in_order not in (["x", "y"], ["lon", "lat"]):
        raise PatrolError("--waypoint-fields must be x,y or lon,lat for a route graph")
    if not hints.fields and look_like_degrees([(site.x, site.y) for site in sites]):
        notes.assume("the coordinates as longitude and latitude (--waypoint-fields x,y)")
    elif hints.in_order != ["lon", "lat"]:
        return layout
    if any(edge.length for edge in edges):
        notes.assume("each line as straight")
    for site in sites:
        geodesy.checked_degrees(site.y, site.x)
    sites = [replace(site, x=site.y, y=site.x) for site in sites]
    return geodesy.projected(Layout(sites, [replace(e, length=None) for e in edges] or None))


def _id(properties: Any, key: str) -> str:
    return str(whole_number(key, member(properties, key)))


def _point(coordinates: Any) -> tuple[float, float]:
    if not isinstance(coordinates, list) or len(coordinates) < 2:
        raise PatrolError("a point's coordinates must be [x, y]")
    return number("x", coordinates[0]), number("y", coordinates[1])


def _points(coordinates: Any) -> Iterator[tuple[float, float]]:
    """The points at any depth. Nav2 reads none, so its graphs nest them as they like."""
    if isinstance(coordinates, list) and coordinates:
        if isinstance(coordinates[0], list):
            yield from itertools.chain.from_iterable(map(_points, coordinates))
        else:
            yield _point(coordinates)


def _bent_length(coordinates: Any) -> float | None:
    """The length of a line with bends. A plain one runs straight between its sites."""
    points = list(_points(coordinates))
    return sum(itertools.starmap(math.dist, itertools.pairwise(points))) if points[2:] else None
