"""``max_entropy``: the least predictable chain with given visit shares (George et al.)."""

from __future__ import annotations

from typing import Any

import numpy as np

from psg_patrol.game import Game
from psg_patrol.game.chains import Chain
from psg_patrol.strategies.baselines.flows import chain_with_shares
from psg_patrol.strategies.chain_walk import ChainWalk


def max_entropy_chain(game: Game, shares: Any = None, stay: bool = True) -> Chain:
    """The chain with the highest entropy rate. It is the graph's adjacency matrix, balanced."""
    return chain_with_shares(game, shares, stay, lambda flows, steps: flows)


class MaxEntropy(ChainWalk):
    """Follows :func:`max_entropy_chain`."""

    def __init__(self, game: Game, rng: np.random.Generator, no_stay: bool) -> None:
        super().__init__(max_entropy_chain(game, stay=not no_stay), rng, game)
