"""Sites in a CSV file, with x and y in metres or with latitude and longitude."""

from __future__ import annotations

import difflib
import logging
import re
from dataclasses import replace

import numpy as np

from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.formats.geodesy import east_and_north
from psg_patrol.formats.table import Table, column_key
from psg_patrol.game import Layout, Site
from psg_patrol.values import Range, number

_AXES = {
    "x": re.compile(r"x(_?[(\[]m[)\]]|_m)?").fullmatch,
    "y": re.compile(r"y(_?[(\[]m[)\]]|_m)?").fullmatch,
    "latitude": re.compile(r"(^|\W|_)lat(itude)?($|\W|_)").search,
    "longitude": re.compile(r"(^|\W|_)(lon|lng|long|longitude)($|\W|_)").search,
}
_PLANE, _GLOBE = ("x", "y"), ("latitude", "longitude")


def _has(keys: list[str], axes: tuple[str, str]) -> bool:
    return len(keys) > 1 and all(any(map(_AXES[axis], keys)) for axis in axes)


def parse_sites_csv(text: str, utility_column: str = "", name_column: str = "") -> Layout:
    """Read a layout. Names come from ``name``, else from the first column with no other use."""
    table = Table(
        text,
        lambda keys: _has(keys, _PLANE) or _has(keys, _GLOBE),
        "the columns x and y, or latitude and longitude",
    )
    axes = _PLANE if _has(table.keys, _PLANE) else _GLOBE
    places = [table.column(_AXES[axis], axis) or 0 for axis in axes]
    utility = _column(table, utility_column, "utility")
    yaw = _column(table, "", "yaw")
    name = _column(table, name_column, "name")
    spare = [
        k for k, key in enumerate(table.keys) if key and k not in (*places, utility, yaw, name)
    ]
    if name is None and spare and spare[0] < min(places):
        name = spare.pop(0)
    if utility is None:
        _mention_spare_columns([table.titles[k] for k in spare])

    sites: dict[str, Site] = {}
    for line, cells in table.rows():
        with located(f"line {line}"):
            x, y = (table.number(axis, cells[k]) for axis, k in zip(axes, places, strict=True))
            if axes == _GLOBE:
                number("latitude", x, Range(-90, 90))
                number("longitude", y, Range(-180, 360))
            site = Site(
                name=str(len(sites)) if name is None else cells[name],
                x=x,
                y=y,
                utility=[1] if utility is None else _utility(table, cells[utility]),
                yaw=table.number("yaw", cells[yaw]) if yaw is not None and cells[yaw] else None,
            )
            if site.name in sites:
                raise PatrolError(f"duplicate site name '{site.name}'; rename one of the two")
            if "total" in site.name.lower() and _is_total(site, list(sites.values())):
                raise PatrolError(f"'{site.name}' adds up the rows above it; remove that row")
            sites[site.name] = site
    layout = Layout(list(sites.values()))
    return layout if axes == _PLANE else _projected(layout)


def _is_total(site: Site, above: list[Site]) -> bool:
    sums = sum(other.x for other in above), sum(other.y for other in above)
    return bool(above) and np.allclose((site.x, site.y), sums)


def _column(table: Table, asked: str, default: str) -> int | None:
    key = column_key(asked or default)
    found = table.column(key.__eq__, default)
    if asked and found is None:
        raise unknown("column", asked, table.titles)
    return found


def _mention_spare_columns(titles: list[str]) -> None:
    for title in titles:
        if difflib.get_close_matches(column_key(title), ["utility"], cutoff=0.75):
            raise PatrolError(
                f"unknown column '{title}' (did you mean 'utility'?); rename it, or name it as "
                "the utility column"
            )
    if titles:
        logging.getLogger(__name__).warning(
            "every site has utility 1; to weight them, name a utility column: %s",
            listing(titles, most=5),
        )


def _utility(table: Table, cell: str) -> list[float]:
    """One number, or coefficients in brackets such as ``[0.2, 0.01]``."""
    cell = cell.strip()
    if cell.startswith("[") and cell.endswith("]"):
        return [number("utility", term) for term in cell[1:-1].split(",")]
    return [table.number("utility", cell)]


def _projected(layout: Layout) -> Layout:
    """Turn sites whose x and y hold latitude and longitude into metres."""
    degrees = np.array([(site.x, site.y) for site in layout.sites])
    metres = east_and_north(degrees[:, 0], degrees[:, 1], [site.name for site in layout.sites])
    return Layout([replace(s, x=x, y=y) for s, (x, y) in zip(layout.sites, metres, strict=True)])
