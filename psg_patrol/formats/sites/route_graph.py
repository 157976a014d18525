"""The GeoJSON graphs of nav2_route. Coordinates are metres, whatever ``crs`` says."""

from __future__ import annotations

import itertools
import math
from typing import Any

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.text.json_tree import items, member, parse_json
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import number, whole_number


def parse_route_graph(text: str) -> Layout:
    """Each point is a site with utility 1, named by its id, and each line a one-way edge."""
    sites, edges, frames = [], [], set()
    for k, feature in enumerate(items(parse_json(text), "features"), 1):
        with located(f"feature {k}"):
            geometry, properties = member(feature, "geometry"), member(feature, "properties")
            kind = member(geometry, "type")
            if kind == "Point":
                sites.append(Site(_id(properties, "id"), *_point(items(geometry, "coordinates"))))
                require_room(len(sites))
                frames.add(str(properties.get("frame", "map")))
            elif kind in ("LineString", "MultiLineString"):
                ends = _id(properties, "startid"), _id(properties, "endid")
                length = _bent_length(geometry.get("coordinates"), kind == "MultiLineString")
                if ends[0] != ends[1]:
                    edges.append(Edge(*ends, length=length, one_way=True))
    if len(frames) > 1:
        raise PatrolError(f"its points are in several frames: {listing(sorted(frames))}")
    return Layout(sites, edges or None, frame=frames.pop() if frames else "map")


def _id(properties: Any, key: str) -> str:
    return str(whole_number(key, member(properties, key)))


def _point(coordinates: Any) -> tuple[float, float]:
    if not isinstance(coordinates, list) or len(coordinates) < 2:
        raise PatrolError("a point's coordinates must be [x, y]")
    return number("x", coordinates[0]), number("y", coordinates[1])


def _bent_length(coordinates: Any, several: bool) -> float | None:
    """The length of a line with bends. A plain one runs straight between its sites."""
    lines = coordinates if several and isinstance(coordinates, list) else [coordinates]
    points = [_point(point) for line in lines if isinstance(line, list) for point in line]
    return sum(itertools.starmap(math.dist, itertools.pairwise(points))) if points[2:] else None
