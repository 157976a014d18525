"""Gradient descent on a chain's chances, among those that charge as much as they use."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game.charging import Reach
from psg_patrol.strategies.charging.joint.draft import StopChain
from psg_patrol.strategies.charging.joint.endless import fundamental
from psg_patrol.strategies.charging.joint.objective import Objective

_RATES, _SOFTNESS = (0.2, 0.035), (0.04, 0.006)
"""At the first step, and at the last."""

_LEAST_LOG_ODDS = -12.0
_TOLERANCE = 0.002
"""The share by which charging may miss what is used. The level makes up for it on patrol."""


class Balance:
    """Tilts the odds toward more and longer stops, or fewer and shorter, until the level holds."""

    def __init__(self, chain: StopChain, reach: Reach) -> None:
        self._chain = chain
        self._used = reach.drain * (chain.slots - chain.charges)
        self._net = reach.gain * chain.charges - self._used
        self._tilt = (
            np.isin(chain.sites[chain.ends], reach.docks) + chain.charges / chain.charges.max()
        )

    def settle(self, logits: Floats) -> tuple[Floats, Floats] | None:
        """The tilted log odds, and the gradient of the level's drift by them; None if it fails."""
        chain = self._chain
        for _ in range(30):
            logits = logits.clip(_LEAST_LOG_ODDS)
            logits = logits - np.log(chain.per_state(np.exp(logits)))[chain.starts]
            chances = np.exp(logits)
            inverse = fundamental(chain.matrix(chances))
            shares = inverse.mean(axis=0)[chain.starts]
            ahead = inverse @ chain.per_state(chances * self._net)
            slope = by_log_odds(chain, chances, shares * (self._net + ahead[chain.ends]))
            drift, leverage = (shares * chances) @ self._net, slope @ self._tilt
            if leverage <= 0:
                break
            if abs(drift) <= _TOLERANCE * (shares * chances) @ self._used:
                return logits, slope
            logits = logits - np.clip(drift / leverage, -1, 1) * self._tilt
        return None

    def along(self, slope: Floats, drift_slope: Floats) -> Floats:
        """A gradient by the log odds, given that the tilt undoes any drift."""
        return slope - drift_slope * float(slope @ self._tilt / (drift_slope @ self._tilt))


def by_log_odds(chain: StopChain, chances: Floats, slope: Floats) -> Floats:
    """Turn a gradient by the chances into one by the log odds."""
    return chances * (slope - chain.per_state(chances * slope)[chain.starts])


def descend(
    chain: StopChain,
    reach: Reach,
    objective: Objective,
    steps: int,
    progress: Callable[[int, int], None],
) -> StopChain | None:
    """The best chances that Adam finds; None if no chances let the chain charge enough."""
    balance, logits = Balance(chain, reach), np.log(chain.chances)
    mean, square = np.zeros((2, len(logits)))
    least, best = np.inf, None
    schedule = zip(np.geomspace(*_RATES, steps), np.geomspace(*_SOFTNESS, steps), strict=True)
    for step, (rate, softness) in enumerate(schedule, 1):
        if (settled := balance.settle(logits)) is None:
            break
        logits, drift_slope = settled
        chances = np.exp(logits)
        worst, slope = objective(chances, softness)
        if worst < least:
            least, best = worst, replace(chain, chances=chances)
        slope = balance.along(by_log_odds(chain, chances, slope), drift_slope)
        mean += 0.2 * (slope - mean)
        square += 0.05 * (slope**2 - square)
        spread = np.sqrt(square / (1 - 0.95**step)) + 1e-7
        logits = logits - rate * mean / (1 - 0.8**step) / spread
        progress(step, steps)
    return best
