"""``--robots``, for the commands that plan for a team or read its log."""

from __future__ import annotations

import argparse
import logging
import sys

from psg_patrol.cli.support import flags, patrol
from psg_patrol.errors import PatrolError, listing
from psg_patrol.formats import read_team_strategy
from psg_patrol.formats.team_file import holds_a_team
from psg_patrol.game import Game, Robot, Trace, parse_robots, robot_game
from psg_patrol.game.teams.robots import require_work_for
from psg_patrol.options.commands import PlanOptions
from psg_patrol.options.groups import AttackerOptions, TeamOptions
from psg_patrol.progress import percent_bar
from psg_patrol.report.solution_text import aim_phrase
from psg_patrol.report.team_text import team_lines
from psg_patrol.strategies import Settings, patrol_of, simulate_team, tune_team
from psg_patrol.strategies.teams.solution import VISIBILITY


def add_robots(parser: argparse.ArgumentParser) -> None:
    """Add ``--robots``."""
    flags.add_options(parser, TeamOptions)


def to_plan_for(game: Game, arguments: argparse.Namespace) -> tuple[Game, tuple[Robot, ...]]:
    """The game and its team. A lone robot is no team, and the game is then at its speed."""
    robots = flags.read(arguments, TeamOptions).team
    require_work_for(game, robots)
    return (robot_game(game, robots[0]), ()) if len(robots) == 1 else (game, robots)


def behind(
    game: Game, trace: Trace, arguments: argparse.Namespace
) -> tuple[Game, tuple[Robot, ...]]:
    """The same for a log. By default, its robots are the team, and have the layout's speed."""
    robots, seen = flags.read(arguments, TeamOptions).team, len(trace.by_robot())
    if robots and len(robots) < seen:
        raise PatrolError(
            f"the log has {seen} robots ({listing(trace.robot_names)}), and --robots names "
            f"{len(robots)}; name them all, or leave it out"
        )
    robots = robots or parse_robots(seen)
    return (robot_game(game, robots[0]), ()) if len(robots) == 1 else (game, robots)


def announce(game: Game, settings: Settings, options: AttackerOptions) -> None:
    """Say which attacker a team is planned against."""
    if options.visibility in ("local", "none"):
        logging.getLogger(__name__).warning(
            "a team is always planned against visibility %s, and not %s",
            *(VISIBILITY, options.visibility),
        )
    print(f"against {aim_phrase(game, settings, VISIBILITY, options.penalty)}", file=sys.stderr)


def is_saved(game: Game, options: PlanOptions) -> bool:
    """Whether the strategy file is a team's, which names its robots itself."""
    return bool(options.strategy_file) and holds_a_team(options.strategy_file, game)


def planned(game: Game, robots: tuple[Robot, ...], options: PlanOptions, visits: int) -> Trace:
    """Tune or read the team's patrol, say what it is, and simulate it."""
    asked, penalty, memory = options.asked(), options.penalty, options.memory
    tours = patrol.tours_for(asked, options)
    if options.strategy_file:
        saved = read_team_strategy(options.strategy_file, game, robots or None)
        options.asked(saved.parts[0].solution)  # refuses any other algorithm
        team = patrol_of(saved, penalty, memory=memory)
    else:
        announce(game, asked, options)
        with percent_bar() as progress:
            team = tune_team(
                game, robots, asked, penalty, memory=memory, progress=progress, tours=tours
            )
    if team.solution:
        lines = "\n".join(team_lines(team.solution))
        print(f"without charging, {lines}" if game.layout.battery else lines, file=sys.stderr)
    for beat in () if team.solution else team.beats:
        names, sites = listing(robot.name for robot in beat.robots), len(beat.game.destinations)
        print(f"{names}: {beat.settings} on {sites} site(s)", file=sys.stderr)
    return simulate_team(team, visits, options.seed, tours)
