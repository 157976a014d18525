"""Incident records, grouped into sites by area or by grid cell."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.floor.sites import name_key
from psg_patrol.formats.sites import geodesy
from psg_patrol.formats.sites.place_table import PlaceTable
from psg_patrol.game import Layout, Site

_AREA_WORDS = ("neighbou?rhood", "area", "zone", "district", "precinct")
_CATEGORY_WORDS = ("category", "type")


@dataclass(frozen=True)
class Grouping:
    """How records become sites.

    Attributes:
        area_column: the column to group by. With neither it nor ``cell``, one is looked for.
        cell: the side of a grid cell to group by, in metres.
        weights: what an incident of each category counts for. If empty, each counts for 1.
        reach: rows farther than this from the middle of the rest are dropped, in metres.
    """

    area_column: str = ""
    cell: float | None = None
    category_column: str = ""
    weights: dict[str, float] = field(default_factory=dict)
    reach: float = 100_000.0


@dataclass(frozen=True)
class Imported:
    """The sites, how they were grouped, the rows used, and the lines dropped for each reason."""

    layout: Layout
    grouped_by: str
    used: int
    dropped: dict[str, list[int]]


def lists_incidents(text: str) -> bool:
    """Whether a table has a column of areas, and none with a site's name or utility."""
    try:
        keys = PlaceTable(text).keys
    except PatrolError:  # it may still hold waypoints, and their reader says what is wrong
        return False
    areas = re.compile(f"(^|_)({'|'.join(_AREA_WORDS)})(_|$)")
    return any(map(areas.search, keys)) and not {"name", "utility"} & set(keys)


def parse_incidents(text: str, grouping: Grouping) -> Imported:
    """Make a site at the mean position of each group, with its weighted count as utility."""
    table = PlaceTable(text)
    area = None if grouping.cell else _find(table, grouping.area_column, _AREA_WORDS, "area")
    category = None
    if grouping.weights or grouping.category_column:
        category = _find(table, grouping.category_column, _CATEGORY_WORDS, "category")
    dropped: dict[str, list[int]] = defaultdict(list)
    rows, places = [], []
    for line, cells in table.rows():
        if (place := _place(table, cells, line)) is None:
            dropped["no position"].append(line)
        else:
            rows.append((line, cells))
            places.append(place)
    if not rows:
        raise PatrolError("no row has a position")
    points, origin = np.array(places), None
    in_space = geodesy.earth_points(points) if table.in_degrees else points
    near = geodesy.reach_from_median(in_space) <= grouping.reach
    if table.in_degrees and near.any():  # the origin must not depend on the categories chosen
        points[near], origin = geodesy.east_and_north(points[near])
    kinds = ["" if category is None else _key(cells[category]) for _, cells in rows]
    weights = _weights(grouping, kinds)

    groups: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    spellings: dict[str, str] = {}
    for (line, cells), (x, y), is_near, weight in zip(rows, points, near, weights, strict=True):
        name = _cell_name(x, y, grouping.cell or 1) if area is None else cells[area].strip()
        if not is_near:
            dropped[f"over {grouping.reach / 1000:g} km from the rest"].append(line)
        elif not name:
            dropped["no area"].append(line)
        elif not weight:
            dropped["another category"].append(line)
        else:
            groups[spellings.setdefault(_key(name), name)].append((x, y, weight))
    if not groups:
        raise PatrolError(f"every row was dropped: {listing(dropped)}")
    sites = []
    for name, members in sorted(groups.items()):
        x, y, _ = np.mean(members, axis=0).round(2)
        sites.append(Site(name, x, y, [sum(weight for *_, weight in members)]))
    grouped_by = f"cells of {grouping.cell:g} m" if area is None else table.titles[area]
    layout = Layout(sites, frame=geodesy.PLANE_FRAME if table.in_degrees else "map", origin=origin)
    return Imported(layout, grouped_by, sum(map(len, groups.values())), dict(dropped))


def _key(label: str) -> str:
    """Areas and categories are the same whatever their case."""
    return name_key(label.strip().casefold())


def _find(table: PlaceTable, asked: str, words: tuple[str, ...], what: str) -> int:
    found = table.named_column(asked, what) if asked else None
    for word in words:
        if found is None:
            found = table.column(re.compile(f"(^|_){word}(_|$)").search, what)
    if found is None:
        raise PatrolError(f"found no {what} column; name one of {listing(table.titles)}")
    return found


def _place(table: PlaceTable, cells: list[str], line: int) -> tuple[float, float] | None:
    """The row's position. Exports mark a missing one with a blank, a word, or 0, 0 degrees."""
    if not all(re.search(r"\d", cells[k]) and "#" not in cells[k] for k in table.places):
        return None
    with located(f"line {line}"):
        place = table.place(cells)
    return None if table.in_degrees and place == (0, 0) else place


def _weights(grouping: Grouping, kinds: list[str]) -> list[float]:
    if not grouping.weights:
        return [1.0] * len(kinds)
    weights = {_key(name): weight for name, weight in grouping.weights.items()}
    present = Counter(kinds)
    for name in weights:
        if name not in present:
            raise unknown("category", name, (kind for kind, _ in present.most_common()))
    return [weights.get(kind, 0.0) for kind in kinds]


def _cell_name(x: float, y: float, side: float) -> str:
    return f"cell_{int(x // side)}_{int(y // side)}"
