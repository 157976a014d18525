"""Turn incident records into a sites file."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from psg_patrol.cli import flags
from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.formats.files import read_text
from psg_patrol.formats.geodesy import MAX_REACH
from psg_patrol.formats.incidents import Grouping, parse_incidents
from psg_patrol.formats.sites_yaml import format_sites_yaml
from psg_patrol.values import POSITIVE, Range, number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("records", metavar="RECORDS", help="A CSV file, one incident a row.")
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
    flags.add_flags(parser, ("speed", "slot"))


def run(options: argparse.Namespace) -> int:
    """Write the sites, and report the rows that were dropped."""
    values = flags.values_of(options)
    if Path(options.output).suffix.lower() not in ("", ".yaml", ".yml"):
        raise PatrolError(f"{options.output}: the output is YAML; end its name with .yaml")
    grouping = Grouping(
        area_column=options.area_column,
        cell=None if options.cell is None else number("cell", options.cell, Range(0.01)),
        category_column=options.category_column,
        weights=dict(map(_category, options.category)),
        reach=1000 * number("reach", options.reach, Range(0, MAX_REACH / 1000, above=True)),
    )
    with located(options.records):
        result = parse_incidents(read_text(Path(options.records)), grouping)
    layout = replace(
        result.layout, **{key: values[key] for key in ("speed", "slot") if values[key]}
    )
    with flags.output(options.output, options.records) as stream:
        stream.write(format_sites_yaml(layout))
    print(
        f"{len(layout.sites)} sites from {result.used} rows, by {result.grouped_by}",
        file=sys.stderr,
    )
    for reason, lines in result.dropped.items():
        where = listing(map(str, lines), most=3)
        print(f"dropped {len(lines)} row(s): {reason} (line {where})", file=sys.stderr)
    return 0


def _category(flag: str) -> tuple[str, float]:
    name, equals, weight = flag.rpartition("=")
    return (name, number(f"the weight of {name}", weight, POSITIVE)) if equals else (flag, 1.0)
