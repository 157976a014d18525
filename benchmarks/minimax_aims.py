"""``minimax`` made for other aims than one penalty, beside a patrol that was made for just that.

Usage: python benchmarks/minimax_aims.py penalties | tracking | max_idle [JOBS]

Figures are in loop payoffs: the mean, least and largest over ten instances of the paper's set-up.
"""

import sys
from dataclasses import replace

import numpy as np
from instances import FRESH_SEEDS

from psg_patrol.game import Game, exact_score, exact_scores, idle_times, score
from psg_patrol.report.text import table
from psg_patrol.strategies import Settings, make_strategy, simulate, tune
from psg_patrol.studies.instances import paper_game
from psg_patrol.studies.pool import run_all

PENALTIES = ("0x", "0.25x", "0.5x", "1x", "4x")
VISITS = 300_000


def penalties(seed: int) -> dict[str, float]:
    """The default patrol at each penalty, beside the one made for it."""
    game, figures = paper_game(30, 0, seed), {}
    default, unit = tune(game, Settings()), game.loop_payoff
    attackers = [(seen, penalty) for seen in ("full", "tracking") for penalty in PENALTIES]
    scores = exact_scores(default.solution.chain, attackers)
    for (seen, penalty), found in zip(attackers, scores, strict=True):
        figures[f"default, {seen} at {penalty}"] = found.payoff / unit
    for penalty in PENALTIES:
        made = tune(game, Settings(), "full", penalty).solution
        figures[f"made for {penalty}"] = made.payoff / unit
        figures[f"made for {penalty}: bound"] = made.lower_bound / unit
        figures[f"made for {penalty}: at 0x"] = exact_score(made.chain, "full", 0).payoff / unit
        figures[f"regret at {penalty}"] = (
            figures[f"default, full at {penalty}"] - made.payoff / unit
        )
    trace = simulate(make_strategy(game, default, seed), VISITS)
    figures["default, from a trace at 0.5x"] = score(game, trace, "full", memory=3).payoff / unit
    return figures


def tracking(seed: int) -> dict[str, float]:
    """What a tracking attacker gets at 0.25x."""
    game = paper_game(30, 0, seed)
    plain, made = (tune(game, Settings(), seen, "0.25x") for seen in ("full", "tracking"))
    trace = simulate(make_strategy(game, made, seed), VISITS)
    payoffs = {
        "made for full": exact_score(plain.solution.chain, "tracking", "0.25x").payoff,
        "made for tracking": made.solution.payoff,
        "the same, from a trace": score(game, trace, "tracking", "0.25x").payoff,
    }
    return {name: payoff / game.loop_payoff for name, payoff in payoffs.items()}


def max_idle(seed: int) -> dict[str, float]:
    """With a limit of three loops, at 0.5x."""
    plain = paper_game(30, 0, seed)
    game, figures = Game(replace(plain.layout, max_idle=3 * plain.loop_slots)), {}
    for name, planned_on in (("planned for", game), ("detours only", plain)):
        settings = tune(planned_on, Settings(), "full", "0.5x")
        if planned_on is plain:
            figures["no limit"] = settings.solution.payoff / game.loop_payoff
        trace = simulate(make_strategy(game, settings, seed), VISITS)
        figures[name] = score(game, trace, "full", "0.5x").payoff / game.loop_payoff
        longest = max(idle.longest for idle in idle_times(game, trace))
        figures[f"{name}: longest idle time, in loops"] = longest / game.loop_slots
    return figures


def main(what: str, jobs: str = "0") -> None:
    """Print a row for each figure."""
    work = {"penalties": penalties, "tracking": tracking, "max_idle": max_idle}[what]
    runs = [figures for _, figures in run_all(work, FRESH_SEEDS, int(jobs))]
    rows = [
        [name, *(f"{of([run[name] for run in runs]):.3f}" for of in (np.mean, min, max))]
        for name in runs[0]
    ]
    print(table(["", "mean", "least", "largest"], rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
