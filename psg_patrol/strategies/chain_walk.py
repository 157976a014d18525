"""A strategy that follows a Markov chain, with or without memory states."""

from __future__ import annotations

import bisect
import math

import numpy as np

from psg_patrol.game import Chain, Game
from psg_patrol.strategies.base import Strategy


class ChainWalk(Strategy):
    """Joins the chain at its nearest site. After a miss, it goes on as if it had arrived.

    Args:
        game: the one to patrol, if the chain is for another whose legs stand for whole routes.
    """

    def __init__(self, chain: Chain, rng: np.random.Generator, game: Game | None = None) -> None:
        super().__init__(game or chain.game, rng)
        self.randomness.is_present = not chain.is_fixed
        self._chain = chain
        self._sites: list[int] = chain.sites.tolist()
        self._rows: list[list[float]] = chain.matrix.cumsum(axis=1).tolist()
        self._state: int | None = None

    def own_chain(self) -> Chain | None:
        """The chain that is followed, unless there are visits between its states."""
        return self._chain if self._chain.game is self.game else None

    def choose_target(self, position: int) -> int:
        """The site of the next state."""
        if self._state is None:
            self._state = self._nearest_state(position)
            if self._sites[self._state] != position:
                return self._sites[self._state]
        self._state = self.next_state(self._state)
        return self._sites[self._state]

    def next_state(self, state: int) -> int:
        """Draw by the chain's chances."""
        row = self._rows[state]
        following = bisect.bisect(row, self.rng.random() * row[-1])
        if self.randomness.is_counted:
            self.randomness.bits -= math.log2(self._chain.matrix[state, following])
        return following

    def first_hop(self, position: int, target: int) -> int:
        """The direct leg, even where a way round would be quicker, unless between states."""
        between = self._chain.game is not self.game and position in self.game.places_to_pass
        direct = self.game.travel.legs[position, target] and not between
        return target if direct else super().first_hop(position, target)

    def _nearest_state(self, position: int) -> int:
        sites = self._chain.sites
        away = np.where(sites == position, 0, self.game.travel.slots[position, sites])
        shares = self._chain.stationary * (away == away[self._chain.stationary > 0].min())
        return int(self.rng.choice(len(shares), p=shares / shares.sum()))
