"""Turn waypoints, a route graph, incident records or a map alone into our sites file."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace

from psg_patrol.cli.support import flags, proposed
from psg_patrol.cli.support.output import write_sites
from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.travel_times import USUAL_TURN_TIME
from psg_patrol.formats import load_game
from psg_patrol.formats.maps.occupancy_map import is_map
from psg_patrol.formats.sites.datum import Datum, placed
from psg_patrol.formats.sites.dispatch import TABLES
from psg_patrol.formats.sites.geodesy import MAX_REACH
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.formats.sites.incidents import Grouping, lists_incidents, parse_incidents
from psg_patrol.formats.text.files import LARGE_MB, read_text
from psg_patrol.options.groups import SitesOptions
from psg_patrol.values import POSITIVE, Range, number, user_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "sites", metavar="FILE", help="Any SITES, a CSV file of incidents, or a map's YAML file."
    )
    parser.add_argument(
        "-o", "--output", default="-", help="A .yaml or .graphml file (default: stdout)."
    )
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
    flags.add_options(parser, SitesOptions, without=["sites"])
    proposed.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Write the sites."""
    options = flags.read(arguments, SitesOptions)
    if _holds_a_map(arguments):
        proposed.import_map(arguments, options)
        return 0
    if _holds_incidents(arguments):
        _import_incidents(arguments, options)
        return 0
    asked = options.overrides | options.reading
    layout = load_game(options.sites, usual_turn_time=USUAL_TURN_TIME, **asked).layout
    note = ""
    if options.turn_time is None and layout.turn_time == USUAL_TURN_TIME:
        note = f", with {USUAL_TURN_TIME:g} s for a turn (--turn-time sets another)"
    write_sites(layout, arguments.output, arguments.sites)
    docks = f" and {len(layout.docks)} dock(s)" if layout.docks else ""
    print(f"{layout.site_count} sites{docks}{note}", file=sys.stderr)
    return 0


def _holds_a_map(arguments: argparse.Namespace) -> bool:
    """A flag for maps settles it for a YAML file. Flags that do not suit the file are refused."""
    path = user_path(arguments.sites)
    given = [flag for flag in proposed.FLAGS if getattr(arguments, flag) is not None]
    if path.suffix.lower() in (".yaml", ".yml") and (given or is_map(path)):
        if _groups_incidents(arguments):
            raise PatrolError(f"{path}: is a map; leave out the flags for incident records")
        return True
    if given:
        raise PatrolError(f"{path}: --{given[0]} applies to a map's YAML file only; leave it out")
    return False


def _groups_incidents(arguments: argparse.Namespace) -> bool:
    return any(
        (arguments.area_column, arguments.cell, arguments.category, arguments.category_column)
    )


def _holds_incidents(arguments: argparse.Namespace) -> bool:
    path = user_path(arguments.sites)
    if _groups_incidents(arguments):
        return True
    if path.suffix.lower() not in TABLES or arguments.utility_column or arguments.name_column:
        return False
    with located(path):
        return lists_incidents(read_text(path, LARGE_MB))


def _import_incidents(arguments: argparse.Namespace, options: SitesOptions) -> None:
    """Write the sites, and report the rows that were dropped."""
    for key in ("map", "keepout", "utility_column", "name_column", *options.reading):
        if key != "datum" and key in options.overrides | options.reading:
            raise PatrolError(f"{key} does not apply to incident records; leave it out")
    grouping = Grouping(
        area_column=arguments.area_column,
        cell=None if arguments.cell is None else number("cell", arguments.cell, Range(0.01)),
        category_column=arguments.category_column,
        weights=dict(map(_category, arguments.category)),
        reach=1000 * number("reach", arguments.reach, Range(0, MAX_REACH / 1000, above=True)),
    )
    with located(arguments.sites):
        result = parse_incidents(read_text(user_path(arguments.sites), LARGE_MB), grouping)
    layout = replace(result.layout, **options.overrides)
    if options.datum:
        notes = Notes()
        with located(arguments.sites):
            layout = placed(layout, Datum.parse(options.datum), notes)
        notes.tell(user_path(arguments.sites))
    write_sites(layout, arguments.output, arguments.sites)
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
