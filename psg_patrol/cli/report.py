"""Show a shift in one HTML page: in plain words, as a replay, and on a time line."""

from __future__ import annotations

import argparse
import logging
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from psg_patrol.cli.support import flags, team
from psg_patrol.cli.support.output import open_output
from psg_patrol.formats.records.reading import read_record
from psg_patrol.game import Trace
from psg_patrol.options.commands import ScoreOptions
from psg_patrol.report.pages.shift_page import require_other_file, shift_page
from psg_patrol.report.shift.answers import answers
from psg_patrol.report.shift.review import review_shift
from psg_patrol.strategies.teams.solution import VISIBILITY
from psg_patrol.values import POSITIVE, number, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    parser.add_argument(
        "log", metavar="LOG", help="A visit log, a planned trace, or a rosbag2 recording."
    )
    flags.add_options(parser, ScoreOptions, only=["penalty", "visibility", "memory", "break_after"])
    team.add_robots(parser)
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--last", metavar="N", help="Only the last N visits.")
    part.add_argument("--hours", metavar="H", help="Only the H hours up to the last visit.")
    parser.add_argument("--until", metavar="SECONDS", help="No more visits came up to this time.")
    parser.add_argument("--namespace", help="The patrol to read, if a bag holds several.")
    parser.add_argument("--title", help="The name of the place (default: that of the sites file).")
    parser.add_argument("-o", "--output", default="shift.html", help="(default shift.html)")


def run(arguments: argparse.Namespace) -> int:
    """Write the page, and print its short answers."""
    options = flags.read(arguments, ScoreOptions)
    game = options.game()
    require_other_file(Path(arguments.output), arguments.log)
    with open_output(arguments.output, arguments.sites) as stream:
        record = read_record(arguments.log, game, arguments.namespace)
        game, robots = team.behind(game, record.trace, arguments)
        review = review_shift(
            game,
            replace(record, trace=_wanted_part(record.trace, arguments)),
            VISIBILITY if robots and not arguments.visibility else options.visibility,
            options.penalty,
            memory=options.memory,
            until=arguments.until,
            break_after=options.break_after,
            robots=robots,
        )
        stream.write(shift_page(review, arguments.title or Path(arguments.sites).stem))
    for flaw in review.flaws:
        logging.getLogger(__name__).warning("%s: %s", arguments.log, flaw)
    for answer in answers(review):
        line = f"{answer.question} {answer.short}."
        print(line, file=sys.stderr if arguments.output == "-" else sys.stdout)
    return 0


def _wanted_part(trace: Trace, arguments: argparse.Namespace) -> Trace:
    if arguments.last is not None:
        return trace.last(whole_number("last", arguments.last, POSITIVE))
    if arguments.hours is not None:
        seconds = 3600 * number("hours", arguments.hours, POSITIVE)
        ages = np.diff(trace.times).clip(0)[::-1].cumsum()  # a clock may have been set back
        return trace.last(1 + int((ages <= seconds).sum()))
    return trace
