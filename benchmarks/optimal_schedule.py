"""Time of ``sg_optimal`` on 8 sites with legs of 1 to 10 slots, and its gain over the loop."""

import itertools
import time

import numpy as np

from psg_patrol.game import Edge, Game, Layout, Site
from psg_patrol.report.text import table
from psg_patrol.strategies.paper.sg_optimal.patrol import optimal_cycle

INSTANCES = 15
DEGREES = {"constant": [0], "linear": [1], "quadratic": [2], "mixed": [0, 1, 2]}


def instance(seed: int, degrees: list[int]) -> Game:
    """Even seeds give points in a square 7 wide, and odd ones random legs."""
    rng = np.random.default_rng(seed)
    utilities = [[0] * rng.choice(degrees) + [rng.uniform(0.001, 1)] for _ in range(8)]
    sites = [Site(str(k), *rng.random(2) * 7, utility) for k, utility in enumerate(utilities)]
    legs = [Edge(a, b, rng.integers(1, 11)) for a, b in itertools.combinations("01234567", 2)]
    return Game(Layout(sites, legs if seed % 2 else None))


def main() -> None:
    """Print the median and the longest time for each kind of utility."""
    optimal_cycle(instance(0, [0]))  # loads compiled code
    rows = []
    for name, degrees in DEGREES.items():
        seconds, ratios = [], []
        for seed in range(INSTANCES):
            game, began = instance(seed, degrees), time.perf_counter()
            ratios.append(game.cycle_payoff(optimal_cycle(game)) / game.loop_payoff)
            seconds.append(time.perf_counter() - began)
        rows.append(
            [name, *(f"{x:.2f}" for x in (np.median(seconds), max(seconds), np.mean(ratios)))]
        )
    print(table(["utilities", "median (s)", "longest (s)", "payoff, of the loop's"], rows))


if __name__ == "__main__":
    main()
