"""Time for the next waypoint on 200 sites, and Bwalk's time as alpha grows."""

import time

import numpy as np

from psg_patrol.report.text import table
from psg_patrol.strategies import Settings, make_strategy
from psg_patrol.studies.instances import paper_game

VISITS = 40_000
CASES = [
    ("tour",),
    ("bgt",),
    ("tsp_b", 0.5, "tour"),
    ("tsp_b", 0.1, "bgt_inorder"),
    ("sg", 10),
    ("min_kemeny",),
    *(("bwalk", alpha, "tour") for alpha in (1, 1.5, 50)),
    ("bwalk", 1.5, "bgt"),
]


def main() -> None:
    """Time what the planner does for each visit. The fixed tour is the baseline."""
    game, rows = paper_game(200), []
    for case in CASES:
        make_strategy(game, Settings(*case))  # solves the tours, and loads compiled code
        began = time.perf_counter()
        strategy = make_strategy(game, Settings(*case), seed=0)
        set_up = time.perf_counter() - began
        site, now, seconds = 0, 0, np.empty(VISITS)
        for k in range(VISITS):
            began = time.perf_counter()
            strategy.visited(site, now)
            following = strategy.next_site()
            seconds[k] = time.perf_counter() - began
            site, now = following, now + game.travel.leg_slots(site, following)
        figures = set_up, seconds.mean(), np.quantile(seconds, 0.99), seconds.max()
        rows.append([Settings(*case), *(f"{1000 * value:.4f}" for value in figures)])
    print(table(["strategy", "set-up (ms)", "mean (ms)", "99% (ms)", "longest (ms)"], rows))


if __name__ == "__main__":
    main()
