"""Tours on one-way streets, before and after their repair, as multiples of the shortest tour."""

import time
from unittest import mock

import networkx as nx
import numpy as np

from psg_patrol.floor.tours import shortest_tour, tour_length
from psg_patrol.gpn import one_way
from psg_patrol.gpn.sampler import Sampler, TourRequest
from psg_patrol.report.text import table

TOURS = 128


def ring(size: int) -> nx.DiGraph:
    """One street that goes round."""
    return nx.cycle_graph(size, nx.DiGraph)


def grid(side: int) -> nx.DiGraph:
    """Streets whose directions alternate, with a site at every crossing."""
    streets = nx.DiGraph()
    for k in range(side):
        along = range(side)[:: -1 if k % 2 else 1]
        nx.add_path(streets, [(x, k) for x in along])
        nx.add_path(streets, [(k, y) for y in reversed(along)])
    return streets


def sampled(sampler: Sampler, costs: np.ndarray, alpha: float) -> tuple[float, float, float]:
    """The mean length over the shortest, the mean bits, and the CPU milliseconds for a tour."""
    began = time.process_time()
    (tours,) = sampler.sample([TourRequest(costs, alpha, TOURS)], np.random.default_rng(0))
    spent = time.process_time() - began
    length = np.mean([tour_length(costs, tour.sites) for tour in tours])
    ratio = length / tour_length(costs, shortest_tour(costs))
    return ratio, np.mean([tour.bits for tour in tours]), 1000 * spent / TOURS


def main() -> None:
    """The baselines are the network alone, and the same streets open both ways."""
    sampler, rows = Sampler(device="cpu"), []
    cases = {f"ring of {n}": ring(n) for n in (8, 20)}
    cases |= {f"grid of {n} by {n}": grid(n) for n in (4, 6, 10)}
    for name, streets in cases.items():
        costs, two_way = map(nx.floyd_warshall_numpy, (streets, streets.to_undirected()))
        for alpha in (1, 3):
            with mock.patch.object(one_way, "is_one_way", return_value=False):
                before = sampled(sampler, costs, alpha)
            after, open_both_ways = (sampled(sampler, c, alpha) for c in (costs, two_way))
            figures = before[0], after[0], open_both_ways[0], before[1], after[1]
            rows.append([name, alpha, *(f"{x:.2f}" for x in (*figures, before[2], after[2]))])
    lengths = ["network alone", "repaired", "two-way streets"]
    print(table(["streets", "alpha", *lengths, "bits", "repaired", "ms", "repaired"], rows))


if __name__ == "__main__":
    main()
