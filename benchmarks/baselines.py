"""``min_kemeny`` beside Patel's semidefinite program in cvxpy, and both baselines on 200 sites.

It needs cvxpy: pip install cvxpy.
"""

import time

import cvxpy
import numpy as np

from psg_patrol.game import Game
from psg_patrol.report.text import table
from psg_patrol.strategies.baselines.max_entropy import max_entropy_chain
from psg_patrol.strategies.baselines.min_kemeny import min_kemeny_chain
from psg_patrol.studies.instances import paper_game


def convex_program(game: Game) -> float:
    """The least weighted Kemeny constant of a reversible chain.

    The variables are the flows divided by the mean step, which makes the product convex.
    """
    rates = np.array([site.utility[-1] for site in game.layout.sites])
    shares, unit = rates / rates.sum(), game.travel.legs.mean()
    root = np.sqrt(shares)
    scaled = cvxpy.Variable((game.size, game.size), symmetric=True)  # flow / (root_i root_j step)
    pace = cvxpy.Variable(nonneg=True)  # unit / mean step
    problem = cvxpy.Problem(
        cvxpy.Minimize(
            cvxpy.matrix_frac(
                np.eye(game.size), pace * (np.eye(game.size) + np.outer(root, root)) - scaled
            )
        ),
        [
            scaled >= 0,
            scaled @ root == pace * root,
            cvxpy.sum(cvxpy.multiply(scaled, np.outer(root, root) * game.travel.legs / unit)) == 1,
        ],
    )
    return float(problem.solve()) * unit


def timed(function, game):
    """The function's result, and its seconds."""
    began = time.perf_counter()
    return function(game), time.perf_counter() - began


def main() -> None:
    """Print both tables."""
    rows = []
    for size in (10, 30, 50):
        game = paper_game(size)
        (chain, ours), (optimum, theirs) = (
            timed(min_kemeny_chain, game),
            timed(convex_program, game),
        )
        excess = chain.kemeny / optimum - 1
        rows.append(
            [size, f"{excess:+.3%}", f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.0f}"]
        )
    print(table(["sites", "excess", "ours (s)", "cvxpy (s)", "times faster"], rows), flush=True)
    for solve in (min_kemeny_chain, max_entropy_chain):
        print(f"{solve.__name__} on 200 sites: {timed(solve, paper_game(200))[1]:.2f} s")


if __name__ == "__main__":
    main()
