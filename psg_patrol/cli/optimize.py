"""Optimise a minimax strategy, and save it. Ctrl-C saves the best one so far."""

from __future__ import annotations

import argparse
import json
import sys
from contextlib import suppress
from dataclasses import replace

from psg_patrol.cli import flags
from psg_patrol.formats import write_strategy
from psg_patrol.options.parameters import ATTACKER_PARAMETERS, game_of, given
from psg_patrol.progress import percent_bar
from psg_patrol.report import text
from psg_patrol.strategies import Settings, Solution
from psg_patrol.strategies.tuning import best_of, optimised
from psg_patrol.studies.sweep import sample_score


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    flags.add_flags(parser, (*ATTACKER_PARAMETERS, "budget"))
    parser.add_argument("-o", "--output", default="strategy.json", help="(default strategy.json)")
    parser.add_argument("--json", action="store_true", help="Print the figures as JSON.")


def run(options: argparse.Namespace) -> int:
    """Search, save, and print the payoff beside its bound."""
    values = flags.values_of(options)
    game, asked = game_of(values), given(values, "penalty")
    settings = Settings("minimax", budget=values["budget"])
    settings.require_fit(game)
    attacker = values["visibility"], game.penalty(asked)
    print(f"against {text.attacker_phrase(game, attacker[0], asked)}", file=sys.stderr)
    found: list[Solution] = []
    with flags.output(options.output, options.sites) as stream:
        with percent_bar() as progress, suppress(KeyboardInterrupt):
            found.extend(optimised(game, settings, *attacker, progress))
        if not found:
            raise KeyboardInterrupt
        field = [replace(settings, solution=solution) for solution in found]
        settings = best_of(game, field, *attacker, values["memory"])
        solution = found[field.index(settings)]
        write_strategy(stream, solution)

    figures = {key: getattr(solution, key) for key in ("payoff", "high", "lower_bound", "gap")}
    lines = [text.solution_line(solution)]
    if game.has_idle_limits:
        kept = sample_score(game, settings, *attacker, values["memory"])
        figures["payoff_with_max_idle"] = kept.payoff
        lines.append(f"with max_idle kept, simulated: {text.score_line(kept)}")
    figures |= {"penalty": solution.penalty, "loop_payoff": game.loop_payoff}
    report = json.dumps(figures, indent=2) if options.json else "\n".join(lines)
    print(report, file=sys.stderr if options.output == "-" else sys.stdout)
    return 0
