"""A chain's moves as a list, which is all that the work on a large chain should touch."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints


class Moves(NamedTuple):
    """The ways on from each of ``rows`` beginnings, into a chain's states, sorted by ``starts``.

    Attributes:
        steps: the slots that each move takes.
    """

    rows: int
    starts: Ints
    ends: Ints
    chances: Floats
    steps: Ints

    def only(self, kept: Flags) -> Moves:
        """The same rows, with some of the moves."""
        return Moves(
            self.rows, self.starts[kept], self.ends[kept], self.chances[kept], self.steps[kept]
        )

    def totals(self, values: Floats) -> Floats:
        """Add up a value of each move, row by row."""
        return np.bincount(self.starts, values, self.rows).astype(float)

    def matrix(self, power: int = 0) -> Any:
        """A chain's own moves as a sparse matrix: each chance, times a power of the step."""
        from scipy.sparse import csr_matrix

        firsts = np.searchsorted(self.starts, np.arange(self.rows + 1))
        values = self.chances * self.steps.astype(float) ** power
        return csr_matrix((values, self.ends, firsts), (self.rows, self.rows))

    def moments(self, onward: Floats) -> Floats:
        """E[delay ** k] [k, row], from those [k, state] of the delay that follows a move."""
        steps, later = self.steps.astype(float), onward[:, self.ends]
        found = []
        for k in range(len(onward)):
            terms = (math.comb(k, n) * steps ** (k - n) * later[n] for n in range(k + 1))
            found.append(self.totals(self.chances * sum(terms)))
        return np.array(found)


def stacked(parts: Sequence[Moves]) -> Moves:
    """The rows of each part, one part after another."""
    firsts = np.cumsum([0, *(part.rows for part in parts)])
    return Moves(
        int(firsts[-1]),
        np.concatenate([part.starts + firsts[k] for k, part in enumerate(parts)]),
        np.concatenate([part.ends for part in parts]),
        np.concatenate([part.chances for part in parts]),
        np.concatenate([part.steps for part in parts]),
    )
