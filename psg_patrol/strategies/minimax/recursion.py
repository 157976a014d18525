"""The first-visit recursion for all sites at once, and its adjoint.

``survival[t, s, j]`` is the chance that site j has not been reached t steps after an arrival in
state s. Where s lies at j, it is 0, and ``own[t, s]`` holds the chance of no return yet. Sites lie
along the last axis, so that the inner loops run on vectors.

An attack that ends just before step t + 1 pays ``gain + escapes[t] * survival[t] - penalty``, where
the gain adds up ``rates * survival`` over the earlier steps.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.strategies.minimax import recursion_loops as loops

POWER = 8
"""An attack's weight in the soft maximum is this power of its lead over a floor."""

_LONGEST_STEP = 2**62


def forward(
    survival: Floats, firsts: Ints, ends: Ints, steps: Ints, chances: Floats, lanes: Ints
) -> Floats:
    """Fill in ``survival``, and return ``own``."""
    horizon, states, width = survival.shape
    own, row = np.zeros((horizon, states)), np.empty(width, survival.dtype)
    loops.forward(survival, *_chain(survival, firsts, ends, steps, chances, lanes), own, row)
    return own


def best_and_gains(survival: Floats, rates: Floats, escapes: Floats) -> tuple[float, Floats]:
    """The best payoff before the penalty is taken off, and the gains at the horizon."""
    gains, best = np.zeros((2, *survival.shape[1:]), survival.dtype)
    loops.gather(*_payoffs(survival, rates, escapes), gains, best)
    return float(best.max()), gains


def backward(
    survival: Floats,
    firsts: Ints,
    ends: Ints,
    steps: Ints,
    chances: Floats,
    lanes: Ints,
    by_own: Floats,
    rates: Floats,
    escapes: Floats,
    leads: Floats,
) -> tuple[float, Floats]:
    """The sum of the attacks' weights, and the derivative by each move's chance.

    ``rates`` and ``escapes`` are in units of the soft maximum's width, and ``leads`` is what the
    gains at the horizon have over its floor. The derivative is that of the sum divided by POWER,
    plus what ``by_own``, a derivative by ``own``, passes on.
    """
    horizon, states, width = survival.shape
    ring = 1 << min(int(steps.max()), horizon).bit_length()
    pending = np.zeros((ring, states, width), survival.dtype)
    later, total = np.zeros((2, states, width), survival.dtype)
    by_chance = np.zeros((len(ends), width), survival.dtype)
    survival, rates, escapes = _payoffs(survival, rates, escapes)
    loops.backward(
        survival,
        rates,
        escapes,
        *_chain(survival, firsts, ends, steps, chances, lanes),
        checked(by_own, np.float64, (horizon, states)),
        checked(leads, survival.dtype, (states, width)).copy(),
        pending,
        later,
        np.empty(width, survival.dtype),
        total,
        by_chance,
    )
    # Unlike sum, cumsum adds in the same order on every processor.
    return float(total.cumsum()[-1]), by_chance.cumsum(axis=1)[:, -1]


def _chain(
    survival: Floats, firsts: Ints, ends: Ints, steps: Ints, chances: Floats, lanes: Ints
) -> tuple[Ints, Ints, Ints, Floats, Ints]:
    (_, states, width), moves = survival.shape, len(ends)
    return (
        checked(firsts, np.int64, (states + 1,), range(moves + 1)),
        checked(ends, np.int64, (moves,), range(states)),
        checked(steps, np.int64, (moves,), range(1, _LONGEST_STEP)),
        _like(survival, chances, (moves,)),
        checked(lanes, np.int64, (states,), range(-1, width)),
    )


def _payoffs(survival: Floats, rates: Floats, escapes: Floats) -> tuple[Floats, Floats, Floats]:
    horizon, _, width = survival.shape
    return (
        _like(survival, survival, survival.shape),
        _like(survival, rates, (horizon, width)),
        _like(survival, escapes, (horizon, width)),
    )


def _like(survival: Floats, values: Floats, shape: tuple[int, ...]) -> Floats:
    """In Cython 0.29.28, an array that may have either precision cannot be read-only."""
    array = checked(values, survival.dtype, shape)
    return array if array.flags.writeable else array.copy()
