"""``minimax``'s objective, among the chains that charge as much as they use."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game.charging import Reach
from psg_patrol.strategies.charging.joint.stop_chain import stop_moves
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.objective import UNKNOWN, Clock, Objective, Standing

_TOLERANCE = 0.002
"""The share by which charging may miss what is used. The level makes up for it on patrol."""

_TRIES = 30


class BalancedObjective(Objective):
    """First tilts the odds toward more and longer stops, or the reverse, until the level holds."""

    def __init__(self, draft: Draft, aim: Aim, clock: Clock, reach: Reach) -> None:
        super().__init__(draft, aim, clock)
        moves = stop_moves(draft)
        self._used = reach.drain * (moves.slots - moves.charges)
        self._net = reach.gain * moves.charges - self._used
        self._tilt = np.isin(moves.sites[moves.ends], reach.docks) + (
            moves.charges / moves.charges.max()
        )
        self._angle = 0.0

    def measure(
        self, chances: Floats, last: Standing = UNKNOWN, softness: float = 0.5
    ) -> tuple[Standing, float, Floats]:
        """As :meth:`Objective.measure`. The standing is unknown if no tilt charges enough."""
        if (settled := self.settled(chances)) is None:
            return UNKNOWN, 0.0, np.zeros(len(chances))
        tilted, drift_slopes = settled
        standing, norm, slopes = super().measure(tilted, last, softness)
        slopes = self._by_log_odds(tilted, slopes)
        slopes -= drift_slopes * (slopes @ self._tilt) / (drift_slopes @ self._tilt)
        return standing, norm, slopes / chances

    def settled(self, chances: Floats) -> tuple[Floats, Floats] | None:
        """The tilted chances, and the gradient of the level's drift by their log odds."""
        moves, count = self._moves, len(self._moves.sites)
        for _ in range(_TRIES):
            tilted = chances * np.exp(self._angle * self._tilt)
            tilted /= moves.by_state(tilted)
            inverse = np.linalg.inv(np.eye(count) - moves.matrix(tilted) + 1 / count)
            shares = inverse.mean(axis=0)[moves.starts]
            ahead = inverse @ np.bincount(moves.starts, tilted * self._net)
            slopes = self._by_log_odds(tilted, shares * (self._net + ahead[moves.ends]))
            drift, leverage = (shares * tilted) @ self._net, slopes @ self._tilt
            if not leverage > 0:
                break
            self._angle -= np.clip(drift / leverage, -1, 1)
            if abs(drift) <= _TOLERANCE * (shares * tilted) @ self._used:
                return tilted, slopes
        self._angle = 0.0
        return None

    def _by_log_odds(self, chances: Floats, slopes: Floats) -> Floats:
        return chances * (slopes - self._moves.by_state(chances * slopes))
