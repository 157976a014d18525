"""The visits as a node sees them: those in the log, and then each new one once."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from pathlib import Path

from psg_patrol.formats.visit_log import LoggedVisits, Seen
from psg_patrol.live.simulation.model_robot import MAX_LEAD, VISIT_HISTORY
from psg_patrol.live.watching.visit_order import Arrival, VisitOrder, since_time_went_back
from psg_patrol.msg import Visit
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.rclpy_internals import queued
from psg_patrol.nodes.support.team_topics import of_robot

GATHER = 0.1
"""Real seconds. It suits a node for which the robot does not wait at each visit."""


class VisitStream:
    """Calls ``on_visits`` with each batch, and ``on_reset`` before a visit that is back in time.

    A pass through rclpy's executor costs several times as much as the work on one visit, so a
    batch holds all that have queued up.

    Args:
        gather: real seconds to wait for more visits after the first of a batch.
        history: how many visits to take from the log.
        robot: whose visits these are, in a team.
    """

    def __init__(
        self,
        node: PatrolNode,
        log: Path | None,
        on_visits: Callable[[list[Seen]], None],
        on_reset: Callable[[], None],
        gather: float = 0.0,
        history: int = 0,
        robot: str = "",
    ) -> None:
        self._node, self._on_visits, self._on_reset = node, on_visits, on_reset
        self._gather = gather
        count = max(history, 5 * VISIT_HISTORY * len(node.robots))
        self._logged: Iterable[Seen] = LoggedVisits(log, count, robot) if log else ()
        self.order = VisitOrder(self._logged)
        self._subscription = of_robot(node, robot, topics.VISITS).subscribe(node, self._receive)

    def take_logged(self) -> Iterable[Seen]:
        """Those of :meth:`take_all_logged` that came after the last jump back in time."""
        return since_time_went_back(self.take_all_logged())

    def take_all_logged(self) -> Iterable[Seen]:
        """The visits that were in the log at the start. They are handed out once."""
        logged, self._logged = self._logged, ()
        return logged

    def _receive(self, first: Visit) -> None:
        if self._gather:
            time.sleep(self._gather)
        self.take_queued(first)

    def take_queued(self, *first: Visit) -> None:
        """Pass on the visits that have queued up, after any that were taken ``first``."""
        batch: list[Seen] = []
        lost = self.order.lost
        for message in (*first, *queued(self._subscription, MAX_LEAD)):
            seconds = messages.from_stamp(message.stamp)
            visit = Seen(seconds, message.site, message.run, message.sequence)
            arrival = self.order.accept(visit)
            if arrival is Arrival.TIME_WENT_BACK:
                self._on_visits(batch)
                before, after = self.order.step_back
                self._node.get_logger().warning(f"time went back from {before} s to {after} s")
                self._on_reset()
                batch = []
            if arrival is not Arrival.REPEAT:
                batch.append(visit)
        if self.order.lost > lost:
            self._node.get_logger().warning(f"{self.order.lost - lost} visit(s) never arrived")
        if first or batch:
            self._on_visits(batch)
