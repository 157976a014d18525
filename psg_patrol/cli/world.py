"""Write a Gazebo world with the map's walls, the sites, and a robot."""

from __future__ import annotations

import argparse

from psg_patrol.cli import flags
from psg_patrol.formats.sdf_world import format_world
from psg_patrol.live.parameters import game_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    parser.add_argument("-o", "--output", default="-", help="The .sdf file (default: stdout).")


def run(options: argparse.Namespace) -> int:
    """Write the world."""
    game = game_of(flags.values_of(options))
    with flags.output(options.output, options.sites) as stream:
        stream.write(format_world(game))
    return 0
