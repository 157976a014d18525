"""Compare all algorithms on your sites, in one HTML page."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from psg_patrol.cli.support import flags, team
from psg_patrol.cli.support.output import open_output
from psg_patrol.formats.params_file import format_params_file
from psg_patrol.game import Game, Robot
from psg_patrol.options.base import UNSET, Values
from psg_patrol.options.commands import CompareOptions
from psg_patrol.options.groups import AttackerOptions
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_phrase
from psg_patrol.shipped import sites_path
from psg_patrol.strategies import Settings
from psg_patrol.strategies.teams.solution import VISIBILITY
from psg_patrol.studies.comparison import compare
from psg_patrol.studies.team_comparison import compare_teams


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    flags.add_options(parser, AttackerOptions)
    team.add_robots(parser)
    flags.add_jobs(parser)
    parser.add_argument("-o", "--output", default="report.html", help="(default report.html)")


def run(arguments: argparse.Namespace) -> int:
    """Write the page, and print the best choice."""
    options, jobs = flags.read(arguments, CompareOptions), flags.jobs_of(arguments)
    (game, robots), title = team.to_plan_for(options.game(), arguments), Path(arguments.sites).name
    options.require_one_game(game)
    with open_output(arguments.output, arguments.sites) as stream:
        if robots:
            page, words = _for_a_team(game, robots, options, jobs, title)
        else:
            page, words = _for_one_robot(game, options, jobs, title)
        stream.write(page)
    print(words, file=sys.stderr if arguments.output == "-" else sys.stdout)
    return 0


def _for_one_robot(game: Game, options: CompareOptions, jobs: int, title: str) -> tuple[str, str]:
    # Matplotlib is slow to load.
    from psg_patrol.report.pages.comparison_page import comparison_page, verdict

    result = compare(game, options.visibility, options.penalty, options.memory, jobs)
    facts = _attacker(game, options), _params_file(options, result.best.settings)
    return comparison_page(result, title, *facts), verdict(result)


def _for_a_team(
    game: Game, robots: tuple[Robot, ...], options: CompareOptions, jobs: int, title: str
) -> tuple[str, str]:
    from psg_patrol.report.pages.team_page import team_page, team_verdict

    team.announce(game, Settings("tour"), options)
    options = replace(options, visibility=VISIBILITY)
    result = compare_teams(game, robots, options.penalty, options.memory, jobs)
    facts = _attacker(game, options), _params_file(options, result.best.settings)
    return team_page(result, title, *facts), team_verdict(result)


def _attacker(game: Game, options: CompareOptions) -> str:
    if game.has_break_ins:
        return f"visibility {options.visibility}, and {break_in_phrase(game)}"
    return text.attacker_phrase(game, options.visibility, options.penalty)


def _params_file(options: CompareOptions, best: Settings) -> str:
    return format_params_file(_portable(options) | {"algorithm": best.algorithm} | best.options)


def _portable(options: CompareOptions) -> Values:
    """The options that are set, with paths that hold wherever the parameter file is put."""
    values = {name: value for name, value in options.as_values().items() if value != UNSET}
    for name, option in options.declared().items():
        if option.is_path and name in values:
            values[name] = str(sites_path(values[name]).resolve())
    return values
