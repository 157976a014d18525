"""``tsp_b``: a fixed backbone in which each stop is kept with probability alpha."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.game import Chain, Game
from psg_patrol.strategies.base import Randomness
from psg_patrol.strategies.paper.fixed import Fixed

_MOST_ROUNDS_SKIPPED = 8


class TspB(Fixed):
    """Skips stops at random. Skipping a whole round makes the robot stay for a slot.

    Args:
        weighted_skip: a site heavier than the average is skipped less, in inverse proportion
            to its weight.
    """

    def __init__(
        self, game: Game, rng: np.random.Generator, alpha: float, backbone: str, weighted_skip: bool
    ) -> None:
        super().__init__(game, rng, backbone)
        # A stop's hazard is -log(chance of skipping it).
        hazards = np.full(game.size, math.inf if alpha == 1 else -math.log1p(-alpha))
        if weighted_skip:
            hazards += np.log(np.maximum(1, game.weights * len(game.destinations)))
        self._hazards: list[float] = hazards.tolist()
        self._round_hazard = float(hazards[game.destinations].sum())
        self.randomness = Randomness(is_present=alpha < 1, shows_in_targets=False)

    def own_chain(self) -> Chain | None:
        """On one tour whose skips pass no other site, the next site depends on this one alone."""
        game = self.game
        if not self.is_one_group or not game.among_destinations(game.travel.direct).all():
            return None
        tour, matrix = np.array(game.tour()), np.zeros((game.size, game.size))
        for k, site in enumerate(tour):
            ahead = np.roll(tour, -k - 1)
            hazards = np.array(self._hazards)[ahead]
            odds = np.exp(-np.concatenate([[0], hazards[:-1].cumsum()])) * -np.expm1(-hazards)
            matrix[site, ahead] = odds / odds.sum()
        return Chain(game, game.among_destinations(matrix), game.destinations)

    def choose_target(self, position: int) -> int:
        """Pass stops until their hazards use up one exponential draw."""
        budget = self.rng.exponential()
        most = _MOST_ROUNDS_SKIPPED * self._round_hazard
        if budget > most:  # whole rounds lead back to the same stop, so a tiny alpha stays quick
            budget = most + budget % self._round_hazard
        while True:
            site = super().choose_target(position)
            hazard = self._hazards[site]
            budget -= hazard
            if self.randomness.is_counted:
                nats = -math.log(-math.expm1(-hazard)) if budget < 0 else hazard
                self.randomness.bits += nats / math.log(2)
            if budget < 0:
                return site
