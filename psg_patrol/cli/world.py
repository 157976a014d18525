"""Write a Gazebo world with the map's walls, the sites, and a robot."""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from psg_patrol.cli.support import flags
from psg_patrol.cli.support.output import open_output
from psg_patrol.formats.worlds.gazebo_releases import RELEASES
from psg_patrol.formats.worlds.sdf_world import format_world, write_mesh
from psg_patrol.formats.worlds.wall_mesh import has_walls
from psg_patrol.options.groups import SitesOptions
from psg_patrol.values import choice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    parser.add_argument("--gazebo", default="harmonic", help="harmonic (default) or fortress.")
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        help="The .sdf file (default: stdout). The walls' mesh goes beside it.",
    )


def run(arguments: argparse.Namespace) -> int:
    """Write the world."""
    release = RELEASES[choice("gazebo", arguments.gazebo, RELEASES)]
    game = flags.read(arguments, SitesOptions).game()
    with open_output(arguments.output, arguments.sites) as stream:
        mesh = ""
        if _is_plain_file(arguments.output):
            mesh = write_mesh(game, Path(arguments.output))
        elif has_walls(game.layout.floor):
            logging.getLogger(__name__).warning(
                "the walls are boxes, which Gazebo runs slowly; with -o FILE they are one mesh"
            )
        stream.write(format_world(game, release, mesh))
    return 0


def _is_plain_file(name: str) -> bool:
    path = Path(name)
    return name != "-" and not path.is_symlink() and (path.is_file() or not path.exists())
