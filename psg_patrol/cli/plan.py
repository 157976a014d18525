"""Plan a patrol, and write it as a trace."""

from __future__ import annotations

import argparse
import sys

from psg_patrol.cli.support import flags, hours, patrol, team
from psg_patrol.cli.support.output import open_output
from psg_patrol.formats import write_trace
from psg_patrol.options.commands import PlanOptions
from psg_patrol.report.charging_text import stops_line
from psg_patrol.strategies import simulate
from psg_patrol.values import Range, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    patrol.add_arguments(parser)
    team.add_robots(parser)
    parser.add_argument("--visits", default=10_000, help="How many visits (default 10000).")
    parser.add_argument("-o", "--output", default="-", help="The trace file (default: stdout).")


def run(arguments: argparse.Namespace) -> int:
    """Tune what is left at ``auto``, and simulate the patrol."""
    options = flags.read(arguments, PlanOptions)
    visits = whole_number("visits", arguments.visits, Range(1, 10_000_000))
    game, robots = team.to_plan_for(options.game(), arguments)
    hours.warn_if_left_out(game)
    with open_output(arguments.output, arguments.sites) as stream:
        if robots or (not arguments.robots and team.is_saved(game, options)):
            trace = team.planned(game, robots, options, visits)
        else:
            _, new_strategy = patrol.prepare(game, options)
            trace = simulate(new_strategy(), visits)
        write_trace(stream, game, trace)
    if game.layout.battery:
        print(stops_line(game, trace), file=sys.stderr)
    return 0
