"""The split of a trace into a part that chooses an attack and a part that values it.

Each site's gaps are cut into consecutive blocks. Even blocks choose and odd blocks value, so
both parts span the whole trace and share no gap. The blocks also serve as batches for the
interval, which keeps it honest when neighbouring gaps are correlated.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.scoring.student import t_quantile

CAUTION = 2.0
"""Standard errors between a candidate's mean and the lower bound that it is chosen by."""

_BLOCK_PAIRS = 16


class Candidate(NamedTuple):
    """An attack, and a lower confidence bound on its payoff in the choosing part."""

    bound: float
    attack: Attack


@dataclass(frozen=True)
class Estimate:
    """A mean payoff with its 95% interval, from ``samples`` separate chances to attack."""

    payoff: float
    low: float
    high: float
    samples: int = 0


def blocks_of(gap_count: int) -> Ints:
    """The block that each of a site's gaps belongs to."""
    pairs = min(max(gap_count // 8, 1), _BLOCK_PAIRS)
    return np.arange(gap_count) * (2 * pairs) // max(gap_count, 1)


def enough_escapes(chances: Ints | int) -> Floats:
    """How many attacks a time limit must save, so that it does not just dodge the last few."""
    needed: Floats = np.minimum(5, np.asarray(chances) / 2)
    return needed


def ratio_and_error(totals: Floats, counts: Floats) -> tuple[float, float]:
    """The mean over all attacks and its standard error, from independent batches of them."""
    mean = float(totals.sum() / counts.sum())
    if len(totals) < 2:
        return mean, abs(mean)
    residuals = totals - mean * counts
    return mean, math.sqrt(len(totals)) * float(residuals.std(ddof=1) / counts.sum())


def value(totals: Floats, counts: Floats, blocks: Ints) -> Estimate:
    """Value an attack that paid ``totals`` over ``counts`` starts, on the odd ``blocks``.

    A trace too short to have any start there gets the choosing part's mean, with no samples.
    """
    held_out = blocks % 2 == 1
    used = held_out if held_out.any() else ~held_out
    batch_counts = np.bincount(blocks[used], counts[used]).astype(float)
    batch_totals = np.bincount(blocks[used], totals[used]).astype(float)[batch_counts > 0]
    mean, error = ratio_and_error(batch_totals, batch_counts[batch_counts > 0])
    margin = float(t_quantile(max(len(batch_totals) - 1, 1))) * error
    return Estimate(mean, mean - margin, mean + margin, int(held_out.sum()))
