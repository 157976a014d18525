"""``bwalk``: each round walks a fresh random spanning tree that favours short edges."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.travel import UNIT_SQUARE_MEAN_DISTANCE
from psg_patrol.game import Game
from psg_patrol.strategies.paper.backbones import BackboneStrategy, GroupWalk
from psg_patrol.strategies.paper.bwalk.round_odds import log_order_weight
from psg_patrol.strategies.paper.bwalk.spanning_trees import SpanningTrees

PAPER_MEAN_DISTANCE = 1000 * UNIT_SQUARE_MEAN_DISTANCE
"""The mean distance between two random points of the paper's square, 1000 wide."""


def trip_seconds(game: Game) -> Floats:
    """What a round pays for each trip: the driving, and where dwells differ, those on the way."""
    travel = game.travel
    if travel.dwells.max() == travel.dwell:
        return travel.seconds
    seconds = game.to_seconds(travel.under_way)
    np.fill_diagonal(seconds, 0)
    return seconds


def scaled_distances(game: Game) -> Floats:
    """Travel times, averaged over both directions and scaled to the paper's mean distance."""
    seconds = trip_seconds(game)
    both_ways = seconds + seconds.T
    total, count = float(game.among_destinations(both_ways).sum()), len(game.destinations)
    return both_ways * (PAPER_MEAN_DISTANCE * count * (count - 1) / total if total else 0.0)


class Bwalk(BackboneStrategy):
    """Draws trees in proportion to the product of ``alpha ** -distance`` over their edges."""

    def __init__(self, game: Game, rng: np.random.Generator, alpha: float, backbone: str) -> None:
        self._log_weights = -math.log(alpha) * scaled_distances(game)
        super().__init__(game, rng, backbone)

    def prepare_walk(self, group: list[int]) -> GroupWalk:
        """Set up the group's tree sampler."""
        return partial(self._rounds, group, SpanningTrees(self._log_weights[np.ix_(group, group)]))

    def _rounds(self, group: list[int], trees: SpanningTrees, start: int) -> Iterator[int]:
        """Each round sets out from where the one before it ended."""
        here = int(self.game.travel.seconds[start, group].argmin())
        if start in group:
            here = group.index(start)
        else:
            yield group[here]
        while True:
            order = random_round(trees, self.rng, here)
            sites = [group[k] for k in order]
            if self.randomness.is_counted:
                weight = log_order_weight(self._log_weights[np.ix_(sites, sites)])
                self.randomness.bits += (trees.log_total - weight) / math.log(2)
            yield from sites[1:] or sites
            here = order[-1]


def random_round(trees: SpanningTrees, rng: np.random.Generator, root: int) -> list[int]:
    """The vertices in the order that a walk around a fresh tree first meets them."""
    edges = rng.permutation(trees.draw(rng))
    neighbours: list[list[int]] = [[] for _ in range(len(edges) + 1)]
    for a, b in edges.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    order, stack = [], [(root, root)]
    while stack:
        vertex, parent = stack.pop()
        order.append(vertex)
        stack.extend((child, vertex) for child in neighbours[vertex] if child != parent)
    return order
