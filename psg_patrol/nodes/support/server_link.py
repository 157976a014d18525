"""The planner's link to ``gpn_server``, which it wakes when anybody wants tours."""

from __future__ import annotations

import math
import time
from array import array

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.live.launching import cues
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.msg import TourRequest
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import PatrolNode

_WAKING_TAKES = 30.0
"""Real seconds for which a server that was woken may stay silent, while it loads torch."""


class ServerLink:
    """Carries the requests of ``client``, and brings it the replies."""

    def __init__(self, node: PatrolNode, timeout: float) -> None:
        self._node, self._requests = node, topics.TOUR_REQUESTS.publisher(node)
        self._woken_at = -math.inf
        self.client = TourClient(self._send, timeout)
        topics.TOUR_REPLIES.subscribe(node, lambda m: self.client.receive(m.id, m.sites, m.error))
        node.every(1.0, self._wake_for_others)

    def problem(self) -> str:
        """What is wrong with the server, or nothing."""
        if time.monotonic() < self._woken_at + _WAKING_TAKES:
            return ""
        if not self._requests.get_subscription_count():
            return "gpn_server is not running"
        return f"gpn_server: {self.client.problem}" if self.client.problem else ""

    def _send(self, request: int, costs: Floats, alpha: float, count: int) -> None:
        self._wake()
        flat = array("f", costs.astype(np.float32).tobytes())
        self._requests.publish(TourRequest(id=request, costs=flat, alpha=alpha, count=count))

    def _wake_for_others(self) -> None:
        if self._node.count_publishers(self._requests.topic_name) > 1:
            self._wake()

    def _wake(self) -> None:
        if cues.give(cues.TOURS_WANTED):
            self._woken_at = time.monotonic()
