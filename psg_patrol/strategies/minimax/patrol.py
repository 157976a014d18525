"""The strategy that follows an optimised chain."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError
from psg_patrol.game import Chain, Game
from psg_patrol.strategies.chain_walk import ChainWalk
from psg_patrol.strategies.minimax.solution import Solution
from psg_patrol.strategies.minimax.steering import Steering


class Minimax(ChainWalk):
    """Follows the chain of ``solution``, and steers it so as to keep ``max_idle``."""

    def __init__(self, game: Game, rng: np.random.Generator, solution: Solution) -> None:
        chain = solution.chain
        if chain.game.layout.sites != game.layout.sites:
            raise PatrolError("the solution was made for other sites; optimise for these")
        super().__init__(Chain(game, chain.matrix, chain.sites).without_transients(), rng)
        self._is_steered = solution.is_steered
        self._steering: Steering | None = None

    def keep_idle_limits(self) -> None:
        """From now on, steer; and put in the detours that are still needed."""
        super().keep_idle_limits()
        if self._is_steered and self.game.has_idle_limits:
            self._steering = Steering(self._chain)

    def visited(self, site: int, slot: int) -> None:
        """After a detour, the chain goes on from where that has led."""
        keeper = self._idle_keeper
        if self._steering and keeper and keeper.is_on_detour and site != self._target:
            self._target = self._state = None
        super().visited(site, slot)

    def next_state(self, state: int) -> int:
        """Draw by the steering's weights, among the moves that need no detour if there are any.

        A stay keeps its chance, or the robot would linger whenever all moves look late.
        """
        keeper, steering = self._idle_keeper, self._steering
        if keeper is None or steering is None or len(self._sites) == 1:
            return super().next_state(state)
        since, here, stay = self.since_visit(), self._sites[state], self._chain.matrix[state, state]
        would_stay = stay and self._drawn(np.array([stay, 1 - stay])) == 0
        if would_stay and keeper.allows(here, [here], since):
            return state
        ends, weights = steering.tilted(state, since)
        while True:
            pick = self._drawn(weights)
            end, weights[pick] = int(ends[pick]), 0
            if not weights.any() or keeper.allows(here, [self._sites[end]], since):
                return end

    def _drawn(self, weights: Floats) -> int:
        totals = weights.cumsum()
        pick = int(totals[:-1].searchsorted(self.rng.random() * totals[-1], side="right"))
        if self.randomness.is_counted:
            self.randomness.bits -= math.log2(weights[pick] / totals[-1])
        return pick
