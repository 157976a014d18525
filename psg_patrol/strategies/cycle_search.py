"""Simulated annealing for a fixed cycle in which urgent sites come more than once."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game import Game
from psg_patrol.strategies.annealing import anneal

_MOST_VISITS_WALKED = 4e8
"""The work that one search may do: trials times the cycle's length."""

_TRIALS_PER_STOP = 4000


def annealed_cycle(game: Game, costs: Floats, rounds: int, by_mean: bool = False) -> list[int]:
    """A closed walk, leg by leg, that keeps the largest cost of any site low.

    Args:
        costs: for each site, a polynomial in the length of a gap. A site with none is optional.
        rounds: how many copies of the shortest tour to start from.
        by_mean: a site's cost is the total of its gaps for each slot, and not their largest.
    """
    travel, needed = game.travel, np.flatnonzero(costs.any(axis=1))
    stops = np.array(game.tour(needed.tolist()) * rounds)
    if len(needed) > 2:
        trials = min(
            _TRIALS_PER_STOP * len(stops), _MOST_VISITS_WALKED // (rounds * len(game.loop))
        )
        tables = travel.slots, travel.next_hop, travel.dwells, costs, by_mean
        stops = anneal(stops, needed, int(trials), *tables)
    return travel.closed_walk(stops.tolist())
