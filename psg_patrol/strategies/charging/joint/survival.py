"""The chance that the robot has not reached each target yet, on a coarse clock."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_matrix

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.strategies.charging.joint.draft import StopChain


class Survival:
    """A move takes one of the two nearest whole numbers of ticks, at least 1, and the same mean.

    Attributes:
        chances: [tick, state, target]: that of no arrival up to and in the tick.
    """

    def __init__(
        self, chain: StopChain, chances: Floats, at_target: Flags, tick: float, ticks: int
    ) -> None:
        lengths = (chain.slots / tick).clip(1, ticks)
        shorter = np.floor(lengths).astype(np.int64)
        self._lags = np.append(shorter, shorter + 1)
        self._shares = np.append(shorter + 1 - lengths, lengths - shorter)
        self._starts, self._ends = np.tile(chain.starts, 2), np.tile(chain.ends, 2)
        self._weights = (np.tile(chances, 2) * self._shares).astype(np.float32)
        self._depth, self._away = int(self._lags.max()), (~at_target).astype(np.float32)

        depth, shape = self._depth, at_target.shape
        step = self._step(self._starts, depth - self._lags, self._ends)
        self._onward = np.ones((depth + ticks, *shape), dtype=np.float32)  # but 0 on arrival
        self.chances = np.empty((ticks, *shape), dtype=np.float32)
        for now in range(ticks):
            self.chances[now] = step @ self._onward[now : now + depth].reshape(-1, shape[1])
            np.multiply(self.chances[now], self._away, out=self._onward[now + depth])

    def slope(self, weights: Floats) -> Floats:
        """The gradient of the weighted sum of the first ``chances``, by each move's chance."""
        depth, (ticks, *shape) = self._depth, weights.shape
        step = self._step(self._ends, self._lags - 1, self._starts)
        pulls = np.zeros((ticks + depth, *shape), dtype=np.float32)
        for now in range(ticks - 1, -1, -1):
            later = step @ pulls[now + 1 : now + 1 + depth].reshape(-1, shape[1])
            pulls[now] = weights[now] + later * self._away
        by_start = pulls[:ticks].transpose(1, 0, 2).copy()
        by_end = self._onward[: depth + ticks].transpose(1, 0, 2).copy()
        firsts = (depth - self._lags).tolist()
        moves = zip(self._starts.tolist(), self._ends.tolist(), firsts, strict=True)
        sums = [np.vdot(by_start[a], by_end[b, first : first + ticks]) for a, b, first in moves]
        slope: Floats = (self._shares * sums).reshape(2, -1).sum(axis=0)
        return slope

    def _step(self, rows: Ints, ages: Ints, columns: Ints) -> csr_matrix:
        """The matrix that makes one tick's table of the neighbouring ones, laid end to end."""
        size = len(self._away)
        places = rows, ages * size + columns
        return csr_matrix((self._weights, places), shape=(size, self._depth * size))
