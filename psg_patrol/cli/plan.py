"""Plan a patrol, and write it as a trace."""

from __future__ import annotations

import argparse

from psg_patrol.cli import flags, patrol
from psg_patrol.formats import write_trace
from psg_patrol.options.parameters import game_of
from psg_patrol.strategies import simulate
from psg_patrol.values import Range, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    patrol.add_arguments(parser)
    parser.add_argument("--visits", default=10_000, help="How many visits (default 10000).")
    parser.add_argument("-o", "--output", default="-", help="The trace file (default: stdout).")


def run(options: argparse.Namespace) -> int:
    """Tune what is left at ``auto``, and simulate the patrol."""
    values = flags.values_of(options)
    visits = whole_number("visits", options.visits, Range(1, 10_000_000))
    game = game_of(values)
    with flags.output(options.output, options.sites) as stream:
        _, new_strategy = patrol.prepare(game, values)
        write_trace(stream, game, simulate(new_strategy(), visits))
    return 0
