"""Checks on a stream of visits: repeats, losses, and time that jumps back."""

from __future__ import annotations

from enum import Enum, auto


class Order(Enum):
    """How a visit stands to the one before it."""

    NEXT = auto()
    REPEAT = auto()
    TIME_WENT_BACK = auto()


class VisitFeed:
    """Follows one source's numbering. A visit numbered 0 is taken on trust.

    Attributes:
        run: the source's id, which changes when it restarts.
        sequence: the number of the latest visit in that run.
        lost: how many numbers never arrived.
    """

    def __init__(self) -> None:
        self.run = 0
        self.sequence = 0
        self.lost = 0
        self._seconds = float("-inf")

    def accept(self, run: int, sequence: int, seconds: float) -> Order:
        """Take in a visit, unless it is a repeat."""
        if sequence:
            previous = self.sequence if run == self.run else 0
            if sequence <= previous:
                return Order.REPEAT
            self.lost += sequence - previous - 1
            self.run, self.sequence = run, sequence
        went_back, self._seconds = seconds < self._seconds, seconds
        return Order.TIME_WENT_BACK if went_back else Order.NEXT
