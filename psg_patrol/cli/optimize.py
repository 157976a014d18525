"""Optimise a minimax strategy, and save it. Ctrl-C saves the best one so far."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from psg_patrol.cli.support import flags, team
from psg_patrol.cli.support.output import open_output
from psg_patrol.cli.support.team_strategy import optimize_team
from psg_patrol.formats import write_strategy
from psg_patrol.game import BreakInScore, Game, Score, break_in_score
from psg_patrol.options.commands import PlanOptions
from psg_patrol.options.groups import AttackerOptions, StrategyOptions
from psg_patrol.progress import percent_bar
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_line
from psg_patrol.report.solution_text import aim_phrase, solution_lines
from psg_patrol.strategies import Settings, Solution
from psg_patrol.strategies.minimax.judge import when_tracked
from psg_patrol.strategies.tuning import best_of, contenders, optimised
from psg_patrol.studies.sweep import sample_run, sample_score, usual_moves


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    flags.add_options(parser, AttackerOptions)
    flags.add_options(parser, StrategyOptions, only=["budget"])
    team.add_robots(parser)
    parser.add_argument(
        "--own-parts",
        action="store_true",
        help="Give each robot sites of its own, even where spacing them on a loop is better.",
    )
    parser.add_argument("-o", "--output", default="strategy.json", help="(default strategy.json)")
    parser.add_argument("--json", action="store_true", help="Print the figures as JSON.")


def run(arguments: argparse.Namespace) -> int:
    """Search, save, and print the payoff beside its bound."""
    options = flags.read(arguments, PlanOptions)
    game, robots = team.to_plan_for(options.game(), arguments)
    options.require_one_game(game)
    if robots:
        figures, lines = optimize_team(game, robots, options, arguments)
    else:
        figures, lines = _optimize_one(game.without_docks, options, arguments)
    if game.layout.battery:
        lines.append("all without charging: plan and the planner add the top-ups to this strategy")
    report = json.dumps(figures, indent=2) if arguments.json else "\n".join(lines)
    print(report, file=sys.stderr if arguments.output == "-" else sys.stdout)
    return 0


def _optimize_one(
    game: Game, options: PlanOptions, arguments: argparse.Namespace
) -> tuple[dict[str, Any], list[str]]:
    """Search and save. The result is the figures for JSON, and the same as lines of text."""
    attacker = options.visibility, options.penalty
    settings = Settings("minimax", budget=options.budget)
    settings.require_fit(game)
    print(f"against {aim_phrase(game, settings, *attacker)}", file=sys.stderr)
    found: list[Solution] = []
    with open_output(arguments.output, arguments.sites) as stream:
        with percent_bar() as progress, suppress(KeyboardInterrupt):
            found.extend(optimised(game, settings, *attacker, progress))
        if not found:
            raise KeyboardInterrupt
        settings = best_of(game, contenders(game, settings, found), *attacker, options.memory)
        solution = settings.solution or found[-1]
        write_strategy(stream, solution)

    tracked = when_tracked(solution)
    figures, lines = _figures(solution, tracked), solution_lines(solution, tracked)
    if game.has_idle_limits:
        figures["payoff_with_max_idle"], line = _simulated(game, settings, options)
        lines.append(f"with max_idle kept, simulated: {line}")
    return figures, lines


def _figures(solution: Solution, tracked: Sequence[Score | BreakInScore]) -> dict[str, Any]:
    figures = {key: getattr(solution, key) for key in ("payoff", "high", "lower_bound", "gap")}
    middle = tracked[len(tracked) // 2]
    figures |= {"penalty": solution.penalty, "loop_payoff": solution.chain.game.loop_payoff}
    figures["tracking"] = middle.payoff
    if solution.over_range:
        pairs = zip(solution.over_range, tracked, strict=True)
        figures["over_range"] = [at._asdict() | {"tracking": score.payoff} for at, score in pairs]
    if solution.capture and isinstance(middle, BreakInScore):
        figures |= {"capture": solution.capture.chance, "tracking_capture": middle.capture}
    return figures


def _simulated(game: Game, settings: Settings, options: PlanOptions) -> tuple[float, str]:
    """The payoff of the patrol as it is driven, and a line about it."""
    visibility, memory = options.visibility, options.memory
    if game.has_break_ins:
        trace, _ = sample_run(game, settings, usual_moves(game)[1], (0, 2))
        break_in = break_in_score(game, trace, visibility, memory=memory)
        return break_in.payoff, break_in_line(break_in)
    attack = sample_score(game, settings, visibility, game.penalty(options.penalty), memory)
    return attack.payoff, text.score_line(attack)
