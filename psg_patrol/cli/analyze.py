"""Work out a patrol's entropy rate and EMR and, for a Markov chain, its exact payoffs."""

from __future__ import annotations

import argparse

from psg_patrol.cli.support import flags, hours, patrol
from psg_patrol.game import ALL_VISIBILITIES, exact_break_in, exact_scores
from psg_patrol.options.commands import PlanOptions
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_table, captures_table
from psg_patrol.report.charging_text import stops_line, top_up_line
from psg_patrol.report.text import figure
from psg_patrol.strategies import entropy_rate, expected_maximum_reward
from psg_patrol.strategies.base import simulate_for
from psg_patrol.strategies.measures import EMR_LOOPS
from psg_patrol.values import Range, number

_WINDOWS = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    patrol.add_arguments(parser)
    parser.add_argument(
        "--horizon", default=EMR_LOOPS, help=f"EMR's horizon in fixed loops (default {EMR_LOOPS})."
    )


def run(arguments: argparse.Namespace) -> int:
    """Print the measures."""
    options = flags.read(arguments, PlanOptions)
    loops, game = number("horizon", arguments.horizon, Range(1, 1000)), options.game()
    hours.warn_if_left_out(game)
    settings, new_strategy = patrol.prepare(game, options)
    strategy, horizon = new_strategy(), round(loops * game.loop_slots)
    trace = simulate_for(strategy, _WINDOWS * horizon)
    emr = expected_maximum_reward(game, trace, horizon)
    entropy, chain = entropy_rate(new_strategy()), strategy.chain()
    print(settings)
    print(f"entropy rate {figure(entropy.bits)} bits a visit ({entropy.kind})")
    print(f"EMR over {loops:g} loops {figure(emr.value)}, standard error {figure(emr.error)}")
    print(f"loop payoff {figure(game.loop_payoff)}")
    if game.layout.battery:
        print(top_up_line(game), stops_line(game, trace), sep="\n")
    if chain is None:
        print("These visits follow no Markov chain; for their payoffs, use plan and score.")
        return 0
    penalty = options.penalty
    print(f"Kemeny constant {figure(float(game.to_seconds(chain.kemeny)))} s")
    print(f"\nexact payoffs at {text.penalty_phrase(game, penalty)}\n")
    scores = exact_scores(chain, [(visibility, penalty) for visibility in ALL_VISIBILITIES])
    rows = [(s.visibility, figure(s.payoff), figure(s.high), text.attack_of(s)) for s in scores]
    print(text.table(("visibility", "payoff", "at most", "best attack"), rows))
    if game.has_break_ins:
        break_ins = [exact_break_in(chain, visibility) for visibility in ALL_VISIBILITIES]
        print(f"\n{break_in_table(game, break_ins, exact=True)}\n\n{captures_table(break_ins)}")
    return 0
