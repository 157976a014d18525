"""The shipped network on unseen instances. Usage: gpn_quality.py PICTURE.png"""

import sys

import numpy as np
from matplotlib.figure import Figure

from psg_patrol.floor.tours import nearest_neighbour_tour
from psg_patrol.gpn import archive
from psg_patrol.gpn.instances import floor_plans, open_ground
from psg_patrol.gpn.network import GREEDY_ALPHA
from psg_patrol.gpn.sampler import Sampler, TourRequest
from psg_patrol.gpn.validation import best_lengths, ideal_policy, measure
from psg_patrol.report.text import table

ALPHAS = [1, 3, 7, 9]
GREEDY_CASES = [
    (open_ground, 20, 500),
    (open_ground, 50, 200),
    (open_ground, 100, 40),
    (open_ground, 200, 16),
    (floor_plans, 20, 100),
    (floor_plans, 50, 40),
]


def greedy_table(sampler: Sampler, rng: np.random.Generator) -> str:
    """Greedy and nearest-neighbour tours' mean excess over those of our local search."""
    rows = []
    for kind, size, count in GREEDY_CASES:
        costs = np.concatenate([kind(rng, 4, size) for _ in range(count // 4)])
        tours = [nearest_neighbour_tour(cost) for cost in costs]
        nearest = [cost[t, np.roll(t, -1)].sum() for cost, t in zip(costs, tours, strict=True)]
        lengths, best = (
            (measure(sampler.network, costs, GREEDY_ALPHA)[0], nearest),
            best_lengths(costs),
        )
        rows.append(
            [kind.__name__, size, count, *(f"{np.mean(x / best) - 1:.1%}" for x in lengths)]
        )
    return table(["instances", "sites", "count", "greedy", "nearest neighbour"], rows)


def main(picture: str) -> None:
    """Print both tables, and draw edge usage, length by alpha, and the training curve."""
    sampler, rng = Sampler(), np.random.default_rng(2024)
    costs = open_ground(rng, 100, 10)
    ideal, ideal_entropy = ideal_policy(costs, ALPHAS)
    lengths, entropy = zip(*(measure(sampler.network, costs, a, 200) for a in ALPHAS), strict=True)
    columns = np.mean(lengths, 1), ideal.mean(0), entropy, ideal_entropy.mean(0)
    rows = [
        [
            alpha,
            f"{ours:.3f}",
            f"{exact:.3f}",
            f"{ours / exact - 1:+.1%}",
            f"{h:.2f}",
            f"{best_h:.2f}",
        ]
        for alpha, ours, exact, h, best_h in zip(ALPHAS, *columns, strict=True)
    ]
    print(table(["alpha", "mean length", "exact", "difference", "entropy (nats)", "exact"], rows))
    print(greedy_table(sampler, rng))

    figure = Figure(figsize=(11, 6), dpi=100, constrained_layout=True)
    panels = figure.subplot_mosaic("abcd;eeff")
    for alpha, name in zip(ALPHAS, "abcd", strict=True):
        tours = np.array(
            [t.sites for t in sampler.sample([TourRequest(costs[0], alpha, 1000)], rng)[0]]
        )
        used = np.zeros((10, 10))
        np.add.at(used, (tours, np.roll(tours, -1, axis=1)), 1)
        panels[name].bar(range(45), (used + used.T)[np.triu_indices(10, 1)])
        panels[name].set(title=f"alpha {alpha}", xlabel="edge", ylim=(0, 1000))
    panels["a"].set_ylabel("uses in 1000 tours")
    panels["e"].boxplot(lengths, positions=ALPHAS, widths=0.8)
    panels["e"].plot(ALPHAS, ideal.mean(0), "x", color="C0", label="exact mean")
    panels["e"].set(xlabel="alpha", ylabel="mean tour length, 100 instances")
    curve = archive.load(archive.SHIPPED_WEIGHTS)[1]["curve"]
    for name in list(curve[0])[1:]:
        panels["f"].plot([p["step"] for p in curve], [100 * p[name] for p in curve], label=name)
    panels["f"].set(xlabel="training step", ylabel="excess in validation (%)")
    for name in "ef":
        panels[name].legend()
    figure.savefig(picture)


if __name__ == "__main__":
    main(sys.argv[1])
