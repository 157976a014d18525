"""Correct the travel times of a sites file from a robot's visit log."""

from __future__ import annotations

import argparse
import sys

from psg_patrol.cli.support import flags
from psg_patrol.cli.support.output import write_sites
from psg_patrol.errors import located
from psg_patrol.formats import read_trace
from psg_patrol.game import find_breaks
from psg_patrol.game.calibration import calibrated
from psg_patrol.options.commands import CalibrateOptions
from psg_patrol.options.groups import ShiftOptions
from psg_patrol.report import text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    parser.add_argument("log", metavar="LOG", help="The visit log.")
    flags.add_options(parser, ShiftOptions)
    parser.add_argument("-o", "--output", default="-", help="The .yaml file (default: stdout).")


def run(arguments: argparse.Namespace) -> int:
    """Write the corrected sites."""
    options = flags.read(arguments, CalibrateOptions)
    game, break_after = options.game(), options.break_after
    trace = read_trace(arguments.log, game)
    with located(arguments.log):
        layout = calibrated(game, trace, break_after=break_after)
    write_sites(layout, arguments.output, arguments.sites)
    if breaks := find_breaks(game, trace, break_after):
        print(text.break_list(breaks), file=sys.stderr)
    speeds = f"{layout.speed:g} m/s in place of {game.layout.speed:g}"
    print(f"speed {speeds}, and {len(layout.measured)} measured legs", file=sys.stderr)
    return 0
