"""The delay until a chain first reaches a target: its distribution slot by slot, and moments."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game.chains import passage_loops as loops

_MAX_CELLS = 20_000_000


class Passage:
    """The first-visit recursion, from every state at once, run on as far as it is asked."""

    def __init__(self, matrix: Floats, steps: Ints, is_target: Flags) -> None:
        self._starts, self._ends = (side.copy() for side in np.nonzero(matrix))
        self._chances, self._steps = matrix[matrix > 0], steps[matrix > 0]
        self._is_target = is_target
        self.window = int(self._steps.max()) + 1
        self.moves = len(self._steps)
        if self.window * len(matrix) > _MAX_CELLS:
            raise PatrolError(
                f"a leg of {self.window - 1} slots is too long to analyse; raise slot"
            )
        # The chance of not having arrived yet, a given time after reaching each state.
        self._recent = np.ones((len(matrix), self.window))
        self._recent[is_target, -1] = 0
        self._waited = np.ones(len(matrix))

    def advance(self, slots: int) -> Floats:
        """P(delay > t) [state, t] for the next ``slots`` values of t, the first ever being 1."""
        pending = np.concatenate([self._recent, np.zeros((len(self._recent), slots))], axis=1)
        survival = loops.recur(
            pending,
            self.window,
            self._starts,
            self._ends,
            self._chances,
            self._steps,
            self._is_target,
        )
        self._recent = pending[:, -self.window :].copy()
        self._waited += survival.sum(axis=1)
        return survival

    def shortfall(self, means: Floats, rate: float, penalty: float) -> float:
        """A bound on ``penalty * P(delay > t) - rate * E[max(0, delay - t)]`` for all later t.

        That figure obeys the same recursion, so it never rises above its worst in the last
        window, or 0. ``means`` are the mean delays.
        """
        left = (means - self._waited + self._recent[:, -1]).clip(0)
        return float((penalty * self._recent[:, 0] - rate * left)[~self._is_target].max(initial=0))

    def hazard_range(self) -> tuple[float, float]:
        """Bounds on the chance of arriving in a slot, given no arrival before, for all later slots.

        Every later hazard is a weighted mean of those in the last window. This holds once the
        recursion has run for a whole window.
        """
        return loops.hazard_range(self._recent)


def moments(matrix: Floats, steps: Ints, is_target: Flags, highest: int) -> Floats:
    """E[delay ** k] [k, state] for k up to ``highest``. The target must be sure to be reached."""
    from scipy.linalg import lu_factor, lu_solve

    onward = matrix * ~is_target
    system, lengths = lu_factor(np.eye(len(matrix)) - onward), steps.astype(float)
    found = [np.ones(len(matrix))]
    for k in range(1, highest + 1):
        # The delay is one step plus the delay from there: expand its power by the binomial rule.
        known = (matrix * lengths**k).sum(axis=1)
        for lower in range(1, k):
            known += math.comb(k, lower) * (onward * lengths ** (k - lower)) @ found[lower]
        found.append(lu_solve(system, known))
    return np.array(found)
