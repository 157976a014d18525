import itertools

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from psg_patrol.floor.tours import shortest_tour, tour_length


def held_karp(cost):
    n = len(cost)
    best = {(frozenset([k]), k): cost[0, k] for k in range(1, n)}
    for size in range(2, n):
        for seen in map(frozenset, itertools.combinations(range(1, n), size)):
            for k in seen:
                best[seen, k] = min(best[seen - {k}, j] + cost[j, k] for j in seen - {k})
    return min(best[frozenset(range(1, n)), k] + cost[k, 0] for k in range(1, n))


@pytest.mark.parametrize("kind", ["plane", "symmetric", "asymmetric", "ties"])
@pytest.mark.parametrize("size", [2, 3, 7, 8, 9, 10, 11, 12])
def test_small_tours_are_optimal(kind, size):
    rng = np.random.default_rng(size)
    points, noise = rng.random((size, 2)) * 1000, rng.integers(1, 1000, (size, size))
    cost = {
        "plane": cdist(points, points).astype(int),
        "symmetric": noise + noise.T,
        "asymmetric": noise,
        "ties": noise % 3 + 1,
    }[kind]
    tour = shortest_tour(cost)
    assert tour[0] == 0
    assert sorted(tour) == list(range(size))
    assert tour_length(cost, tour) == held_karp(cost)


def test_a_large_grid_gets_its_known_optimum():
    points = np.random.default_rng(0).permutation(list(itertools.product(range(12), repeat=2)))
    cost = np.rint(cdist(points, points) * 100).astype(int)
    assert tour_length(cost, shortest_tour(cost)) == 144 * 100


def test_a_hidden_one_way_ring_is_found():
    rng = np.random.default_rng(1)
    cost, ring = rng.integers(10, 1000, (60, 60)), rng.permutation(60)
    cost[ring, np.roll(ring, -1)] = 10
    assert tour_length(cost, shortest_tour(cost)) == 600
