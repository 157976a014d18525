"""What a driver tells of each waypoint: its visits, its result, and the events of docking."""

from __future__ import annotations

import time

from rclpy.duration import Duration

from psg_patrol.formats.event_log import EventKind
from psg_patrol.game import Game
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.waypoint_desk import Order
from psg_patrol.msg import Visit
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.events import Events

_FAILURES = (EventKind.DOCKING_FAILED, EventKind.UNDOCKING_FAILED)


class DriverReports:
    """Stops the node after ``max_visits``, unless that is 0.

    Attributes:
        game: the one by which sites are numbered.
    """

    def __init__(self, node: PatrolNode, game: Game, max_visits: int) -> None:
        self._node, self.game, self._max_visits = node, game, max_visits
        self._run, self.visits, self.misses = time.time_ns(), 0, 0
        self._visits = topics.VISITS.publisher(node)
        self._results = topics.WAYPOINT_RESULT.publisher(node)
        self.events = Events(node)

    def visited(self, site: int, seconds: float) -> None:
        """Publish a visit."""
        if 0 < self._max_visits <= self.visits:
            return
        self.visits += 1
        stamp, name = messages.to_stamp(seconds), self.game.names[site]
        self._visits.publish(Visit(stamp=stamp, site=name, run=self._run, sequence=self.visits))
        if self.visits == self._max_visits:
            self._node.stopping = True

    def finished(self, leg: Leg, failure: str) -> None:
        """Publish a waypoint's result, and for a dock its event too."""
        name = self.game.names[leg.site]
        self._publish_result(leg.id, name, failure)
        if leg.site in self.game.docks:
            self.tell(EventKind.DOCKING_FAILED if failure else EventKind.DOCKED, name, failure)

    def refused(self, order: Order, failure: str) -> None:
        """Publish the result of a waypoint whose site is unknown."""
        self._publish_result(order.id, order.site, failure)

    def tell(self, kind: EventKind, dock: str, detail: str) -> None:
        """Log an event of docking, and publish it."""
        line = ": ".join(filter(None, (kind.value.replace("_", " "), dock, detail)))
        if kind in _FAILURES:
            self._node.get_logger().warning(line)
        else:
            self._node.get_logger().info(line)
        self.events.tell(kind, dock, detail)

    def close(self) -> None:
        """See the last visits off."""
        self._visits.wait_for_all_acked(Duration(nanoseconds=500_000_000))
        self._node.get_logger().info(f"made {self.visits} visits, and missed {self.misses}")

    def _publish_result(self, waypoint: int, site: str, failure: str) -> None:
        if failure:
            self.misses += 1
        now = self._node.seconds()
        self._results.publish(messages.waypoint_result(waypoint, site, failure, now))
