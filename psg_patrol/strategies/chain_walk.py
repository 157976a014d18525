"""A strategy that follows a Markov chain with one state for each site that it visits."""

from __future__ import annotations

import bisect

import numpy as np

from psg_patrol.game.chains import Chain
from psg_patrol.strategies.base import Strategy


class ChainWalk(Strategy):
    """Takes the chain's own legs. From a site outside the chain, it makes for the nearest one."""

    def __init__(self, chain: Chain, rng: np.random.Generator) -> None:
        super().__init__(chain.game, rng)
        self._chain = chain
        self._sites: list[int] = chain.sites.tolist()
        self._rows = dict(zip(self._sites, chain.matrix.cumsum(axis=1).tolist(), strict=True))

    def chain(self) -> Chain:
        """The chain that is followed."""
        return self._chain

    def choose_target(self, position: int) -> int:
        """Draw from the row of ``position``."""
        if position not in self._rows:
            return self._sites[self.game.travel.slots[position, self._sites].argmin()]
        row = self._rows[position]
        return self._sites[bisect.bisect(row, self.rng.random() * row[-1])]

    def first_hop(self, position: int, target: int) -> int:
        """The direct leg, even where a way round would be quicker."""
        direct = self.game.travel.legs[position, target]
        return target if direct else super().first_hop(position, target)
