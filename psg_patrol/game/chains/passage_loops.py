"""The hot loops of ``passage`` and ``response``. ``survival`` is indexed [state, slot]."""

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import INFINITY, nogil

_BLOCK = 32


def recur(
    pending: Floats,
    first: int,
    starts: Ints,
    ends: Ints,
    chances: Floats,
    steps: Ints,
    is_target: Flags,
) -> Floats:
    """Fill in ``pending`` from its column ``first`` on, and return the survival for those slots."""
    states, moves = len(pending), (len(starts),)
    checked([first], np.int64, (1,), range(pending.shape[1] + 1))
    starts = checked(starts, np.int64, moves, range(states))
    ends = checked(ends, np.int64, moves, range(states))
    chances = checked(chances, np.float64, moves)
    steps = checked(steps, np.int64, moves, range(first + 1))
    others = np.flatnonzero(~checked(is_target, np.bool_, (states,)))
    survival = np.zeros((states, pending.shape[1] - first))
    slow, quick = np.flatnonzero(steps >= _BLOCK), np.flatnonzero(steps < _BLOCK)
    needed = np.intersect1d(ends[quick], others)
    _recur(pending, survival, starts, ends, chances, steps, slow, quick, needed, others)
    return survival


def _recur(
    pending: Floats,
    survival: Floats,
    starts: Ints,
    ends: Ints,
    chances: Floats,
    steps: Ints,
    slow: Ints,
    quick: Ints,
    needed: Ints,
    others: Ints,
) -> None:
    """The ``slow`` moves outlast a block of slots, and are added for the whole block at once.

    The ``quick`` ones lead to the states ``needed``. All but the targets are among the ``others``.
    """
    with nogil:
        first, begin = pending.shape[1] - survival.shape[1], 0
        while begin < survival.shape[1]:
            end = min(begin + _BLOCK, survival.shape[1])
            for k in range(slow.shape[0]):
                move = slow[k]
                start, state, chance = starts[move], ends[move], chances[move]
                then = first - steps[move]
                for t in range(begin, end):
                    survival[start, t] += chance * pending[state, then + t]
            for t in range(begin, end):
                for k in range(quick.shape[0]):
                    move = quick[k]
                    start, state, then = starts[move], ends[move], first - steps[move]
                    survival[start, t] += chances[move] * pending[state, then + t]
                for k in range(needed.shape[0]):
                    state = needed[k]
                    pending[state, first + t] = survival[state, t]
            for k in range(others.shape[0]):
                state = others[k]
                for t in range(begin, end):
                    pending[state, first + t] = survival[state, t]
            begin = end


def hazard_range(survival: Floats) -> tuple[float, float]:
    """The least and the greatest share by which a row falls from one slot to the next."""
    with nogil:
        least, most = 1.0, 0.0
        for state in range(survival.shape[0]):
            for t in range(1, survival.shape[1]):
                if survival[state, t - 1] > 0:
                    hazard = 1 - survival[state, t] / survival[state, t - 1]
                    least, most = min(least, hazard), max(most, hazard)
            if least <= 0:
                least, most = 0.0, 1.0
                break
    return least, most


def best_limit(
    survival: Floats, rates: Floats, penalty: float, before: Floats, gains: Floats
) -> tuple[float, int, int]:
    """The best payoff, start and column of ``survival`` [start, t] to end an attack at.

    ``before`` is the column before the first, and ``gains`` what has been gathered up to it. The
    gains are moved on to the last column.
    """
    survival = checked(survival, np.float64, (len(gains), len(rates)))
    rates, before = (
        checked(rates, np.float64, rates.shape),
        checked(before, np.float64, gains.shape),
    )
    return _best_limit(survival, rates, penalty, before, gains)


def _best_limit(
    survival: Floats, rates: Floats, penalty: float, before: Floats, gains: Floats
) -> tuple[float, int, int]:
    with nogil:
        best, best_start, best_column = -INFINITY, 0, 0
        for start in range(survival.shape[0]):
            gain, chance = gains[start], before[start]
            for t in range(survival.shape[1]):
                gain += rates[t] * chance
                chance = survival[start, t]
                if gain - penalty * (1 - chance) > best:
                    best, best_start, best_column = gain - penalty * (1 - chance), start, t
            gains[start] = gain
    return best, best_start, best_column
