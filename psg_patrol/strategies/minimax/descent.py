"""Adam on the logarithms of the moves' chances, while the soft maximum hardens."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.strategies.minimax.objective import UNKNOWN, Objective, Standing

_LEAST_LOGIT = -14.0
_MOMENTUM, _MEMORY = 0.8, 0.9


class Cooling(NamedTuple):
    """The step's length and the soft maximum's relative width, at the start and at the end."""

    rates: tuple[float, float]
    widths: tuple[float, float]


def descend(
    moves: Moves,
    objective: Objective,
    chances: Floats,
    cooling: Cooling,
    clock: Iterable[float],
    settling: float = 0.0,
) -> tuple[Standing, Floats]:
    """The best standing met and its chances. Each tick of ``clock``, from 0 to 1, is one step.

    Args:
        settling: the time on the clock before which the standings are too rough to pick by.
    """
    best, logits = (UNKNOWN, chances), np.log(chances.clip(1e-300))
    mean, square = np.zeros((2, len(logits)))
    last, count = UNKNOWN, 0
    # Utilities that differ vastly can defeat the arithmetic.
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        for done in clock:
            logits = (logits - moves.by_state(logits, np.maximum)).clip(_LEAST_LOGIT)
            chances = np.exp(logits)
            chances /= moves.by_state(chances)
            rate, softness = (hot * (cold / hot) ** done for hot, cold in cooling)
            last, norm, slopes = objective.measure(chances, last, softness)
            if not np.isfinite(last.merit + slopes.sum()):
                break
            if last.merit < best[0].merit or done <= settling:
                best = last, chances
            if not norm:
                continue
            count += 1
            slopes = chances * (slopes - moves.by_state(chances * slopes))
            mean += (1 - _MOMENTUM) * (slopes - mean)
            square += (1 - _MEMORY) * (slopes**2 - square)
            spread = np.sqrt(square / (1 - _MEMORY**count)) + 1e-12
            logits -= rate * mean / (1 - _MOMENTUM**count) / spread
    return best
