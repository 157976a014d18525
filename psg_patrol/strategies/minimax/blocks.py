"""The attacks with a time limit, block by block and on two cores."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.minimax.lurkers import LocalView
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.strategies.minimax.recursion import LANES, Recursion
from psg_patrol.strategies.minimax.softness import Softness
from psg_patrol.strategies.minimax.watchers import FullView

View = FullView | LocalView


class Limited(NamedTuple):
    """The worst regret, the weight and its gradient; and by how much a sample was scaled up."""

    worst: float
    total: float
    gradient: Floats
    scale: float


class Blocks:
    """The result does not depend on which thread takes which block.

    Args:
        ceilings: for each lane, a regret that is never exceeded. A block is left out if none of
            its attacks can lead.
        most: how many blocks one step takes. If more matter, they take turns.
    """

    def __init__(
        self, moves: Moves, view: View, room: Callable[[], Recursion], ceilings: Floats, most: int
    ) -> None:
        self._moves, self._view, self._most = moves, view, most
        self._ceilings = np.maximum.reduceat(ceilings, np.arange(0, len(ceilings), LANES))
        self._recursions = room(), room()
        self._worst = np.full(len(self._ceilings), -np.inf)
        self._turn = 0
        self._pending: deque[int] = deque()
        self._helping: Future[None] | None = None

    def begin(self, chances: Floats, softness: Softness, helper: Executor | None) -> None:
        """Let ``helper`` start on the blocks."""
        matter = np.flatnonzero((self._ceilings > softness.floor) | math.isinf(softness.floor))
        self._worst[np.setdiff1d(np.arange(len(self._worst)), matter, True)] = -np.inf
        turns = math.ceil(len(matter) / self._most) or 1
        self._turn += 1
        self._pending.extend(matter[self._turn % turns :: turns].tolist())
        self._scale = max(len(matter), 1) / max(len(self._pending), 1)
        self._chances, self._softness = chances, softness
        self._found: dict[int, tuple[float, Floats]] = {}
        self._helping = helper.submit(self._work, self._recursions[1]) if helper else None

    def finish(self) -> Limited:
        """Take the blocks that are left, and add up."""
        self._work(self._recursions[0])
        if self._helping and not self._helping.cancel():
            self._helping.result()
        total, gradient = 0.0, np.zeros(len(self._chances))
        for block in sorted(self._found):
            total, gradient = total + self._found[block][0], gradient + self._found[block][1]
        gradient *= self._scale / self._softness.width
        return Limited(float(self._worst.max()), total * self._scale, gradient, self._scale)

    def _work(self, recursion: Recursion) -> None:
        while (block := self._take()) is not None:
            recursion.forward(self._chances, self._moves.own_lanes(block))
            self._worst[block], total = self._view.limited(recursion, block, self._softness)
            if total:
                self._found[block] = total, recursion.backward()

    def _take(self) -> int | None:
        with suppress(IndexError):
            return self._pending.popleft()
        return None
