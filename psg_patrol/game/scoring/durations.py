"""The best state to start from and the best duration, given the delays that followed each state."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from psg_patrol.game.arrays import Floats, Ints
from psg_patrol.game.scoring.holdout import CAUTION, enough_escapes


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
    state, delay, count = _tally(states, delays)
    is_first = np.diff(state, prepend=-1) > 0
    firsts = np.flatnonzero(is_first)
    group = np.cumsum(is_first) - 1
    chances = np.add.reduceat(count, firsts)
    independent = np.minimum(chances, gap_count)
    imagined = doubt(count[firsts])

    lower_bound = partial(_lower_bound, rivals=rivals, penalty=penalty)
    caught = gathered(delay) - penalty
    total, squares = count * caught, count * caught**2
    mean = np.add.reduceat(total, firsts) / chances
    mean_square = np.add.reduceat(squares, firsts) / chances
    bounds = lower_bound(mean, mean_square, independent, imagined, 0.0)
    best = int(bounds.argmax())
    unlimited = Choice(float(bounds[best]), int(state[firsts[best]]), None)
    if penalty == 0:
        return unlimited

    def before(values: Floats | Ints) -> Floats:
        """Sum ``values`` over the shorter delays of the same state."""
        running = np.cumsum(values) - values
        within: Floats = running - running[firsts][group]
        return within

    row_chances = chances[group]
    escapes = row_chances - before(count)
    prize = gathered(delay - 1)
    limited_mean = (before(total) + escapes * prize) / row_chances
    limited_square = (before(squares) + escapes * prize**2) / row_chances
    limited_bounds = lower_bound(
        limited_mean, limited_square, independent[group], imagined[group], -penalty * is_first
    )
    limited_bounds[escapes < enough_escapes(row_chances)] = -np.inf
    row = int(limited_bounds.argmax())
    if limited_bounds[row] <= unlimited.bound:
        return unlimited
    # A limit that only trims the variance has the better bound, but is the worse attack.
    slots = None if mean[group[row]] >= limited_mean[row] else int(delay[row]) - 1
    return Choice(float(limited_bounds[row]), int(state[row]), slots)


def _tally(states: Ints, delays: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct (state, delay) pairs in order, and how often each occurs."""
    bits = 62 - int(states.max()).bit_length()
    mask = (1 << bits) - 1
    keys = np.sort((states << bits) | np.minimum(delays, mask))
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    return keys[starts] >> bits, keys[starts] & mask, np.diff(starts, append=len(keys))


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
