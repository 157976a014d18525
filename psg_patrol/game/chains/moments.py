"""Moments of the delay from every state of a chain to each of many sites.

Each site needs the y that is zero on its own states, and ``b + P y`` on all others. One inverse,
Z = (I - P + 1/n)^-1, serves all sites: ``y = Z (b - own) + c``, where ``own`` lies on the site's
states. It and c are chosen so that y is zero there, and ``b - own`` has no stationary mean.

That takes differences of large numbers. So each solution is refined until its equations hold to
rounding, and a site for which they do not gets a factorisation of its own.
"""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.game.chains.moves import Moves

_ROUNDING = 1e-14
_PASSES = 3


def onward_moments(moves: Moves, sites: Ints, targets: Ints, highest: int) -> Floats:
    """E[delay ** k] [target, k, state] from an arrival in a state; at the target, the delay is 0.

    Every state must lead to every other, and each target have a state. The moments are infinite
    if the chance of reaching a target is lost in rounding.
    """
    powers = [moves.matrix(power) for power in range(highest + 1)]
    away = sites[:, None] != targets
    solver = _Solver(powers[0], away)
    found: list[Floats] = [np.ones(away.shape)]
    with np.errstate(all="ignore"):
        for k in range(1, highest + 1):
            # The delay is one step plus the delay from there: expand its power binomially.
            known = np.zeros(away.shape)
            for lower in range(k):
                known += math.comb(k, lower) * (powers[k - lower] @ found[lower])
            found.append(solver.solve(known * away))
    moments: Floats = np.ascontiguousarray(np.transpose(found, (2, 0, 1)))
    moments[~((moments >= 0) & (moments < np.inf)).all(axis=(1, 2))] = np.inf
    return moments


class _Solver:
    """Solves for all targets at once. Arrays are indexed [state, target]."""

    def __init__(self, matrix: Any, away: Flags) -> None:
        self._matrix, self._away = matrix, away
        self._lanes, self._states = np.nonzero(~away.T)
        self._small = None
        with suppress(np.linalg.LinAlgError, RuntimeError):  # singular, as far as rounding shows
            self._inverse = np.linalg.inv(np.eye(len(away)) - matrix.toarray() + 1 / len(away))
            self._shares = self._inverse.mean(axis=0)
            self._small = self._small_systems()

    def solve(self, known: Floats) -> Floats:
        """The y for each target's column of ``known``."""
        solution, lacking = np.zeros_like(known), known
        unsolved = np.ones(known.shape[1], dtype=bool)
        for _ in range(_PASSES):
            if self._small is not None and unsolved.any():
                solution += self._through_inverse(self._small, lacking)
                lacking = (known + self._matrix @ solution - solution) * self._away
                unsolved = ~(np.abs(lacking) <= _ROUNDING * solution).all(axis=0)
        for lane in np.flatnonzero(unsolved):
            away = self._away[:, lane]
            solution[:, lane] = 0
            solution[away, lane] = self._directly(away, known[away, lane])
        return solution

    def _small_systems(self) -> Any:
        """The conditions on each target's ``own`` and c, factorised side by side."""
        from scipy.sparse import csc_matrix
        from scipy.sparse.linalg import splu

        states, places = self._states, np.arange(len(self._states))
        rows, columns = np.nonzero(self._lanes[:, None] == self._lanes)
        last = len(states) + self._lanes
        values = self._inverse[states[rows], states[columns]], -np.ones(len(states))
        entries = np.concatenate([*values, self._shares[states]])
        at = np.concatenate([rows, places, last]), np.concatenate([columns, last, places])
        return splu(csc_matrix((entries, at)))

    def _through_inverse(self, small: Any, known: Floats) -> Floats:
        states, lanes = self._states, self._lanes
        free = self._inverse @ known
        found = small.solve(np.append(free[states, lanes], self._shares @ known))
        own, constants = found[: len(states)], found[len(states) :]
        firsts = np.searchsorted(lanes, np.arange(len(constants)))
        free -= np.add.reduceat(self._inverse[:, states] * own, firsts, axis=1)
        solution: Floats = (free + constants) * self._away
        return solution

    def _directly(self, away: Flags, known: Floats) -> Floats:
        from scipy.sparse import identity
        from scipy.sparse.linalg import splu

        system = identity(len(known)) - self._matrix[away][:, away]
        try:
            solution: Floats = splu(system.tocsc()).solve(known)
        except RuntimeError:
            return np.full(len(known), np.inf)
        return solution
