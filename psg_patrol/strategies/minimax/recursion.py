"""The first-visit recursion for all sites at once, and its adjoint, as loops for Numba.

``survival[t, s, j]`` is the chance that site j has not been reached t steps after an arrival in
state s. Where s lies at j, it is 0, and ``own[t, s]`` holds the chance of no return yet. Sites lie
along the last axis, so that the inner loops run on vectors.

An attack that ends just before step t + 1 pays ``gain + escapes[t] * survival[t] - penalty``, where
the gain adds up ``rates * survival`` over the earlier steps.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.jit import jit

POWER = 8
"""An attack's weight in the soft maximum is this power of its lead over a floor."""

_TINY = 1e-18
"""Added to what may decay, because some processors crawl on denormal numbers."""


@jit
def forward(
    survival: Floats, firsts: Ints, ends: Ints, steps: Ints, chances: Floats, lanes: Ints
) -> Floats:
    """Fill in ``survival``, and return ``own``."""
    horizon, states, width = survival.shape
    own = np.zeros((horizon, states))
    row = np.empty(width, survival.dtype)
    for t in range(horizon):
        for state in range(states):
            under_way = _TINY
            for move in range(firsts[state], firsts[state + 1]):
                under_way += chances[move] * (steps[move] > t)
            for j in range(width):
                row[j] = under_way
            for move in range(firsts[state], firsts[state + 1]):
                if steps[move] <= t:
                    chance, then = chances[move], survival[t - steps[move], ends[move]]
                    for j in range(width):
                        row[j] += chance * then[j]
            for j in range(width):
                survival[t, state, j] = row[j]
            if lanes[state] >= 0:
                own[t, state] = row[lanes[state]]
                survival[t, state, lanes[state]] = 0
    return own


@jit
def best_and_gains(survival: Floats, rates: Floats, escapes: Floats) -> tuple[float, Floats]:
    """The best payoff before the penalty is taken off, and the gains at the horizon."""
    horizon, states, width = survival.shape
    gains, best = np.zeros_like(survival[0]), np.zeros_like(survival[0])
    for t in range(horizon):
        for state in range(states):
            for j in range(width):
                chance = survival[t, state, j]
                best[state, j] = max(best[state, j], gains[state, j] + escapes[t, j] * chance)
                gains[state, j] += rates[t, j] * chance
    return best.max(), gains


@jit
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
    ring = 1
    while ring <= min(steps.max(), horizon):
        ring *= 2
    pending = np.zeros((ring, states, width), survival.dtype)
    later, total = np.zeros_like(leads), np.zeros_like(leads)
    by_chance = np.zeros((len(ends), width), survival.dtype)
    row, constants = np.empty(width, survival.dtype), np.array([0, _TINY], survival.dtype)
    zero, tiny = constants[0], constants[1]
    for t in range(horizon - 1, -1, -1):
        now = t & (ring - 1)
        for state in range(states):
            for j in range(width):
                chance = survival[t, state, j]
                leads[state, j] -= rates[t, j] * chance
                lead = max(leads[state, j] + escapes[t, j] * chance, zero)
                cube = lead * lead * lead
                slope = cube * cube * lead
                total[state, j] += slope * lead
                row[j] = escapes[t, j] * slope + rates[t, j] * later[state, j]
                later[state, j] += slope
            for j in range(width):
                row[j] += pending[now, state, j]
                pending[now, state, j] = tiny
            if lanes[state] >= 0:
                row[lanes[state]] = by_own[t, state]
            for move in range(firsts[state], firsts[state + 1]):
                chance, before, end = chances[move], t - steps[move], ends[move]
                if before < 0:
                    for j in range(width):
                        by_chance[move, j] += row[j]
                    continue
                then, sums = survival[before, end], by_chance[move]
                onward = pending[before & (ring - 1), end]
                for j in range(width):
                    sums[j] += row[j] * then[j]
                for j in range(width):
                    onward[j] += chance * row[j]
    return total.sum(), by_chance.sum(axis=1)
