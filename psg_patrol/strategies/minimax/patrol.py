"""The strategy that follows an optimised chain."""

from __future__ import annotations

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game import Chain, Game
from psg_patrol.strategies.chain_walk import ChainWalk
from psg_patrol.strategies.minimax.solution import Solution


class Minimax(ChainWalk):
    """Follows the chain of ``solution``."""

    def __init__(self, game: Game, rng: np.random.Generator, solution: Solution) -> None:
        chain = solution.chain
        if chain.game.layout.sites != game.layout.sites:
            raise PatrolError("the solution was made for other sites; optimise for these")
        super().__init__(Chain(game, chain.matrix, chain.sites), rng)
