"""Moments of the delay from every state to every site with utility, and their gradient.

Each site needs the solution of ``x = b + P y``, where y is x with the site's own states set to
zero. All of them follow from one inverse, Z = (I - P + 1/m)^-1, and a small system for each site:
``y = Z (b - own) + c``, with ``own = x - y`` and c chosen so that y is zero on the site's states,
and ``b - own`` has no stationary mean.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.minimax.moves import Moves


class Slopes(NamedTuple):
    """Derivatives by the delays' moments, by the stationary shares, and by the chances directly."""

    moments: Floats
    shares: Floats
    chances: Floats | float


class Hitting:
    """The delays of the chain that takes ``moves``, of the given ``lengths``, by ``chances``.

    Attributes:
        shares: the stationary distribution.
        moments: entry [k, state, lane] is the mean k-th power of the delay, up to ``highest``.
    """

    def __init__(self, moves: Moves, chances: Floats, lengths: Floats, highest: int) -> None:
        self._moves, self._lengths = moves, lengths
        count, lanes = moves.at_target.shape
        self._inverse = np.linalg.inv(np.eye(count) - moves.matrix(chances) + 1 / count)
        self.shares: Floats = self._inverse.mean(axis=0)

        # The last place in a small system is for c.
        self._members, self._real = moves.members
        self._lane, most = np.arange(lanes)[:, None], self._members.shape[1]
        systems = np.zeros((lanes, most + 1, most + 1))
        systems[:, :-1, :-1] = np.where(
            self._real[:, :, None] & self._real[:, None, :],
            self._inverse[self._members[:, :, None], self._members[:, None, :]],
            np.eye(most),
        )
        systems[:, :-1, -1] = -1.0 * self._real
        systems[:, -1, :-1] = self.shares[self._members] * self._real
        self._small = np.linalg.inv(systems)

        self._powers = {k: moves.matrix(chances * lengths**k) for k in range(1, highest)}
        moments: list[Floats] = [np.ones((count, lanes))]
        self._onward = moments.copy()
        for k in range(1, highest + 1):
            known = np.bincount(moves.starts, chances * lengths**k)[:, None] * moments[0]
            for lower in range(1, k):
                known += math.comb(k, lower) * (self._powers[k - lower] @ self._onward[lower])
            moments.append(self._solve(known))
            self._onward.append(moments[k] * ~moves.at_target)
        self.moments: Floats = np.array(moments)

    def gradient(self, slopes: Slopes) -> Floats:
        """The whole derivative by each move's chance."""
        moves, by_moments = self._moves, slopes.moments.copy()
        gradient: Floats = self.shares[moves.starts] * (self._inverse @ slopes.shares)[moves.ends]
        gradient += slopes.chances
        for k in range(len(by_moments) - 1, 0, -1):
            by_known = self._solve_transposed(by_moments[k])
            gradient += by_known.sum(axis=1)[moves.starts] * self._lengths**k
            for lower in range(1, k + 1):
                pairs = (by_known @ self._onward[lower].T)[moves.starts, moves.ends]
                gradient += math.comb(k, lower) * self._lengths ** (k - lower) * pairs
                if lower < k:
                    back = self._powers[k - lower].T @ by_known
                    by_moments[lower] += math.comb(k, lower) * back * ~moves.at_target
        return gradient

    def _through_small(self, small: Floats, values: Floats, last: Floats) -> tuple[Floats, Floats]:
        """Apply each site's small matrix to its own states' ``values`` and its ``last`` entry."""
        given = np.column_stack([values[self._members, self._lane] * self._real, last])
        found = (small @ given[:, :, None])[:, :, 0]
        own = np.zeros_like(values)
        own[self._members, self._lane] = found[:, :-1] * self._real
        return own, found[:, -1]

    def _solve(self, known: Floats) -> Floats:
        free = self._inverse @ known
        own, constant = self._through_small(self._small, free, self.shares @ known)
        solution: Floats = free - self._inverse @ own + constant + own
        return solution

    def _solve_transposed(self, known: Floats) -> Floats:
        free = self._inverse.T @ known
        small = self._small.transpose(0, 2, 1)
        own, constant = self._through_small(small, known - free, known.sum(axis=0))
        solution: Floats = free + self._inverse.T @ own + self.shares[:, None] * constant
        return solution
