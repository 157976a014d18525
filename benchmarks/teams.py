"""Teams against a tracking attacker, as shares of what the spaced loop gives away.

Usage: python benchmarks/teams.py paper [SEED ...] | large [PENALTY] | SITES

``paper`` is three robots on ten instances of the paper's set-up, and a sites file gets three robots
too. ``large`` times ``psg-patrol optimize`` for 10 robots on 300 sites.
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from instances import paper_csv
from processes import measure

from psg_patrol.formats import load_game
from psg_patrol.game import Game, score
from psg_patrol.report.text import table
from psg_patrol.strategies import patrol_of, simulate_team
from psg_patrol.strategies.teams.search import improving_team
from psg_patrol.studies.instances import paper_game

FRESH_SEEDS = range(1000, 1010)
"""None of these was used while the search was tuned."""

ROBOTS, PENALTIES, VISITS = 3, ("0", "0.25x"), 150_000
HEADER = ("sites", "penalty", "first split", "guarantee", "trace", "bound", "CPU s")


def shares(game: Game, penalty: str) -> list[float]:
    """The shares, and the seconds of the search. The first solution is the spaced loop."""
    began = time.process_time()
    found = list(improving_team(game, ROBOTS, penalty))
    seconds, figures = time.process_time() - began, found[-1].guarantee
    traced = score(game, simulate_team(patrol_of(found[-1]), VISITS, seed=1), "tracking", penalty)
    payoffs = found[:2][-1].guarantee.high, figures.high, traced.payoff, figures.lower_bound
    return [*(payoff / figures.spaced_loop for payoff in payoffs), seconds]


def quality(games: dict[str, Game]) -> None:
    """A row for each game and penalty; and for several games, the mean and the worst."""
    rows = []
    for penalty in PENALTIES:
        runs = {name: shares(game, penalty) for name, game in games.items()}
        if len(runs) > 1:
            figures = list(runs.values())
            runs |= {"mean": np.mean(figures, axis=0), "worst": np.max(figures, axis=0)}
        rows += [(name, penalty, *(f"{x:.3f}" for x in run)) for name, run in runs.items()]
    print(table(HEADER, rows))


def large(penalty: str = "0..1x") -> None:
    """The whole command, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "sites.csv").write_text(paper_csv(300))
        flags = ["--robots", "10", "--penalty", penalty, "-o", "team.json"]
        seconds, megabytes = measure(["psg-patrol", "optimize", "sites.csv", *flags], folder)
        figures = json.loads((Path(folder) / "team.json").read_text())["figures"]
    print(f"{seconds} s, {os.times().children_user:.0f} s of CPU, {megabytes} MB")
    for at in figures:
        guarantee, bound = (at[key] / at["spaced_loop"] for key in ("high", "lower_bound"))
        print(f"penalty {at['penalty']:.0f}: guarantee {guarantee:.3f}, bound {bound:.3f}")


def main(what: str, *rest: str) -> None:
    """Run one of the benchmarks."""
    if what == "large":
        large(*rest)
    elif what == "paper":
        quality({f"seed {seed}": paper_game(30, 0, int(seed)) for seed in rest or FRESH_SEEDS})
    else:
        quality({Path(what).stem: load_game(what)})


if __name__ == "__main__":
    main(*sys.argv[1:])
