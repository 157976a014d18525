"""Short closed tours for symmetric and asymmetric costs. A matrix always gives the same tour."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Ints

_BRUTE_FORCE_SITES = 7
_NEIGHBOURS = 12
_KICKS_PER_SITE = 200
_MAX_KICKS = 50_000


def tour_length(cost: Ints, tour: Sequence[int]) -> int:
    """The cost of going round ``tour`` once."""
    return int(cost[tour, np.roll(tour, -1)].sum())


def shortest_tour(cost: Ints) -> list[int]:
    """Return a short closed tour from site 0, for a square matrix of whole-number costs.

    It is the shortest for up to seven sites, and the result of a local search beyond that.
    """
    cost = np.ascontiguousarray(cost, dtype=np.int64)
    if len(cost) <= _BRUTE_FORCE_SITES:
        tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, len(cost)))])
        return list(tours[cost[tours, np.roll(tours, -1, axis=1)].sum(axis=1).argmin()].tolist())
    both_ways = np.ascontiguousarray(cost + cost.T)
    tour = _improved(both_ways, nearest_neighbour_tour(both_ways), symmetric=True)
    if (cost != cost.T).any():
        # Reversals are the strongest moves, so a nearly symmetric matrix starts from their work.
        starts = (tour, tour[::-1], nearest_neighbour_tour(cost))
        tours_found = [_improved(cost, start, symmetric=False) for start in starts]
        tour = min(tours_found, key=lambda found: tour_length(cost, found))
    first = tour.index(0)
    return tour[first:] + tour[:first]


def nearest_neighbour_tour(cost: Ints) -> list[int]:
    """From site 0, always go on to the cheapest site that is left."""
    tour = [0]
    barred = np.zeros(len(cost))
    for _ in range(len(cost) - 1):
        barred[tour[-1]] = np.inf
        tour.append(int((cost[tour[-1]] + barred).argmin()))
    return tour


def _improved(cost: Ints, tour: list[int], symmetric: bool) -> list[int]:
    from psg_patrol.floor.tour_search import search

    n = len(cost)
    arriving = cost.T.copy()
    np.fill_diagonal(arriving, np.iinfo(np.int64).max)
    near = np.argsort(arriving, axis=1, kind="stable")[:, : min(_NEIGHBOURS, n - 1)].copy()
    # NumPy never changes the stream of RandomState, so an upgrade does not change the tour.
    kicks = np.random.RandomState(0).randint(2**30, size=(min(_KICKS_PER_SITE * n, _MAX_KICKS), 4))
    return list(search(cost, near, np.array(tour), symmetric, kicks).tolist())
