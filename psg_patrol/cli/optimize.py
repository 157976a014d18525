"""Optimise a minimax strategy, and save it. Ctrl-C saves the best one so far."""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import suppress
from dataclasses import replace

from psg_patrol.cli.support import flags
from psg_patrol.cli.support.output import open_output
from psg_patrol.formats import write_strategy
from psg_patrol.options.commands import PlanOptions
from psg_patrol.options.groups import AttackerOptions, StrategyOptions
from psg_patrol.progress import percent_bar
from psg_patrol.report import text
from psg_patrol.strategies import Settings, Solution
from psg_patrol.strategies.tuning import best_of, optimised
from psg_patrol.studies.sweep import sample_score


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    flags.add_options(parser, AttackerOptions)
    flags.add_options(parser, StrategyOptions, only=["budget"])
    parser.add_argument("-o", "--output", default="strategy.json", help="(default strategy.json)")
    parser.add_argument("--json", action="store_true", help="Print the figures as JSON.")


def run(arguments: argparse.Namespace) -> int:
    """Search, save, and print the payoff beside its bound."""
    options = flags.read(arguments, PlanOptions)
    game, asked = options.game(), options.penalty
    settings = Settings("minimax", budget=options.budget)
    settings.require_fit(game)
    attacker = options.visibility, game.penalty(asked)
    print(f"against {text.attacker_phrase(game, attacker[0], asked)}", file=sys.stderr)
    found: list[Solution] = []
    with open_output(arguments.output, arguments.sites) as stream:
        with percent_bar() as progress, suppress(KeyboardInterrupt):
            found.extend(optimised(game, settings, *attacker, progress))
        if not found:
            raise KeyboardInterrupt
        field = [replace(settings, solution=solution) for solution in found]
        settings = best_of(game, field, *attacker, options.memory)
        solution = found[field.index(settings)]
        write_strategy(stream, solution)

    figures = {key: getattr(solution, key) for key in ("payoff", "high", "lower_bound", "gap")}
    lines = [text.solution_line(solution)]
    if game.has_idle_limits:
        kept = sample_score(game, settings, *attacker, options.memory)
        figures["payoff_with_max_idle"] = kept.payoff
        lines.append(f"with max_idle kept, simulated: {text.score_line(kept)}")
    figures |= {"penalty": solution.penalty, "loop_payoff": game.loop_payoff}
    report = json.dumps(figures, indent=2) if arguments.json else "\n".join(lines)
    print(report, file=sys.stderr if arguments.output == "-" else sys.stdout)
    return 0
