"""The node that runs the graph pointer network for planners."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.live.planning.rate_limit import RateLimit
from psg_patrol.msg import TourReply, TourRequest
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.rclpy_internals import queued
from psg_patrol.options.nodes import GpnServerOptions

if TYPE_CHECKING:
    from psg_patrol.gpn.sampler import Sampler

_REQUESTS_A_SECOND, _WORK_A_SECOND, _BURST_SECONDS = 100, 20_000_000, 5


class GpnServerNode(PatrolNode):
    """Answers each of ``tour_requests`` on ``tour_replies``. It keeps no state between them."""

    options: GpnServerOptions

    def __init__(self) -> None:
        super().__init__("gpn_server")
        self._rng = np.random.default_rng()
        self._requests_left = RateLimit(_REQUESTS_A_SECOND, _BURST_SECONDS)
        self._work_left = RateLimit(_WORK_A_SECOND, _BURST_SECONDS)
        self._sampler = self._load() if self.options.preload else None
        self._replies = topics.TOUR_REPLIES.publisher(self)
        self._requests = topics.TOUR_REQUESTS.subscribe(self, self._serve)

    def _load(self) -> Sampler:
        from psg_patrol.gpn.sampler import Sampler

        sampler = Sampler(self.options.weights, self.options.device, self.options.threads)
        self.get_logger().info(f"serving tours on {sampler.device}")
        return sampler

    def _serve(self, first: TourRequest) -> None:
        """Answer ``first``, together with the requests that queued up during the last batch."""
        self._sampler = self._sampler or self._load()
        from psg_patrol.gpn import sampler

        accepted = {}
        for message in (first, *queued(self._requests, topics.TOUR_REQUESTS.depth)):
            size = math.isqrt(len(message.costs))
            costs = np.asarray(message.costs)
            try:
                square = costs.reshape(size, size) if costs.size == size * size else costs
                request = sampler.TourRequest(square, message.alpha, message.count)
                if not (self._requests_left.spend(1) and self._work_left.spend(request.work)):
                    raise PatrolError("too many requests; ask again later")
                accepted[message.id] = request
            except PatrolError as error:
                self.get_logger().warning(f"refused a request: {error}", throttle_duration_sec=5)
                self._replies.publish(TourReply(id=message.id, error=str(error)))
        results = self._sampler.sample(list(accepted.values()), self._rng)
        for asker, tours in zip(accepted, results, strict=True):
            self._replies.publish(
                TourReply(id=asker, sites=[k for tour in tours for k in tour.sites])
            )


NODE = GpnServerNode
