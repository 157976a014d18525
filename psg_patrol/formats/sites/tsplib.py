"""The instances of Reinelt's TSPLIB that are points on a plane."""

from __future__ import annotations

from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.sites import require_room
from psg_patrol.game import Layout, Site
from psg_patrol.values import POSITIVE, number, whole_number

_PLANAR = ("EUC_2D", "CEIL_2D")


def parse_tsplib(text: str) -> Layout:
    """Each city is a site with utility 1, named by its number. A unit counts as a metre."""
    header: dict[str, str] = {}
    sites: list[Site] = []
    section = ""
    for line_number, line in enumerate(text.split("\n"), 1):
        key, _, value = (part.strip().upper() for part in line.partition(":"))
        if key == "EOF":
            break
        if key.endswith("_SECTION"):
            section = key
        elif not section:
            header[key] = value
        elif section == "NODE_COORD_SECTION" and key and header.get("EDGE_WEIGHT_TYPE") in _PLANAR:
            with located(f"line {line_number}"):
                if len(words := line.split()) != 3:
                    raise PatrolError("a city needs a number, x and y")
                sites.append(Site(words[0], number("x", words[1]), number("y", words[2])))
                require_room(len(sites))
    kind = header.get("EDGE_WEIGHT_TYPE", "missing")
    if kind not in _PLANAR:
        raise PatrolError(f"its EDGE_WEIGHT_TYPE is {kind}; only {' and '.join(_PLANAR)} are read")
    count = whole_number("DIMENSION", header.get("DIMENSION", len(sites)), POSITIVE)
    if count != len(sites):
        raise PatrolError(f"has {len(sites)} cities, but DIMENSION is {count}; it may be cut short")
    return Layout(sites)
