"""``gpn_b``: each round follows a tour sampled from the graph pointer network."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from psg_patrol.game import Game
from psg_patrol.strategies.base import Tour, TourSource
from psg_patrol.strategies.paper.backbones import BackboneStrategy, GroupWalk
from psg_patrol.strategies.paper.bwalk.patrol import random_round, scaled_distances, trip_seconds
from psg_patrol.strategies.paper.bwalk.spanning_trees import SpanningTrees

FALLBACK_ALPHA = 1.03
"""Bwalk's alpha for the rounds that get no tour: random, but still fairly short."""


@cache
def _shipped_network() -> TourSource:
    from psg_patrol.gpn.sampler import Sampler

    return Sampler()


class GpnB(BackboneStrategy):
    """Walks each group by the network's tours, and by a Bwalk round when there is none to be had.

    Args:
        tours: where tours come from. If None, the shipped network runs in this process.
    """

    def __init__(
        self,
        game: Game,
        rng: np.random.Generator,
        alpha: float,
        backbone: str,
        tours: TourSource | None,
    ) -> None:
        self._alpha, self._seconds = alpha, trip_seconds(game)
        self._tours = tours or _shipped_network()
        self._log_weights = -math.log(FALLBACK_ALPHA) * scaled_distances(game)
        super().__init__(game, rng, backbone)

    def prepare_walk(self, group: list[int]) -> GroupWalk:
        """Open the group's stream of tours. Up to two sites have only one tour."""
        within = np.ix_(group, group)
        next_tour: Callable[[], Tour | None] = partial(Tour, list(range(len(group))), 0.0)
        if len(group) > 2:
            next_tour = self._tours.stream(self._seconds[within], self._alpha, self.rng)
        return partial(self._rounds, group, next_tour, SpanningTrees(self._log_weights[within]))

    def _rounds(
        self,
        group: list[int],
        next_tour: Callable[[], Tour | None],
        trees: SpanningTrees,
        start: int,
    ) -> Iterator[int]:
        joining = start in group
        while True:
            tour = next_tour()
            stops = [group[k] for k in (tour.sites if tour else random_round(trees, self.rng, 0))]
            self.randomness.bits += tour.bits if tour else math.nan
            for site in stops[stops.index(start) + 1 :] if joining else stops:
                self.on_fallback = tour is None
                yield site
            joining = False
