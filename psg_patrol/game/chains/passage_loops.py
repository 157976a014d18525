"""The hot loops of ``passage`` and ``response``. ``survival`` is indexed [state, slot]."""

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import INFINITY, nogil

BLOCK = 8
"""So many slots of a row are summed together, in registers. ``_recur`` has it as a literal."""


class Recursion:
    """Fills in ``survival`` from its column ``first`` on, a whole number of blocks.

    Each row is a mean of earlier entries: one for each move that it starts. ``starts`` is sorted.
    """

    def __init__(
        self, survival: Floats, first: int, starts: Ints, ends: Ints, chances: Floats, steps: Ints
    ) -> None:
        (rows, width), moves = survival.shape, (len(starts),)
        if not survival.flags.c_contiguous or (width - first) % BLOCK:
            raise ValueError("expected a contiguous array, with whole blocks to fill in")
        checked([first], np.int64, (1,), range(width + 1))
        starts = checked(starts, np.int64, moves, range(rows))
        ends = checked(ends, np.int64, moves, range(rows))
        chances = checked(chances, np.float64, moves)
        steps = checked(steps, np.int64, moves, range(1, first + 1))
        sources, slow = ends * width - steps, steps >= BLOCK
        self._shape = survival.reshape(-1), first, width
        self._slow = np.append(starts[slow], -1), sources[slow], chances[slow]
        self._quick = starts[~slow] * width, sources[~slow], chances[~slow]

    def run(self) -> None:
        """Work from what the earlier columns hold now."""
        (cells, first, width), (rows, sources, chances) = self._shape, self._slow
        quick_rows, quick_sources, quick_chances = self._quick
        _recur(
            cells, first, width, rows, sources, chances, quick_rows, quick_sources, quick_chances
        )


def _recur(
    cells: Floats,
    first: int,
    width: int,
    rows: Ints,
    sources: Ints,
    chances: Floats,
    quick_rows: Ints,
    quick_sources: Ints,
    quick_chances: Floats,
) -> None:
    """Moves that outlast a block are added for the whole block at once, and quick ones singly.

    ``rows`` ends in -1. Given a count of each row's moves, GCC would put moves on its vectors in
    place of slots, which is several times slower.
    """
    total = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    with nogil:
        begin = first
        while begin < width:
            move = 0
            for row in range(cells.shape[0] // width):
                for t in range(8):
                    total[t] = 0.0
                while rows[move] == row:
                    chance, cell = chances[move], sources[move] + begin
                    for t in range(8):
                        total[t] += chance * cells[cell + t]
                    move += 1
                cell = row * width + begin
                for t in range(8):
                    cells[cell + t] = total[t]
            for t in range(begin, begin + 8):
                for move in range(quick_rows.shape[0]):
                    cell, source = quick_rows[move] + t, quick_sources[move] + t
                    cells[cell] += quick_chances[move] * cells[source]
            begin += 8


def hazard_range(survival: Floats) -> tuple[float, float]:
    """The least and the greatest share by which a row falls from one slot to the next.

    Once one is twice the other they bound nothing, and 0 and 1 stand for them.
    """
    with nogil:
        least, most = 1.0, 0.0
        for state in range(survival.shape[0]):
            for t in range(1, survival.shape[1]):
                if survival[state, t - 1] > 0:
                    hazard = 1 - survival[state, t] / survival[state, t - 1]
                    least, most = min(least, hazard), max(most, hazard)
            if least <= 0 or most >= 2 * least:
                least, most = 0.0, 1.0
                break
    return least, most


def best_limit(
    survival: Floats, rates: Floats, penalty: float, before: Floats, gains: Floats
) -> tuple[float, int, int]:
    """The best payoff, start and column of ``survival`` [start, t] to end an attack at.

    ``before`` is the column before the first, and ``gains`` what has been gathered up to it.
    """
    survival = checked(survival, np.float64, (len(gains), len(rates)))
    rates, before = (
        checked(rates, np.float64, rates.shape),
        checked(before, np.float64, gains.shape),
    )
    gains = checked(gains, np.float64, gains.shape)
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
    return best, best_start, best_column
