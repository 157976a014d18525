"""``/clock``, as the built-in robots publish it."""

from __future__ import annotations

import time

from rclpy.node import Node
from rosgraph_msgs.msg import Clock

from psg_patrol.nodes import messages, topics

CLOCK_PERIOD = 0.1
"""Real seconds. Each tick wakes every node, which on a slow machine leaves little for the patrol.
Visits and poses carry their own exact stamps."""


class ClockSource:
    """Publishes the simulated time, at most once in :data:`CLOCK_PERIOD` on average."""

    def __init__(self, node: Node) -> None:
        self._publisher = topics.CLOCK.publisher(node)
        self._due = time.monotonic()

    def show(self, seconds: float) -> None:
        """Publish this time, if a tick is due."""
        if (now := time.monotonic()) >= self._due:
            self._due = max(self._due + CLOCK_PERIOD, now)
            self._publisher.publish(Clock(clock=messages.to_stamp(seconds)))
