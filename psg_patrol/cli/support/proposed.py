"""The part of ``import`` that proposes sites for a map."""

from __future__ import annotations

import argparse
import logging
import sys
from dataclasses import fields
from pathlib import Path

from psg_patrol.cli.support import flags
from psg_patrol.cli.support.output import write_sites
from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.proposing.parts import Part
from psg_patrol.floor.proposing.proposal import USUAL_COVERAGE, USUAL_RANGE, Proposal, propose_sites
from psg_patrol.floor.travel_times import USUAL_TURN_TIME
from psg_patrol.formats.maps.occupancy_map import read_floor_plan
from psg_patrol.game import Layout
from psg_patrol.options.base import Values
from psg_patrol.options.groups import SitesOptions
from psg_patrol.values import POSITIVE, Range, number

FLAGS = ("range", "coverage", "start")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags that only a map takes."""
    group = parser.add_argument_group("for a map alone")
    group.add_argument(
        "--range", metavar="METRES", help=f"How far the robot sees (default {USUAL_RANGE:g})."
    )
    group.add_argument(
        "--coverage",
        metavar="PERCENT",
        help=f"How much of the floor must be seen (default {100 * USUAL_COVERAGE:g}).",
    )
    group.add_argument(
        "--start",
        nargs=2,
        metavar=("X", "Y"),
        help="A point in the part of the map to patrol (default: the largest enclosed part).",
    )


def import_map(arguments: argparse.Namespace, options: SitesOptions) -> None:
    """Write the proposed sites, and say what they see."""
    settings: Values = {"turn_time": USUAL_TURN_TIME} | options.overrides
    masks = [settings.pop("keepout")] if options.keepout else []
    usable = {"sites", "keepout", *(field.name for field in fields(Layout))}
    if unusable := flags.given(arguments, SitesOptions).keys() - usable:
        key = min(unusable)
        raise PatrolError(f"{key} does not apply when sites are proposed for a map; leave it out")
    sight_range, coverage = _goal(arguments)
    floor = read_floor_plan(arguments.sites, masks)
    if Path(arguments.output).resolve() in floor.files:
        raise PatrolError(f"{arguments.output}: is the input; write to another file")
    with located(arguments.sites):
        proposal = propose_sites(
            floor,
            sight_range=sight_range,
            coverage=coverage,
            radius=settings.get("radius", Layout.radius),
            start=arguments.start,
        )
    write_sites(Layout(proposal.sites, floor=floor, **settings), arguments.output, arguments.sites)
    print(*_summary(proposal, sight_range), sep="\n", file=sys.stderr)
    if proposal.seen < coverage:
        logging.getLogger(__name__).warning(
            "that is short of %g%%: no place with room for the robot was found to see the rest",
            100 * coverage,
        )


def _goal(arguments: argparse.Namespace) -> tuple[float, float]:
    """The range, and the coverage as a share."""
    sight_range, coverage = USUAL_RANGE, USUAL_COVERAGE
    if arguments.range is not None:
        sight_range = number("range", arguments.range, POSITIVE)
    if arguments.coverage is not None:
        percent = arguments.coverage.removesuffix("%")
        coverage = number("coverage, in percent,", percent, Range(1, 100, above=True)) / 100
    return sight_range, coverage


def _summary(proposal: Proposal, sight_range: float) -> list[str]:
    count = len(proposal.sites)
    sites = "1 site sees" if count == 1 else f"{count} sites see"
    lines = [
        f"{sites} {int(1000 * proposal.seen) / 10:g}% of the reachable floor within "
        f"{sight_range:g} m; rename and weigh them",
        f"took {_phrase(proposal.part)}",
    ]
    for other in proposal.left_out:
        x, y = other.point
        lines.append(f"left out {_phrase(other)}; --start {x:.2f} {y:.2f} takes that instead")
    if more := proposal.others - len(proposal.left_out):
        lines.append(f"left out {more} more part(s) that the robot cannot drive to")
    if count == 1:
        lines.append("with one site the robot stands still; a shorter --range gives more")
    return lines


def _phrase(part: Part) -> str:
    x, y = part.point
    phrase = f"the {part.area:,.0f} square metres around ({x:.2f}, {y:.2f})"
    if part.is_open:
        return f"{phrase}, which reach the map's edge and may include the outside"
    return phrase
