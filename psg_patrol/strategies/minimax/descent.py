"""Adam on the logarithms of the moves' chances, while the soft maximum hardens."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.strategies.minimax.objective import Objective

_LEAST_LOGIT = -14.0
_MOMENTUM, _MEMORY = 0.8, 0.9


class Cooling(NamedTuple):
    """The step's length and the soft maximum's relative width, at the start and at the end."""

    rates: tuple[float, float]
    widths: tuple[float, float]


@np.errstate(all="ignore")
def descend(
    moves: Moves, objective: Objective, chances: Floats, cooling: Cooling, clock: Iterable[float]
) -> tuple[float, Floats]:
    """The best payoff met and its chances. Each tick of ``clock``, from 0 to 1, is one step."""
    best, logits = (np.inf, chances), np.log(chances.clip(1e-300))
    mean, square = np.zeros((2, len(logits)))
    for count, done in enumerate(clock, 1):
        logits = (logits - moves.by_state(logits, np.maximum)).clip(_LEAST_LOGIT)
        chances = np.exp(logits)
        chances /= moves.by_state(chances)
        try:
            payoff = objective.evaluate(chances)
        except np.linalg.LinAlgError:
            payoff = np.nan
        if not np.isfinite(payoff):  # utilities that differ vastly can defeat the arithmetic
            break
        if payoff < best[0]:
            best = payoff, chances
        rate, width = (first * (last / first) ** done for first, last in cooling)
        scale = max(abs(payoff), objective.least_scale)
        _, slopes = objective.soft_maximum(payoff - width * scale, width * scale)
        slopes = chances * (slopes - moves.by_state(chances * slopes)) / scale
        mean += (1 - _MOMENTUM) * (slopes - mean)
        square += (1 - _MEMORY) * (slopes**2 - square)
        spread = np.sqrt(square / (1 - _MEMORY**count)) + 1e-12
        logits -= rate * mean / (1 - _MOMENTUM**count) / spread
    return best
