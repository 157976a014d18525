"""Which waypoint takes the robot toward a site, given that a driver knows of no closed lane."""

from __future__ import annotations

import itertools
from collections.abc import Set

from psg_patrol.floor.closed_lanes import Lane, lane_between
from psg_patrol.game.situation import Games


class Ways:
    """The ways while some ``lanes`` are closed.

    Attributes:
        game: the one with only the other lanes.
    """

    def __init__(self, games: Games, lanes: frozenset[Lane]) -> None:
        self.game, self.lanes = games.with_closed(lanes), lanes
        self._usual = games.base.travel

    @property
    def keeps_to_edges(self) -> bool:
        """Whether the robot has to be sent from site to site, and not across country."""
        return self.game.layout.edges is not None

    def is_barred(self, start: int | None, end: int) -> bool:
        """Whether a robot that is sent from ``start`` to ``end`` would take a closed lane."""
        if start is None or not self.lanes:
            return False
        route = [end] if self._usual.legs[start, end] else self._usual.route(start, end)
        return any(lane_between(*leg) in self.lanes for leg in itertools.pairwise([start, *route]))

    def first_stop(self, start: int | None, goal: int, avoided: Set[int]) -> int:
        """The next waypoint on the quickest way. It is an avoided site only if it has to be."""
        if start is None or not (self.keeps_to_edges or self.is_barred(start, goal)):
            return goal
        route = self.game.travel.route(start, goal)
        stop = next(site for site in route if site == goal or site not in avoided)
        return route[0] if self.is_barred(start, stop) else stop

    def can_turn_back(self, start: int, end: int) -> bool:
        """Whether a robot on the leg from ``start`` to ``end`` may drive the other way."""
        return bool(self._usual.legs[end, start] or not self._usual.legs[start, end])

    def is_quicker_back(self, start: int, end: int, driven: float, goal: int) -> bool:
        """Whether to turn round for ``goal``, after ``driven`` slots from ``start`` to ``end``."""
        slots = self.game.travel.slots
        driven = min(driven, slots[start, end])
        onward = slots[start, end] - driven + (0 if end == goal else slots[end, goal])
        back = driven + (0 if start == goal else slots[start, goal])
        return self.can_turn_back(start, end) and bool(back < onward)
