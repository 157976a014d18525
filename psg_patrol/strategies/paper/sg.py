"""``sg``: a random walk on the state graph, drawn toward moves that leave little to steal."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game import Game
from psg_patrol.strategies.base import Strategy
from psg_patrol.strategies.paper import sg_weights


class StateGraphWalk(Strategy):
    """Picks a destination in proportion to ``(largest H_j(idle_j) after the move) ** -alpha``.

    A move is the whole route to a site, and resets every site along it. Among neighbours alone,
    the walk could not see a neglected site that is two legs away.
    """

    def __init__(self, game: Game, rng: np.random.Generator, alpha: float) -> None:
        super().__init__(game, rng)
        self._alpha, self._destinations = alpha, np.array(game.destinations)

    def move_weights(self, position: int) -> Floats:
        """The odds of moving to each site, in the current state. The largest is 1."""
        travel = self.game.travel
        return sg_weights.move_weights(
            self.game.utilities.coefficients,
            travel.slots,
            travel.next_hop,
            travel.dwells,
            self.since_visit(),
            self._destinations,
            position,
            self._alpha,
        )

    def choose_target(self, position: int) -> int:
        """Draw a move by its weight."""
        weights = self.move_weights(position)
        running = weights.cumsum()
        if self.randomness.is_counted:
            from scipy.special import entr

            self.randomness.bits += float(entr(weights / running[-1]).sum()) / math.log(2)
        return int(running.searchsorted(self.rng.random() * running[-1], side="right"))
