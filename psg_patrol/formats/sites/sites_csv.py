"""Sites in a CSV file, with x and y in metres or with latitude and longitude."""

from __future__ import annotations

import difflib
import logging

import numpy as np

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.geodesy import projected
from psg_patrol.formats.sites.place_table import PlaceTable
from psg_patrol.formats.text.table import Table, column_key, from_cell
from psg_patrol.game import Layout, Site
from psg_patrol.values import number


def parse_sites_csv(text: str, utility_column: str = "", name_column: str = "") -> Layout:
    """Read a layout. Names come from ``name``, else from the first column with no other use."""
    table = PlaceTable(text)
    places = table.places
    utility = table.named_column(utility_column, "utility")
    optional = {key: table.named_column("", key) for key in ("yaw", "max_idle")}
    name = table.named_column(name_column, "name")
    used = (*places, *optional.values(), utility, name)
    spare = [k for k, key in enumerate(table.keys) if key and k not in used]
    if name is None and spare and spare[0] < min(places):
        name = spare.pop(0)
    if utility is None:
        _mention_spare_columns([table.titles[k] for k in spare])

    sites: dict[str, Site] = {}
    for line, cells in table.rows():
        with located(f"line {line}"):
            x, y = table.place(cells)
            site = Site(
                name=str(len(sites)) if name is None else from_cell(cells[name].strip()),
                x=x,
                y=y,
                utility=[1] if utility is None else _utility(table, cells[utility]),
                **{
                    key: table.number(key, cells[k])
                    for key, k in optional.items()
                    if k is not None and cells[k].strip()
                },
            )
            if site.name in sites:
                raise PatrolError(f"duplicate site name '{site.name}'; rename one of the two")
            if "total" in site.name.lower() and _is_total(site, list(sites.values())):
                raise PatrolError(f"'{site.name}' adds up the rows above it; remove that row")
            sites[site.name] = site
            require_room(len(sites))
    layout = Layout(list(sites.values()))
    return projected(layout) if table.in_degrees else layout


def _is_total(site: Site, above: list[Site]) -> bool:
    sums = sum(other.x for other in above), sum(other.y for other in above)
    return bool(above) and np.allclose((site.x, site.y), sums)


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
