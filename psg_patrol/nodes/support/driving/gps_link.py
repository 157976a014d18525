"""Places GPS sites in the robot's map, by asking robot_localization's service ``fromLL``."""

from __future__ import annotations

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

_NOT_YET = "fromLL cannot convert positions yet; the robot may be waiting for a fix"


class GpsLink:
    """Calls ``on_placed`` with each placement that the robot confirms.

    A call of ``fromLL`` before the first fix crashes navsat_transform_node 3.6. So each round
    begins with ``toLL``, which answers zeros until then, unless the robot has no such service.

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
        self._on_placed, self._is_closed = on_placed, False
        if origin is None:
            self.problem = "their file does not say where on Earth they are; import them again"
            return
        try:
            from robot_localization.srv import FromLL, ToLL
        except ImportError:
            self.problem = "set datum, or install robot_localization for its service fromLL"
            return
        self.problem = "set datum, or start navsat_transform_node for its service fromLL"
        self._from_ll = node.create_client(FromLL, "fromLL")
        self._to_ll = node.create_client(ToLL, "toLL")
        self._questions = [FromLL.Request() for _ in LANDMARKS]
        degrees = to_degrees(np.array(LANDMARKS), origin).tolist()
        for question, place in zip(self._questions, degrees, strict=True):
            question.ll_point.latitude, question.ll_point.longitude = place
        self._open: tuple[Any, Any] | None = None
        self._answers: list[tuple[float, float]] = []
        self._was_ready = False
        node.every(_ASK_EVERY, self._begin_round)

    def close(self) -> None:
        """Ask no more, and pass over answers that are on their way."""
        self._is_closed, self._open = True, None

    def _begin_round(self) -> None:
        if self._is_closed:
            return
        if self._open:
            client, unanswered = self._open
            client.remove_pending_request(unanswered)
        self._open, self._answers = None, []
        is_ready = self._from_ll.service_is_ready()
        if is_ready and self._to_ll.service_is_ready():
            self._call(self._to_ll, self._to_ll.srv_type.Request(), self._on_datum)
        elif is_ready and self._was_ready:  # toLL has had time to be discovered
            self._ask_next()
        self._was_ready = is_ready

    def _on_datum(self, reply: Any) -> None:
        if reply.ll_point.latitude or reply.ll_point.longitude:
            self._ask_next()
        else:
            self.problem = _NOT_YET

    def _ask_next(self) -> None:
        self._call(self._from_ll, self._questions[len(self._answers)], self._on_point)

    def _on_point(self, reply: Any) -> None:
        self._answers.append((reply.map_point.x, reply.map_point.y))
        if len(self._answers) < len(self._questions):
            self._ask_next()
        elif placement := fitted(_FRAME, self._answers):
            self._on_placed(placement)
        else:
            self.problem = _NOT_YET

    def _call(self, client: Any, request: Any, take: Callable[[Any], None]) -> None:
        def done(future: Any) -> None:
            if self._open == (client, future):  # or else its round is over
                self._open = None
                take(future.result())

        self._open = client, client.call_async(request)
        self._open[1].add_done_callback(done)
