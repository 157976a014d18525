"""``tour`` on a battery: the top-up loop."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from psg_patrol.game import Game
from psg_patrol.strategies.base import Strategy
from psg_patrol.strategies.charging.patrol import ChargingPatrol
from psg_patrol.strategies.charging.rounds import Round
from psg_patrol.strategies.paper.backbones import cycle_after, joined_from

_CATCHING_UP = 1.25
"""A battery that does not get full is charged for so many times as long as the round needs."""


class _Stops(Strategy):
    """Goes round ``stops``, which include docks."""

    def __init__(self, game: Game, rng: np.random.Generator, stops: list[int]) -> None:
        super().__init__(game, rng)
        self.randomness.is_present = False
        self._stops_after = partial(cycle_after, stops)
        self._stops: Iterator[int] | None = None

    def choose_target(self, position: int) -> int:
        self._stops = self._stops or joined_from(self.game, position, self._stops_after)
        return next(self._stops)


class LoopPatrol(ChargingPatrol):
    """Follows a fixed round, and fills the battery at each of its docks."""

    def __init__(self, loop: Round, rng: np.random.Generator) -> None:
        super().__init__(loop.reach, _Stops(loop.reach.game.without_docks, rng, loop.stops))
        self._charge = int(loop.charges.max())

    def wanted_charge(self, level: float) -> float:
        """More than was used, which a full battery cuts short."""
        return _CATCHING_UP * self._charge + 1
