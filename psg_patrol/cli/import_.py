"""Turn waypoints, a route graph or incident records into our sites file."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace

from psg_patrol.cli import flags
from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.travel import USUAL_TURN_TIME
from psg_patrol.formats.sites.geodesy import MAX_REACH
from psg_patrol.formats.sites.incidents import Grouping, lists_incidents, parse_incidents
from psg_patrol.formats.sites.loading import TABLES, settles_travel
from psg_patrol.formats.text.files import LARGE_MB, read_text
from psg_patrol.options.parameters import SITES_PARAMETERS, Values, game_of, given
from psg_patrol.values import POSITIVE, Range, number, user_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("sites", metavar="FILE", help="Any SITES, or a CSV file of incidents.")
    parser.add_argument("-o", "--output", default="-", help="The .yaml file (default: stdout).")
    grouping = parser.add_mutually_exclusive_group()
    grouping.add_argument("--area-column", default="", help="Group by this column.")
    grouping.add_argument("--cell", metavar="METRES", help="Group by grid cells of this side.")
    parser.add_argument(
        "--category",
        action="append",
        default=[],
        metavar="NAME[=WEIGHT]",
        help="Count only this category, with this weight. May be repeated.",
    )
    parser.add_argument("--category-column", default="", help="The column with the categories.")
    parser.add_argument(
        "--reach", default=100, metavar="KM", help="Drop rows this far from the rest (default 100)."
    )
    flags.add_flags(parser, SITES_PARAMETERS[1:])


def run(options: argparse.Namespace) -> int:
    """Write the sites."""
    values = flags.values_of(options)
    if _holds_incidents(options):
        _import_incidents(options, values)
        return 0
    layout = game_of(values).layout
    note = ""
    if given(values, "turn_time") is None and not settles_travel(options.sites):
        layout = replace(layout, turn_time=USUAL_TURN_TIME)
        note = f", with {USUAL_TURN_TIME:g} s for a turn (--turn-time sets another)"
    flags.write_sites(layout, options.output, options.sites)
    print(f"{len(layout.sites)} sites{note}", file=sys.stderr)
    return 0


def _holds_incidents(options: argparse.Namespace) -> bool:
    path = user_path(options.sites)
    if options.area_column or options.cell or options.category or options.category_column:
        return True
    if path.suffix.lower() not in TABLES or options.utility_column or options.name_column:
        return False
    with located(path):
        return lists_incidents(read_text(path, LARGE_MB))


def _import_incidents(options: argparse.Namespace, values: Values) -> None:
    """Write the sites, and report the rows that were dropped."""
    for key in ("map", "keepout", "utility_column", "name_column"):
        if values[key]:
            raise PatrolError(f"{key} does not apply to incident records; leave it out")
    grouping = Grouping(
        area_column=options.area_column,
        cell=None if options.cell is None else number("cell", options.cell, Range(0.01)),
        category_column=options.category_column,
        weights=dict(map(_category, options.category)),
        reach=1000 * number("reach", options.reach, Range(0, MAX_REACH / 1000, above=True)),
    )
    with located(options.sites):
        result = parse_incidents(read_text(user_path(options.sites), LARGE_MB), grouping)
    changes = {key: values[key] for key in SITES_PARAMETERS[1:] if given(values, key) is not None}
    layout = replace(result.layout, **changes)
    flags.write_sites(layout, options.output, options.sites)
    print(
        f"{len(layout.sites)} sites from {result.used} rows, by {result.grouped_by}",
        file=sys.stderr,
    )
    for reason, lines in result.dropped.items():
        where = listing(map(str, lines), most=3)
        print(f"dropped {len(lines)} row(s): {reason} (line {where})", file=sys.stderr)


def _category(flag: str) -> tuple[str, float]:
    name, equals, weight = flag.rpartition("=")
    return (name, number(f"the weight of {name}", weight, POSITIVE)) if equals else (flag, 1.0)
