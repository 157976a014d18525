"""Places GPS sites in the robot's map, by asking robot_localization's service ``fromLL``."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from psg_patrol.formats.sites.geodesy import to_degrees
from psg_patrol.live.driving.placement import LANDMARKS, Placement, fitted
from psg_patrol.nodes.support.base import PatrolNode

_FRAME = "map"
"""The service names no frame. This is navsat_transform's in Nav2's set-up for GPS."""

_ASK_EVERY = 2.0
"""Real seconds. A robot without a fixed datum takes a new one whenever its localiser restarts."""


class GpsLink:
    """Calls ``on_placed`` with each placement that the robot confirms.

    Args:
        origin: the latitude and longitude of the sites' (0, 0), if they are known.

    Attributes:
        problem: why there is no placement.
    """

    def __init__(
        self,
        node: PatrolNode,
        origin: tuple[float, float] | None,
        on_placed: Callable[[Placement], None],
    ) -> None:
        self._on_placed = on_placed
        self._degrees: list[list[float]] = []
        self._answers: list[Any] = []
        self._ask_at = 0.0
        if origin is None:
            self.problem = "their file does not say where on Earth they are; import them again"
            return
        try:
            from robot_localization.srv import FromLL
        except ImportError:
            self.problem = "set datum, or install robot_localization for its service fromLL"
            return
        self._degrees = to_degrees(np.array(LANDMARKS), origin).tolist()
        self._request, self._client = FromLL.Request, node.create_client(FromLL, "fromLL")
        self.problem = "set datum, or start navsat_transform_node for its service fromLL"
        node.every(0.2, self._tick)

    def _tick(self) -> None:
        if self._answers and all(answer.done() for answer in self._answers):
            self._take([answer.result().map_point for answer in self._answers])
            self._answers = []
        if time.monotonic() >= self._ask_at and self._client.service_is_ready():
            self._ask()

    def _ask(self) -> None:
        for unanswered in self._answers:
            self._client.remove_pending_request(unanswered)
        self._answers, self._ask_at = [], time.monotonic() + _ASK_EVERY
        for degrees in self._degrees:
            request = self._request()
            request.ll_point.latitude, request.ll_point.longitude = degrees
            self._answers.append(self._client.call_async(request))

    def _take(self, points: list[Any]) -> None:
        if placement := fitted(_FRAME, [(point.x, point.y) for point in points]):
            self._on_placed(placement)
        else:
            self.problem = "fromLL cannot convert positions yet; the robot may be waiting for a fix"
