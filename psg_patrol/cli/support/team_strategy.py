"""``optimize`` for a team."""

from __future__ import annotations

import argparse
from contextlib import suppress
from typing import Any

from psg_patrol.cli.support import team
from psg_patrol.cli.support.output import open_output
from psg_patrol.formats import write_team_strategy
from psg_patrol.game import Game, Robot, break_in_score, found_attack
from psg_patrol.options.commands import PlanOptions
from psg_patrol.progress import percent_bar
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_line
from psg_patrol.report.team_text import team_lines
from psg_patrol.strategies import Settings, TeamSolution, simulate_team
from psg_patrol.strategies.settings import AUTO
from psg_patrol.strategies.teams.patrol import Beat, TeamPatrol
from psg_patrol.strategies.teams.search import improving_team
from psg_patrol.strategies.teams.solution import VISIBILITY
from psg_patrol.studies.sweep import usual_moves


def optimize_team(
    game: Game, robots: tuple[Robot, ...], options: PlanOptions, arguments: argparse.Namespace
) -> tuple[dict[str, Any], list[str]]:
    """Search and save. The result is the figures for JSON, and the same as lines of text."""
    team.announce(game, Settings("minimax"), options)
    budget = None if options.budget == AUTO else float(options.budget)
    found: list[TeamSolution] = []
    with open_output(arguments.output, arguments.sites) as stream:
        with percent_bar() as progress, suppress(KeyboardInterrupt):
            may_space = not arguments.own_parts
            found.extend(improving_team(game, robots, options.penalty, budget, progress, may_space))
        if not found:
            raise KeyboardInterrupt
        write_team_strategy(stream, found[-1])
    figures, lines = _figures(found[-1]), team_lines(found[-1])
    if game.has_idle_limits:
        figures["payoff_with_max_idle"], line = _simulated(found[-1], options)
        lines.append(f"with max_idle kept, simulated: {line}")
    return figures, lines


def _figures(solution: TeamSolution) -> dict[str, Any]:
    game, figures = solution.game, solution.guarantee._asdict()
    figures |= {"loop_payoff": game.loop_payoff, "exact": solution.is_exact}
    figures["tracking"] = figures["payoff"]
    if len(solution.figures) > 1:
        figures["over_range"] = [at._asdict() for at in solution.figures]
    if solution.capture:
        figures["capture"] = figures["tracking_capture"] = solution.capture.chance
    figures["parts"] = [
        {
            "robots": [robot.name for robot in part.robots],
            "speed": part.game.layout.speed,
            "sites": [game.names[site] for site in part.sites],
            "payoff": part.solution.payoff,
        }
        for part in solution.parts
    ]
    return figures


def _simulated(solution: TeamSolution, options: PlanOptions) -> tuple[float, str]:
    """The payoff of the patrol as it is driven, but without charging; and a line about it."""
    beats = tuple(
        Beat(part.robots, part.game.without_docks, Settings("minimax", solution=part.solution))
        for part in solution.parts
    )
    game, memory = solution.game.without_docks, options.memory
    trace = simulate_team(TeamPatrol(solution.robots, beats), usual_moves(game)[1], seed=0)
    if game.has_break_ins:
        break_in = break_in_score(game, trace, VISIBILITY, memory=memory)
        return break_in.payoff, break_in_line(break_in)
    attack = found_attack(game, trace, VISIBILITY, options.penalty, memory=memory)
    return attack.payoff, text.score_line(attack)
