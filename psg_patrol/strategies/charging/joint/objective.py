"""What an attacker who sees every arrival, and knows the state, gets against a chain with stops."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Game
from psg_patrol.strategies.charging.joint.draft import LEAVING, StopChain
from psg_patrol.strategies.charging.joint.endless import EndlessAttacks
from psg_patrol.strategies.charging.joint.survival import Survival

_TICKS = 128
_NEGLIGIBLE = 1e-8


class Objective:
    """A smooth maximum over all attacks. One that outlasts ``horizon`` goes on until caught."""

    def __init__(self, game: Game, chain: StopChain, penalty: float, horizon: float) -> None:
        targets, utilities = game.utilities.targets, game.utilities
        self._chain, self._at_target = chain, chain.sites[:, None] == targets
        self._tick = max(1.0, horizon / _TICKS)
        self._ticks = math.ceil(horizon / self._tick)
        slots = self._tick * np.arange(self._ticks + 1)[:, None]
        totals = utilities.gathered(targets, slots)
        self._unit = float(totals.max())  # keeps single precision in range
        self._penalty = min(penalty / self._unit, 1e3)
        self._coefficients = utilities.coefficients[targets] / self._unit
        self._gains = (np.diff(totals, axis=0)[:, None] / self._unit).astype(np.float32)
        # An attack that ends a slot before the next tick saves the penalty, and loses that slot.
        last_slots = (totals[1:] - utilities.gathered(targets, slots[1:] - 1)) / self._unit
        self._savings = (self._penalty - last_slots[:, None]).astype(np.float32)
        # No attack starts while the robot is at the site, nor when it has just undocked.
        dwelling = utilities.gathered(targets, game.travel.dwells[targets]) / self._unit
        self._lost = self._penalty + self._at_target * dwelling
        self._lost[chain.sites == LEAVING] = np.inf

    def __call__(self, chances: Floats, softness: float) -> tuple[float, Floats]:
        """The largest payoff, and the gradient of the smooth one's logarithm, by move."""
        endless = EndlessAttacks(self._chain, chances, self._at_target, self._coefficients)
        survival = Survival(self._chain, chances, self._at_target, self._tick, self._ticks)
        limited = survival.chances * self._gains
        for now in range(1, self._ticks):  # several times quicker than cumsum along this axis
            limited[now] += limited[now - 1]
        limited += self._savings * survival.chances
        lasts = limited.argmax(axis=0)
        payoffs = np.array([endless.gathered, limited.max(axis=0)]) - self._lost
        worst = float(payoffs.max())
        scale = max(worst, _NEGLIGIBLE)
        weights = np.exp((payoffs - worst) / (softness * scale))
        weights[weights < _NEGLIGIBLE] = 0
        weights /= weights.sum() * scale
        slope = endless.slope(weights[0])
        if weights[1].any():
            slope += survival.slope(self._pulls(weights[1], lasts))
        return worst * self._unit, slope

    def _pulls(self, weights: Floats, lasts: Ints) -> Floats:
        """The gradient of the limited attacks' weighted payoffs, by the chances of no arrival."""
        states, targets = np.nonzero(weights)
        ends, shares = lasts[states, targets], weights[states, targets]
        ticks = int(ends.max()) + 1
        pulls = np.zeros((ticks, *weights.shape), dtype=np.float32)
        going_on = np.arange(ticks)[:, None] <= ends
        pulls[:, states, targets] = going_on * self._gains[:ticks, 0, targets] * shares
        pulls[ends, states, targets] += shares * self._savings[ends, 0, targets]
        return pulls
