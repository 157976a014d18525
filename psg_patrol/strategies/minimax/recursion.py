"""The first-visit recursion, the attacks with a time limit that follow from it, and the adjoint.

A lane is a site. They are taken in blocks of 16, which lie along the last axis of every array.
``survival`` has two rows for each tick and state. The first holds the chance that a lane's site has
not been reached so many ticks after an arrival in that state, which is 0 for the state's own site.
The second, ``states`` rows further down, has the chance of no return there instead. The rows of
earlier ticks than the first hold 1. A move, or an attack's start, is an offset from a tick's row.

An attack that ends just before tick t + 1 pays ``gain + escapes[t] * survival[t]``, where the gain
adds up ``rates * survival`` over the earlier ticks. To that comes the highest of some ``lines`` in
``survival[t]``, each a slope and a drop, which stand for the penalties.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.strategies.minimax import recursion_loops as loops

LANES = 16
POWER = 8
"""An attack's weight in the soft maximum is this power of its lead over a floor."""

_TINY = 1e-18
"""Added to what may decay, because some processors crawl on denormal numbers."""

_CACHE_LINE = 64


class Payoffs(NamedTuple):
    """The tables [tick, lane] of one block, and the lines."""

    rates: Floats
    escapes: Floats
    lines: Floats


class Recursion:
    """Room for one block at a time, over ``horizon`` ticks. Each thread needs its own.

    Args:
        firsts: each state's first move, and then the number of moves.
        precision: the type of the numbers. Compiled loops take only the default.
    """

    def __init__(
        self, firsts: Ints, ends: Ints, ticks: Ints, horizon: int, precision: Any = np.float32
    ) -> None:
        self._states, self._horizon, self.precision = len(firsts) - 1, horizon, precision
        self._firsts = checked(firsts, np.int64, (len(firsts),), range(len(ends) + 1))
        ends = checked(ends, np.int64, (len(ends),), range(self._states))
        ticks = checked(np.minimum(ticks, horizon), np.int64, ends.shape, range(1, horizon + 1))
        self._stride, self._before = 2 * self._states, int(ticks.max())
        self._nows = (self._before + np.arange(horizon)) * self._stride
        self._offsets = self.offsets(ends, -ticks)
        self._survival = self._zeros((self._before + horizon) * self._stride)
        self._survival[: self._nows[0]] = 1
        self._by_survival = self._zeros(len(self._survival))

    def offsets(self, states: Ints, ticks: Ints | int, of_return: bool = False) -> Ints:
        """Where the survival from ``states`` lies, so many ``ticks`` after the present one."""
        offsets: Ints = states + np.maximum(ticks, -self._horizon) * self._stride
        return offsets + self._states if of_return else offsets

    def forward(self, chances: Floats, own: Ints) -> None:
        """Work out the survival. ``own`` is each state's lane in this block, or -1."""
        self._chain = (
            self._nows,
            self._firsts,
            self._offsets,
            checked(chances, self.precision, self._offsets.shape),
            checked(own, np.int64, (self._states,), range(-1, LANES)),
            self.precision(_TINY),
        )
        loops.forward(self._survival, *self._chain)

    def read(self, offsets: Ints, lanes: Ints, ticks: int) -> Floats:
        """The survival [tick, start] of one lane for each start."""
        survival: Floats = self._survival[self._nows[:ticks, None] + offsets, lanes].astype(float)
        return survival

    def add_slopes(self, offsets: Ints, lanes: Ints, slopes: Floats) -> None:
        """Take in the derivative by what :meth:`read` gave."""
        self._by_survival[self._nows[: len(slopes), None] + offsets, lanes] += slopes

    def attack(
        self, offsets: Ints, head_starts: Floats, payoffs: Payoffs, floor: float, width: float
    ) -> tuple[float, float, Floats]:
        """Try every time limit from each start, with ``head_starts`` [start, lane] added.

        Returns the best payoff, the sum of the weights, and for each start the derivative by its
        head start. As all derivatives here, it is that of the sum times ``width / POWER``.
        """
        tables, starts = self._checked(offsets, payoffs), len(offsets)
        gains, best = self._zeros(starts), self._zeros(starts)
        gains[:], best[:] = head_starts, -np.inf
        loops.gather(self._survival, self._nows, offsets, *tables, gains, best)
        best = best.max(axis=1)
        leading, by_head_start = np.flatnonzero(best > floor), np.zeros(starts)
        sums = self._zeros(len(leading), 3 * LANES)
        if len(leading):
            sums[:, :LANES] = gains[leading] - self.precision(floor)
            arrays = offsets[leading], *tables, sums, self._by_survival
            loops.weigh(self._survival, self._nows, *arrays, self.precision(1 / width))
            by_head_start[leading] = sums[:, LANES : 2 * LANES].sum(axis=1, dtype=float)
        return float(best.max()), float(sums[:, 2 * LANES :].sum(dtype=float)), by_head_start

    def backward(self) -> Floats:
        """The derivative by each move's chance, of all that was taken in since :meth:`forward`."""
        by_chance = self._zeros(len(self._offsets))
        loops.backward(self._survival, *self._chain, self._by_survival, by_chance)
        gradient: Floats = by_chance.sum(axis=1, dtype=float)
        return gradient

    def _checked(self, offsets: Ints, payoffs: Payoffs) -> tuple[Floats, Floats, Floats]:
        ticks = min(len(payoffs.rates), self._horizon)
        within = range(-self._nows[0], len(self._survival) - self._nows[ticks - 1])
        checked(offsets, np.int64, (len(offsets),), within)
        return (
            checked(payoffs.rates, self.precision, (ticks, LANES)),
            checked(payoffs.escapes, self.precision, (ticks, LANES)),
            checked(payoffs.lines, self.precision, (max(len(payoffs.lines), 1), 2)),
        )

    def _zeros(self, rows: int, columns: int = LANES) -> Floats:
        """A row that straddles two lines of the cache takes twice as long."""
        room = np.zeros(rows * columns + _CACHE_LINE, self.precision)
        start = -room.ctypes.data % _CACHE_LINE // room.itemsize
        return room[start : start + rows * columns].reshape(rows, columns)
