"""The strategy that follows a chain with stops."""

from __future__ import annotations

import bisect
import math

import numpy as np

from psg_patrol.game import Game
from psg_patrol.game.charging import Reach
from psg_patrol.strategies.base import Strategy
from psg_patrol.strategies.charging.joint.stop_chain import StopChain
from psg_patrol.strategies.charging.patrol import ChargingPatrol

_USUAL_LEVEL = 0.7
"""Between the reserve, 0, and a full charge, 1."""

_FEEDBACK = 2.0
"""A level that is lower by a tenth of that span makes a top-up longer by so many tenths. With
less, the level drifts down to the reserve, and the stops that it forces help the attacker."""


class _Walk(Strategy):
    """Its targets include docks. After a miss, it goes on as if it had arrived.

    Attributes:
        charge: the slots of the top-up that was drawn last.
    """

    def __init__(self, game: Game, rng: np.random.Generator, chain: StopChain) -> None:
        super().__init__(game, rng)
        self.randomness.shows_in_targets = False
        self._chain, self._sites = chain, chain.sites.tolist()
        self._moves = [np.flatnonzero(chain.starts == k) for k in range(len(chain.sites))]
        self._sums = [chain.chances[moves].cumsum().tolist() for moves in self._moves]
        self._state: int | None = None
        self.charge = float(np.average(chain.charges, weights=chain.chances * (chain.charges > 0)))

    def choose_target(self, position: int) -> int:
        if self._state is None:
            sites = self._chain.sites
            states = np.flatnonzero((sites >= 0) & (sites < self.game.size))
            away = self.game.travel.slots[position, sites[states]] * (sites[states] != position)
            self._state = int(self.rng.choice(states[away == away.min()]))
            if self._sites[self._state] != position:
                return int(self._sites[self._state])
        self._state = int(self._chain.ends[self._draw(self._state)])
        target: int = self._sites[self._state]
        if target >= self.game.size:
            top_up = self._draw(self._state)
            self._state, self.charge = int(self._chain.ends[top_up]), self._chain.charges[top_up]
        return target

    def first_hop(self, position: int, target: int) -> int:
        direct = self.game.travel.legs[position, target]
        return target if direct else super().first_hop(position, target)

    def _draw(self, state: int) -> int:
        sums = self._sums[state]
        move = int(self._moves[state][bisect.bisect(sums, self.rng.random() * sums[-1])])
        if self.randomness.is_counted:
            self.randomness.bits -= math.log2(self._chain.chances[move])
        return move


class ChainTopUps(ChargingPatrol):
    """Stops where the chain says. A top-up is a little longer if the level is low."""

    def __init__(self, reach: Reach, rng: np.random.Generator, chain: StopChain) -> None:
        self._walk = _Walk(reach.game.without_docks, rng, chain)
        super().__init__(reach, self._walk)

    def wanted_charge(self, level: float) -> float:
        """The chain's, scaled by the level."""
        reach = self.reach
        lack = _USUAL_LEVEL - (level - reach.low) / (reach.high - reach.low)
        return self._walk.charge * (1 + _FEEDBACK * lack)
