"""Show the sites and travel times that a file gives."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from pathlib import Path

from psg_patrol.cli.support import flags
from psg_patrol.errors import listing
from psg_patrol.formats.text.files import replacing
from psg_patrol.game import Game
from psg_patrol.options.groups import SitesOptions
from psg_patrol.report import text
from psg_patrol.report.text import figure
from psg_patrol.strategies import yardsticks
from psg_patrol.values import choice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    parser.add_argument("--json", action="store_true", help="Print JSON, with all travel times.")
    parser.add_argument("--draw", metavar="PICTURE", help="Draw sites and routes: .png or .svg.")


def run(arguments: argparse.Namespace) -> int:
    """Print what was read."""
    game = flags.read(arguments, SitesOptions).game()
    if arguments.draw:
        _draw(game, Path(arguments.draw))
    print(_as_json(game) if arguments.json else _as_text(game))
    return 0


def _draw(game: Game, path: Path) -> None:
    from psg_patrol.report.floor_picture import floor_picture  # Matplotlib is slow to load

    kind = choice("kind of picture", path.suffix.lower(), (".png", ".svg", ".pdf"))
    with replacing(path, binary=True) as stream:
        floor_picture(game).savefig(stream, format=kind[1:], bbox_inches="tight")


def _as_json(game: Game) -> str:
    layout = game.layout
    sites = [
        {
            "name": site.name,
            "x": site.x,
            "y": site.y,
            "yaw": site.yaw,
            "utility": site.plain_utility,
            "dwell": dwell,
        }
        for site, dwell in zip(layout.sites, layout.dwells, strict=True)
    ]
    settings = {key: getattr(layout, key) for key in ("frame", "origin", "speed", "slot", "dwell")}
    settings |= {"turn_time": layout.turn_time, "visited_together": _shared_spots(game)}
    return json.dumps({**settings, "sites": sites, "travel_time": game.travel.seconds.tolist()})


def _shared_spots(game: Game) -> list[list[str]]:
    spots = sorted(set(game.travel.spots))
    return [[game.names[site] for site in spot] for spot in spots if len(spot) > 1]


def _remarks(game: Game) -> Iterator[str]:
    for names in _shared_spots(game):
        yield f"visited together, since a robot cannot tell them apart: {', '.join(names)}"
    if game.places_to_pass:
        passed = listing(game.names[site] for site in sorted(game.places_to_pass))
        yield f"only passed, having neither utility nor max_idle: {passed}"


def _as_text(game: Game) -> str:
    layout, marks = game.layout, yardsticks(game)
    rows = [
        [site.name, f"{site.x:.2f}", f"{site.y:.2f}", ", ".join(map(figure, site.utility))]
        for site in layout.sites
    ]
    titles: tuple[str, ...] = ("site", "x (m)", "y (m)", "utility")
    if any(site.yaw is not None for site in layout.sites):
        titles += ("yaw (rad)",)
        for row, site in zip(rows, layout.sites, strict=True):
            row.append("" if site.yaw is None else f"{site.yaw:.2f}")
    if any(site.dwell is not None for site in layout.sites):
        titles += ("dwell (s)",)
        for row, dwell in zip(rows, layout.dwells, strict=True):
            row.append(f"{dwell:g}")
    ways = f"the map, for a radius of {layout.radius:g} m" if layout.floor else "straight lines"
    ways = ways if layout.edges is None else f"{len(layout.edges)} edges"
    return "\n".join(
        [
            text.table(titles, rows),
            "",
            f"{game.size} sites in the frame {layout.frame}, joined by {ways}",
            *_remarks(game),
            f"speed {layout.speed:g} m/s, slot {layout.slot:g} s, dwell {layout.dwell:g} s, "
            f"turn {layout.turn_time:g} s",
            f"longest trip {figure(game.travel.seconds.max())} s",
            f"fixed loop of {figure(float(game.to_seconds(game.loop_slots)))} s: "
            + " > ".join(game.names[site] for site in game.tour()),
            f"loop payoff {figure(marks.loop)}, BGT payoff {figure(marks.bgt)}",
            f"lower bound under full visibility {figure(marks.lower_bound)}",
            text.penalty_phrase(game, None),
        ]
    )
