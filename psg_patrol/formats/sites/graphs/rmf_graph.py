"""The navigation graphs of Open-RMF, as its ``building_map_generator nav`` writes them."""

from __future__ import annotations

from collections import Counter
from typing import Any

from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses.floors import chosen_floor
from psg_patrol.formats.sites.poses.records import read_number
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import Range, whole_number


def is_rmf_graph(root: Any) -> bool:
    """Whether a tree has levels with vertices."""
    levels = root.get("levels") if isinstance(root, dict) else None
    return isinstance(levels, dict) and any(
        isinstance(level, dict) and "vertices" in level for level in levels.values()
    )


def parse_rmf_graph(root: dict[str, Any], hints: Hints, notes: Notes) -> Layout:
    """Each vertex of one level is a site with utility 1, and each lane a one-way edge."""
    hints.require_unset("fields")
    levels = {k: v for k, v in root["levels"].items() if isinstance(v, dict) and v.get("vertices")}
    if not levels:
        raise PatrolError("none of its levels has a vertex")
    for level in levels.values():
        if not level.keys().isdisjoint(("drawing", "measurements", "walls", "floors")):
            raise PatrolError(
                "is a building for RMF's traffic editor, which is measured in pixels; give one of "
                "the graphs that 'building_map_generator nav' makes of it"
            )
    level = levels[chosen_floor(levels, hints.floor)]
    notes.skip(*(key for key in root if key not in ("levels", "building_name") and root[key]))
    notes.skip(*(key for key in level if key not in ("vertices", "lanes")))
    vertices = _rows(level, "vertices", "[x, y, {name: ...}]", notes)
    require_room(len(vertices))
    names = Counter(str(row[2].get("name", "")) for _, row in vertices)
    sites = []
    for k, (place, (x, y, details)) in enumerate(vertices):
        name = str(details.get("name", ""))
        if name and names[name] > 1:
            notes.assume(f"the vertices called '{name}' with their numbers added")
        with located(place):
            name = name if name and names[name] == 1 else f"{name or 'vertex'}{k}"
            sites.append(Site(name, read_number("x", x), read_number("y", y)))
    edges = []
    for place, (*ends, _) in _rows(level, "lanes", "[from, to, {...}]", notes):
        with located(place):
            a, b = (whole_number("a vertex", end, Range(0, len(sites) - 1)) for end in ends)
        if a != b:
            edges.append(Edge(sites[a].name, sites[b].name, one_way=True))
    if not edges:
        notes.assume("straight lines between all vertices, since there are no lanes")
    return Layout(sites, edges or None)


def _rows(level: dict[str, Any], key: str, form: str, notes: Notes) -> list[tuple[str, list[Any]]]:
    rows = level.get(key) or []
    if not isinstance(rows, list):
        raise PatrolError(f"'{key}' must be a list")
    found = []
    for k, row in enumerate(rows, 1):
        place = f"line {row.line}" if getattr(row, "line", 0) else f"entry {k} of {key}"
        kinds = [type(item) is str for item in row] if isinstance(row, list) else []
        if kinds == [True, True]:
            row = [*row, {}]
        elif kinds != [True, True, False] or not isinstance(row[2], dict):
            raise PatrolError(f"{place}: each of the {key} of a navigation graph must be {form}")
        notes.skip(*(detail for detail in row[2] if detail != "name"))
        found.append((place, row))
    return found
