"""Patrols without any randomness: ``tour`` and ``bgt``, and any given cycle."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from psg_patrol.game import Game
from psg_patrol.strategies.base import Strategy
from psg_patrol.strategies.paper.backbones import (
    BackboneStrategy,
    GroupWalk,
    cycle_after,
    joined_from,
)


class Fixed(BackboneStrategy):
    """Follows the shortest tour of each group."""

    def __init__(self, game: Game, rng: np.random.Generator, backbone: str) -> None:
        super().__init__(game, rng, backbone)
        self.randomness.is_present = False

    def prepare_walk(self, group: list[int]) -> GroupWalk:
        """Solve the group's tour."""
        return partial(cycle_after, self.game.tour(group))


class Cycle(Strategy):
    """Goes round ``sites`` for ever. A site may come more than once.

    Places to pass are left to the routes between the others.
    """

    def __init__(self, game: Game, rng: np.random.Generator, sites: list[int]) -> None:
        super().__init__(game, rng)
        self.randomness.is_present = False
        self._stops_after = partial(cycle_after, [s for s in sites if s not in game.places_to_pass])
        self._stops: Iterator[int] | None = None

    def choose_target(self, position: int) -> int:
        """The cycle's next stop."""
        self._stops = self._stops or joined_from(self.game, position, self._stops_after)
        return next(self._stops)
