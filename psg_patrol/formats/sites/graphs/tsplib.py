"""The instances of Reinelt's TSPLIB. One unit of their distances counts as a metre."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.floor.graphs import DRAWN_FRAME, on_a_circle
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.formats.sites.poses.records import read_number
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import NOT_NEGATIVE, POSITIVE, number, whole_number

MAX_MATRIX = 1100
"""Cities, if each pair of them needs an edge."""

_KINDS = ("EUC_2D", "CEIL_2D", "ATT", "GEO", "EXPLICIT")
_EARTH_KM, _PI = 6378.388, 3.141592
"""As TSPLIB defines them."""

_BY_ROWS = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
}
_TRIANGLES = _BY_ROWS | {  # one triangle by columns is the other by rows
    "UPPER_COL": _BY_ROWS["LOWER_ROW"],
    "LOWER_COL": _BY_ROWS["UPPER_ROW"],
    "UPPER_DIAG_COL": _BY_ROWS["LOWER_DIAG_ROW"],
    "LOWER_DIAG_COL": _BY_ROWS["UPPER_DIAG_ROW"],
}
Lines = list[tuple[int, str]]


def parse_tsplib(text: str, notes: Notes) -> Layout:
    """Each city is a site with utility 1, named by its number."""
    header, sections = _parts(text)
    kind = header.get("EDGE_WEIGHT_TYPE", "missing")
    if kind not in _KINDS:
        raise PatrolError(f"its EDGE_WEIGHT_TYPE is {kind}; only {listing(_KINDS)} are read")
    lines = sections.pop("NODE_COORD_SECTION", [])
    if kind == "EXPLICIT":
        lines = lines or sections.pop("DISPLAY_DATA_SECTION", [])
    sites = _cities(lines)
    count = whole_number("DIMENSION", header.get("DIMENSION", len(sites)), POSITIVE)
    if count != len(sites) and (sites or kind != "EXPLICIT"):
        raise PatrolError(f"has {len(sites)} cities, but DIMENSION is {count}; it may be cut short")
    weights = sections.pop("EDGE_WEIGHT_SECTION", []) if kind == "EXPLICIT" else []
    notes.skip(*sections)
    if kind == "ATT":
        notes.assume("the coordinates divided by the root of 10, as ATT's distances are")
        return Layout([Site(s.name, s.x / math.sqrt(10), s.y / math.sqrt(10)) for s in sites])
    if kind not in ("GEO", "EXPLICIT"):
        return Layout(sites)
    if count > MAX_MATRIX:
        raise PatrolError(f"has {count} cities, and the limit for {kind} is {MAX_MATRIX}")
    if kind == "GEO":
        notes.assume("each kilometre of GEO's distances as a metre")
        sites, distances = _on_the_globe(sites)
    else:
        distances = _matrix(weights, header.get("EDGE_WEIGHT_FORMAT", "missing"), count)
    if not sites:
        notes.assume("no coordinates, so the cities are drawn on a circle")
        sites = [Site(str(k), x, y) for k, (x, y) in enumerate(on_a_circle(count), 1)]
    return Layout(sites, _edges(sites, distances, notes), frame=DRAWN_FRAME)


def _parts(text: str) -> tuple[dict[str, str], dict[str, Lines]]:
    header: dict[str, str] = {}
    sections: dict[str, Lines] = defaultdict(list)
    section = ""
    for line_number, line in enumerate(text.split("\n"), 1):
        key, colon, value = (part.strip().upper() for part in line.partition(":"))
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            section = key
        elif not section or (colon and key[:1].isalpha()):
            header[key] = value
        elif key:
            sections[section].append((line_number, line))
            if len(sections[section]) > MAX_MATRIX**2:
                raise PatrolError(f"line {line_number}: {section} is too long")
    return header, sections


def _cities(lines: Lines) -> list[Site]:
    require_room(len(lines))
    sites = []
    for line_number, line in lines:
        with located(f"line {line_number}"):
            if len(words := line.split()) != 3:
                raise PatrolError("a city needs a number, x and y")
            sites.append(Site(words[0], read_number("x", words[1]), read_number("y", words[2])))
    return sites


def _on_the_globe(cities: list[Site]) -> tuple[list[Site], Floats]:
    """The cities as on a wall map, and their distances. 38.24 means 38 degrees and 24 minutes."""
    written = np.array([(city.x, city.y) for city in cities])
    degrees = np.trunc(written)
    lat, lon = (_PI * (degrees + 5 * (written - degrees) / 3) / 180).T
    across = np.cos(lon[:, None] - lon)
    apart, together = np.cos(lat[:, None] - lat), np.cos(lat[:, None] + lat)
    cosines = ((1 + across) * apart - (1 - across) * together) / 2
    distances = np.floor(_EARTH_KM * np.arccos(cosines.clip(-1, 1)) + 1)
    places = zip(cities, _EARTH_KM * np.cos(lat.mean()) * lon, _EARTH_KM * lat, strict=True)
    return [Site(city.name, round(x, 3), round(y, 3)) for city, x, y in places], distances


def _matrix(lines: Lines, form: str, count: int) -> Floats:
    if form == "FULL_MATRIX":
        rows, columns = np.indices((count, count)).reshape(2, -1)
    elif form in _TRIANGLES:
        indices, offset = _TRIANGLES[form]
        rows, columns = indices(count, offset)
    else:
        raise unknown("EDGE_WEIGHT_FORMAT", form, ["FULL_MATRIX", *_TRIANGLES])
    found = sum(len(line.split()) for _, line in lines)
    if found != len(rows):
        raise PatrolError(
            f"has {found} distances, but {form} needs {len(rows)} for {count} cities; "
            "it may be cut short"
        )
    weights: list[float] = []
    for line_number, line in lines:
        with located(f"line {line_number}"):
            weights += (number("a distance", word, NOT_NEGATIVE) for word in line.split())
    distances = np.zeros((count, count))
    distances[columns, rows] = weights
    distances[rows, columns] = weights
    return distances


def _edges(sites: list[Site], distances: Floats, notes: Notes) -> list[Edge]:
    """An edge for each pair, unless the way through other cities is shorter."""
    from scipy.sparse import csgraph

    np.fill_diagonal(distances, 0)
    shortest = csgraph.floyd_warshall(csgraph.csgraph_from_dense(distances, null_value=np.inf))
    direct = distances <= shortest * (1 + 1e-12)
    one_way = bool((distances != distances.T).any())
    if not direct.all():
        notes.assume(
            f"{np.count_nonzero(~direct)} of {direct.size - len(sites)} trips as going through "
            "other cities, which is shorter, so the fixed loop may beat the published optimum"
        )
    np.fill_diagonal(direct, False)
    return [
        Edge(sites[a].name, sites[b].name, length=distances[a, b], one_way=one_way)
        for a, b in np.argwhere(direct if one_way else np.triu(direct)).tolist()
    ]
