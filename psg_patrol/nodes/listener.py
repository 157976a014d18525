"""A node that must see every visit, and tells the source how far it has read."""

from __future__ import annotations

import time

from psg_patrol.live.feed import Order, VisitFeed
from psg_patrol.live.simulation import MAX_LEAD
from psg_patrol.msg import Visit, VisitAck
from psg_patrol.nodes import topics
from psg_patrol.nodes.base import PatrolNode

_ACK_PERIOD = 0.2
_GATHER = 0.02
_QUIET = 0.5
"""Real seconds without a visit, after which a stopping node takes it that none is on its way."""


class ListenerNode(PatrolNode):
    """Passes each visit on once, in order."""

    def __init__(self, executable: str) -> None:
        super().__init__(executable)
        self.feed = VisitFeed()
        self._quiet_at: float | None = None
        self._acks = topics.VISIT_ACKS.publisher(self)
        self._visits = topics.VISITS.subscribe(self, self._receive_batch)
        self.every(_ACK_PERIOD, self._acknowledge)

    def on_visit(self, site: str, seconds: float) -> None:
        """Take in the next visit."""
        raise NotImplementedError

    def on_time_reset(self) -> None:
        """Start afresh, because the next visit is earlier than the last."""
        raise NotImplementedError

    def settled(self) -> bool:
        """Whether the last visits have come in."""
        if self._quiet_at is None:
            self._quiet_at = time.monotonic() + _QUIET
        return time.monotonic() > self._quiet_at

    def _receive_batch(self, first: Visit) -> None:
        """Take the visits that queue up behind ``first`` too.

        A pass through rclpy's executor costs several times as much as the work on one visit.
        """
        self._receive(first)
        time.sleep(_GATHER)
        for visit in topics.queued(self._visits, MAX_LEAD):
            self._receive(visit)

    def _receive(self, visit: Visit) -> None:
        seconds, lost = topics.from_stamp(visit.stamp), self.feed.lost
        order = self.feed.accept(visit.run, visit.sequence, seconds)
        if order is Order.REPEAT:
            return
        if self.feed.lost > lost:
            self.get_logger().warning(f"{self.feed.lost - lost} visit(s) never arrived")
        if order is Order.TIME_WENT_BACK:
            self.get_logger().warning("time went back, so the visits start afresh")
            self.on_time_reset()
        self.on_visit(visit.site, seconds)
        self._quiet_at = None
        if visit.sequence % (MAX_LEAD // 4) == 0:
            self._acknowledge()

    def _acknowledge(self) -> None:
        name = self.get_fully_qualified_name()
        self._acks.publish(VisitAck(listener=name, run=self.feed.run, sequence=self.feed.sequence))
