"""Checks on a stream of visits: repeats, losses, and time that jumps back."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from enum import Enum, auto

from psg_patrol.formats.visit_log import Seen

_MOST_RUNS = 1000


class Arrival(Enum):
    """How a visit stands to the one before it."""

    NEXT = auto()
    REPEAT = auto()
    TIME_WENT_BACK = auto()


class VisitOrder:
    """Follows each source's numbering. A visit numbered 0 is new unless it is among ``logged``.

    Attributes:
        run: the latest source's id, which changes when it restarts.
        sequence: the number of the latest visit in that run.
        lost: how many numbers never arrived.
        step_back: the times before and after the latest jump back, in seconds.
    """

    def __init__(self, logged: Iterable[Seen] = ()) -> None:
        self.run = 0
        self.sequence = 0
        self.lost = 0
        self.step_back = (0.0, 0.0)
        self._seconds = float("-inf")
        self._reached: dict[int, int] = {}
        self._unnumbered: set[Seen] = set()
        for visit in logged:
            self.accept(visit)
            if not visit.sequence:
                self._unnumbered.add(visit)
        self.lost = 0

    def forget_time(self) -> None:
        """Let the next visit have any time."""
        self._seconds = float("-inf")

    def accept(self, visit: Seen) -> Arrival:
        """Take in a visit, unless it is a repeat."""
        if visit in self._unnumbered:
            return Arrival.REPEAT
        if visit.sequence:
            previous = self._reached.get(visit.run, 0)
            if visit.sequence <= previous:
                return Arrival.REPEAT
            self.lost += visit.sequence - previous - 1
            self.run, self.sequence = visit.run, visit.sequence
            self._reached.pop(visit.run, None)
            self._reached[visit.run] = visit.sequence
            if len(self._reached) > _MOST_RUNS:
                del self._reached[next(iter(self._reached))]
        previous_time, self._seconds = self._seconds, visit.seconds
        if visit.seconds >= previous_time:
            return Arrival.NEXT
        self.step_back = (previous_time, visit.seconds)
        return Arrival.TIME_WENT_BACK


def since_time_went_back(visits: Iterable[Seen]) -> Iterator[Seen]:
    """The latest ``visits`` whose times are in order. They are gone through twice."""
    first, previous = 0, float("-inf")
    for position, visit in enumerate(visits):
        if visit.seconds < previous:
            first = position
        previous = visit.seconds
    return itertools.islice(visits, first, None)
