"""``/clock``, as the simulated robots publish it."""

from __future__ import annotations

import time

from rclpy.node import Node
from rosgraph_msgs.msg import Clock

from psg_patrol.nodes.support import messages, topics

CLOCK_PERIOD = 0.1
"""Real seconds. Each tick wakes every node, which on a slow machine leaves little for the patrol.
Visits and poses carry their own exact stamps."""


class ClockSource:
    """Publishes the simulated time, at most once in :data:`CLOCK_PERIOD` on average."""

    def __init__(self, node: Node) -> None:
        self._node, self._publisher = node, topics.CLOCK.publisher(node)
        self._due = time.monotonic()
        self._has_rival = False

    def show(self, seconds: float) -> None:
        """Publish this time, if a tick is due."""
        if (now := time.monotonic()) >= self._due:
            self._due = max(self._due + CLOCK_PERIOD, now)
            self._publisher.publish(Clock(clock=messages.to_stamp(seconds)))
            self._look_for_rival()

    def _look_for_rival(self) -> None:
        has_rival = self._node.count_publishers(self._publisher.topic_name) > 1
        if has_rival and not self._has_rival:
            self._node.get_logger().warning(
                "something else publishes /clock too; give each simulation its own ROS_DOMAIN_ID"
            )
        self._has_rival = has_rival
