"""``sg``: a random walk on the state graph, drawn toward moves that leave little to steal."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import entr

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Game
from psg_patrol.jit import jit
from psg_patrol.strategies.base import Strategy


class StateGraphWalk(Strategy):
    """Picks another site in proportion to ``(largest H_j(idle_j) after the move) ** -alpha``.

    A move is the whole route to a site, and resets every site along it. Among neighbours alone,
    the walk could not see a neglected site that is two legs away.
    """

    def __init__(self, game: Game, rng: np.random.Generator, alpha: float) -> None:
        super().__init__(game, rng)
        self._alpha = alpha
        self.move_weights(0)  # compile now, and not while a robot waits

    def move_weights(self, position: int) -> Floats:
        """The odds of moving to each site, in the current state. The largest is 1."""
        travel = self.game.travel
        return _move_weights(
            self.game.utilities.coefficients,
            travel.slots,
            travel.next_hop,
            self.since_visit() - travel.dwell,
            position,
            self._alpha,
        )

    def choose_target(self, position: int) -> int:
        """Draw a move by its weight."""
        weights = self.move_weights(position)
        running = weights.cumsum()
        if self.randomness.is_counted:
            self.randomness.bits += float(entr(weights / running[-1]).sum()) / math.log(2)
        return int(running.searchsorted(self.rng.random() * running[-1], side="right"))


@jit
def _move_weights(
    coefficients: Floats, slots: Ints, next_hop: Ints, idle: Ints, here: int, alpha: float
) -> Floats:
    n = len(idle)
    weights = np.ones(n)
    after = np.empty(n)
    top = -math.inf
    for target in range(n):
        if target == here:
            continue
        for site in range(n):
            after[site] = idle[site] + slots[here, target]
        passed = next_hop[here, target]
        while passed != target:
            after[passed] = idle[here] + slots[passed, target]
            passed = next_hop[passed, target]
        after[target] = 0
        worst = 1e-300
        for site in range(n):
            gathered = 0.0
            for power in range(coefficients.shape[1] - 1, -1, -1):
                gathered = gathered * after[site] + coefficients[site, power]
            worst = max(worst, gathered)
        weights[target] = -alpha * math.log(worst)
        top = max(top, weights[target])
    for target in range(n):
        weights[target] = (n == 1) if target == here else math.exp(weights[target] - top)
    return weights
