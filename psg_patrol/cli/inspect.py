"""Show the sites and travel times that a file gives."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from psg_patrol.cli.support import flags
from psg_patrol.errors import listing
from psg_patrol.formats.text.files import replacing
from psg_patrol.game import Game, Site
from psg_patrol.options.groups import SitesOptions
from psg_patrol.report import text
from psg_patrol.report.charging_text import top_up_line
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
        | _extras(site)
        for site, dwell in zip(layout.sites, layout.dwells, strict=True)
        if not site.dock
    ]
    seconds, count = game.travel.seconds, layout.site_count
    docks = [
        {"name": site.name, "x": site.x, "y": site.y, "yaw": site.yaw}
        | {"dock_id": site.dock.id, "dock_type": site.dock.type}
        | {
            "time_to_sites": seconds[k, :count].tolist(),
            "time_from_sites": seconds[:count, k].tolist(),
        }
        for k, site in enumerate(layout.sites)
        if site.dock
    ]
    settings = {key: getattr(layout, key) for key in ("frame", "origin", "speed", "slot", "dwell")}
    settings |= {"turn_time": layout.turn_time, "visited_together": _shared_spots(game)}
    settings |= {"break_in": layout.break_in, "battery": layout.battery and layout.battery.plain()}
    settings |= {"hours": [period.plain() for period in layout.hours], "timezone": layout.timezone}
    times = seconds[:count, :count].tolist()
    return json.dumps({**settings, "sites": sites, "docks": docks, "travel_time": times})


def _extras(site: Site) -> dict[str, Any]:
    """What only some sites have."""
    extras: dict[str, Any] = {"break_in": site.break_in, "task": site.task and site.task.plain()}
    extras |= {"hours": [period.plain() for period in site.hours]}
    return {key: value for key, value in extras.items() if value}


def _shared_spots(game: Game) -> list[list[str]]:
    spots = sorted(set(game.travel.spots))
    return [[game.names[site] for site in spot] for spot in spots if len(spot) > 1]


def _remarks(game: Game) -> Iterator[str]:
    for names in _shared_spots(game):
        yield f"visited together, since a robot cannot tell them apart: {', '.join(names)}"
    if places := sorted(game.places_to_pass.difference(game.docks)):
        passed = listing(game.names[site] for site in places)
        yield f"only passed, having neither utility nor max_idle: {passed}"
    layout = game.layout
    for dock in layout.docks:
        yield f"dock {dock.name} at {dock.x:.2f}, {dock.y:.2f}"
    if battery := layout.battery:
        yield (
            f"the battery runs {battery.runs:g} s and charges in {battery.charges:g} s; docking "
            f"takes {battery.docking:g} s, and the reserve is {100 * battery.reserve:g}%"
        )
    if layout.hours:
        yield f"patrols {'; '.join(map(str, layout.hours))}"
    if layout.timezone:
        yield f"hours follow the clock of {layout.timezone}"
    if layout.break_in:
        yield f"a break-in takes {layout.break_in:g} s"
    for site in layout.sites:
        if site.break_in:
            yield f"{site.name}: a break-in takes {site.break_in:g} s"
        if task := site.task:
            yield f"{site.name}: calls {task.name} ({task.type}) for up to {task.timeout:g} s"
        for period in site.hours:
            utility = ", ".join(map(figure, period.utility or ()))
            change = "closed" if period.closed else f"utility {utility} during"
            yield f"{site.name}: {change} {period}"


def _as_text(game: Game) -> str:
    layout, marks = game.without_docks.layout, yardsticks(game.without_docks)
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
            f"{len(layout.sites)} sites in the frame {layout.frame}, joined by {ways}",
            *_remarks(game),
            f"speed {layout.speed:g} m/s, slot {layout.slot:g} s, dwell {layout.dwell:g} s, "
            f"turn {layout.turn_time:g} s",
            f"longest trip {figure(game.without_docks.travel.seconds.max())} s",
            f"fixed loop of {figure(float(game.to_seconds(game.loop_slots)))} s: "
            + " > ".join(game.names[site] for site in game.tour()),
            f"loop payoff {figure(marks.loop)}, BGT payoff {figure(marks.bgt)}",
            *([top_up_line(game)] if game.layout.battery else []),
            f"lower bound under full visibility {figure(marks.lower_bound)}",
            text.penalty_phrase(game, None),
        ]
    )
