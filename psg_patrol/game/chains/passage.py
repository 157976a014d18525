"""The delay until a chain first reaches a target: its distribution, slot by slot."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Flags, Floats
from psg_patrol.errors import PatrolError
from psg_patrol.game.chains import passage_loops as loops
from psg_patrol.game.chains.moves import Moves, stacked

MOST_WORK = 5e9
"""Moves times slots for one site, after which what is left is reported as an interval."""

_MAX_CELLS = 20_000_000
_CHUNK_WORK = 2_000_000
_SHORTEST_CHUNK, _LONGEST_CHUNK = 128, 1024


class Passage:
    """The first-visit recursion, from every state at once, run on as far as it is asked.

    Its rows are the chain's states, where the delay is 0 at a target; and then those of ``extra``.

    Args:
        slots: the fewest that each :meth:`advance` is to cover.

    Attributes:
        chunk: how many slots it does cover.
        done: the slots so far.
    """

    def __init__(self, moves: Moves, is_target: Flags, extra: Moves, slots: int = 0) -> None:
        every = stacked([moves.only(~is_target[moves.starts]), extra])
        self._is_target, self._moves = is_target, len(every.steps)
        self._window = int(every.steps.max()) + 1
        if self._window * moves.rows > _MAX_CELLS:
            raise PatrolError(
                f"a leg of {self._window - 1} slots is too long to analyse; raise slot"
            )
        worthwhile = min(max(_CHUNK_WORK // self._moves, _SHORTEST_CHUNK), _LONGEST_CHUNK)
        slots = slots or max(self._window, worthwhile)
        self.chunk, self.done = slots + -slots % loops.BLOCK, 0
        # The chance of not having arrived yet, a given time after the beginning of each row.
        self._survival = np.empty((every.rows, self._window + self.chunk))
        self._survival[:, : self._window] = 1
        self._survival[np.flatnonzero(is_target), self._window - 1] = 0
        self._recent = self._survival[: moves.rows, -self._window :]
        self._recursion = loops.Recursion(self._survival, self._window, *every[1:])
        self._waited = np.ones(moves.rows)

    @property
    def is_exhausted(self) -> bool:
        """Whether one site has had all the work that it is worth."""
        return self.done * self._moves > MOST_WORK

    def advance(self) -> Floats:
        """P(delay > t) [row, t] for the next chunk, from t = 1. The next call overwrites it."""
        if self.done:
            self._survival[: len(self._recent), : self._window] = self._recent
        self._recursion.run()
        self.done += self.chunk
        later = self._survival[:, self._window :]
        self._waited += later[: len(self._waited)] @ np.ones(self.chunk)
        return later

    def shortfall(self, means: Floats, rate: float, penalty: float) -> float:
        """A bound on ``penalty * P(delay > t) - rate * E[max(0, delay - t)]`` for all later t.

        That figure obeys the same recursion, so it never rises above its worst in the last
        window, or 0. ``means`` are the states' mean delays.
        """
        left = (means - self._waited + self._recent[:, -1]).clip(0)
        return float((penalty * self._recent[:, 0] - rate * left)[~self._is_target].max(initial=0))

    def hazard_range(self) -> tuple[float, float]:
        """Bounds on the chance of arriving in a slot, given no arrival before, for all later slots.

        Every later hazard is a weighted mean of those in the last window. This holds once the
        recursion has run for a whole window.
        """
        return loops.hazard_range(self._recent)
