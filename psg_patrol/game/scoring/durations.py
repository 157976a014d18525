"""The best state to start from and the best duration, given the delays that followed each state."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.scoring.holdout import CAUTION, enough_escapes
from psg_patrol.game.scoring.tally import Tally


class Choice(NamedTuple):
    """Attack from ``state`` for ``slots`` slots, or without limit if that is None."""

    bound: float
    state: int
    slots: int | None


def doubt(repeats: Ints | int) -> Floats:
    """How likely it is that a delay shorter than any seen so far exists, from 0 to 1.

    A shortest delay that was seen once is probably not the limit; one seen many times is.
    """
    weight: Floats = np.exp2(1.0 - np.minimum(repeats, 200))
    return weight


def best_choice(
    states: Ints,
    delays: Ints,
    gathered: Callable[[Ints], Floats],
    penalty: float,
    gap_count: int,
    rivals: int = 0,
) -> Choice:
    """Maximise a lower confidence bound on the payoff over states and durations.

    The durations tried are one slot less than each delay seen, and no limit.

    Args:
        gathered: H of the site under attack.
        gap_count: how many gaps the samples come from. Starts in one gap end together, so this
            caps the number of samples that count as independent.
        rivals: if given, the bound allows for being the luckiest of so many.
    """
    tally = Tally(states, delays)
    independent = np.minimum(tally.chances, gap_count)
    imagined, group = doubt(tally.count[tally.firsts]), tally.group

    lower_bound = partial(_lower_bound, rivals=rivals, penalty=penalty)
    mean, mean_square = tally.unlimited(gathered, penalty)
    bounds = lower_bound(mean, mean_square, independent, imagined, 0.0)
    best = int(bounds.argmax())
    unlimited = Choice(float(bounds[best]), int(tally.states[best]), None)
    if penalty == 0:
        return unlimited

    limited_mean, limited_square = tally.limited(gathered, penalty)
    setback = np.where(tally.is_first, -penalty, 0.0)
    limited_bounds = lower_bound(
        limited_mean, limited_square, independent[group], imagined[group], setback
    )
    limited_bounds[tally.escapes < enough_escapes(tally.chances[group])] = -np.inf
    row = int(limited_bounds.argmax())
    if limited_bounds[row] <= unlimited.bound:
        return unlimited
    # A limit that only trims the variance has the better bound, but is the worse attack.
    slots = None if mean[group[row]] >= limited_mean[row] else int(tally.delay[row]) - 1
    return Choice(float(limited_bounds[row]), int(tally.states[group[row]]), slots)


def best_on_average(
    delays: Ints, gathered: Callable[[Ints], Floats], penalty: float, escapes: float = 0
) -> tuple[float, int | None]:
    """The best mean payoff over ``delays``, and its limit, which must let so many escape."""
    tally = Tally(np.zeros_like(delays), delays)
    unlimited = float(tally.unlimited(gathered, penalty)[0][0])
    limited = np.where(tally.escapes < escapes, -np.inf, tally.limited(gathered, penalty)[0])
    row = int(limited.argmax())
    if unlimited >= limited[row]:
        return unlimited, None
    return float(limited[row]), int(tally.delay[row]) - 1


def _lower_bound(
    mean: Floats,
    mean_square: Floats,
    samples: Ints,
    imagined: Floats,
    setback: Floats | float,
    rivals: int,
    penalty: float,
) -> Floats:
    """A lower bound, after adding ``imagined`` attacks that paid ``setback`` to the samples.

    Without them, a few lucky samples would have no variance and look certain.
    """
    share = imagined / (samples + imagined)
    mean = mean + share * (setback - mean)
    variance = mean_square + share * (setback**2 - mean_square) - mean**2
    # Bernstein's inequality: a few samples can all miss a loss, however small their variance.
    level = math.log(max(rivals, 1))
    errors = max(CAUTION, math.sqrt(2 * level))
    unseen = 2 * level * (penalty + np.abs(mean)) / (3 * samples)
    bound: Floats = mean - errors * np.sqrt(np.maximum(variance, 0) / samples) - unseen
    return bound
