"""``minimax`` beside the other algorithms, as geometric means in loop payoffs.

Usage: python benchmarks/minimax_quality.py [alone] headline | rivals | SITES [UTILITY_COLUMN SPEED]

``headline`` is full visibility on ten instances of the paper's set-up with constant utilities, and
ten with linear ones. ``rivals`` is the other two models. A sites file gets all three.
``alone`` leaves out the other algorithms, which take most of the time.
"""

import sys
from collections import defaultdict
from functools import cache

import numpy as np
from instances import FRESH_SEEDS

from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.game import VISIBILITIES, Game
from psg_patrol.report.text import table
from psg_patrol.studies.comparison import CONTENDERS
from psg_patrol.studies.instances import paper_game
from psg_patrol.studies.pool import run_all
from psg_patrol.studies.sweep import sweep, usual_moves

PENALTIES = {"full": (0, 0.25, 1, 4), "local": (0, 0.25), "none": (0, 0.25)}


@cache
def game_of(source: tuple) -> Game:
    """A source is a degree and a seed, or a file and how to read it."""
    if isinstance(source[0], int):
        return paper_game(30, *source)
    return load_game(source[0], **dict(zip(("utility_column", "speed"), source[1:], strict=False)))


def measure(task: tuple) -> list[tuple]:
    """Rows of the visibility, the penalty, what was measured, and the payoff."""
    source, name, visibilities = task
    game, rows = game_of(source), []
    multiples = {m * game.loop_payoff: m for v in visibilities for m in PENALTIES[v]}
    try:
        entries = sweep(
            game, CONTENDERS[name], visibilities, list(multiples), moves=usual_moves(game), seed=0
        )
    except PatrolError:
        return []
    for entry in entries:
        visibility, found = entry.score.visibility, {name: entry.score.payoff}
        if solution := entry.settings.solution:
            found["bound"] = solution.lower_bound
        elif entry.score.too_short:  # such a trace says nothing
            continue
        key = visibility, multiples[entry.penalty]
        rows += [(*key, what, payoff / game.loop_payoff) for what, payoff in found.items()]
    return rows


def summary(runs: list[dict[str, float]]) -> list[str]:
    """The means, and then minimax's worst ratio to the best rival of the same instance."""

    def mean(values: list[float]) -> str:
        return f"{np.exp(np.log(np.maximum(values, 1e-9)).mean()):.3f}"

    own = [mean([run[k] for run in runs]) for k in ("minimax", "bound")]
    rivals = [{k: run[k] for k in CONTENDERS if k in run and k != "minimax"} for run in runs]
    if not all(rivals):
        return [*own, "-", "-", "-"]
    best = [min(run, key=run.get) for run in rivals]
    payoffs = [run[name] for run, name in zip(runs, best, strict=True)]
    worst = max(run["minimax"] / (p or 1e-9) for run, p in zip(runs, payoffs, strict=True))
    return [*own, mean(payoffs), max(set(best), key=best.count), f"{worst:.3f}"]


def main(*arguments: str) -> None:
    """Run every contender on every instance."""
    names = ["minimax"] if arguments[0] == "alone" else list(CONTENDERS)
    what, *how = arguments[1:] if arguments[0] == "alone" else arguments
    visibilities = {"headline": VISIBILITIES[:1], "rivals": VISIBILITIES[1:]}.get(what)
    sources = [(d, s) for d in (0, 1) for s in FRESH_SEEDS] if visibilities else [(what, *how)]
    visibilities = visibilities or VISIBILITIES
    tasks = [
        (source, name, part)
        for name in names
        for source in sources
        for part in (zip(visibilities) if name == "minimax" else [visibilities])
    ]
    results = defaultdict(lambda: defaultdict(dict))
    for (source, *_), rows in run_all(measure, tasks):
        for visibility, penalty, name, payoff in rows:
            results[source[0], visibility, penalty][source][name] = payoff
    header = ["degree or file", "visibility", "penalty", "minimax", "bound"]
    rows = [
        [*key, *summary(list(runs.values()))]
        for key, runs in sorted(results.items())
        if key[2] in PENALTIES[key[1]]
    ]
    print(table([*header, "best rival", "mostly", "worst ratio"], rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
