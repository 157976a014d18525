"""The planner's services for an operator, and the status that shows their effect."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.node import Node
from std_srvs.srv import Trigger

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.live.planning.site_availability import SiteAvailability
from psg_patrol.msg import PatrolStatus
from psg_patrol.nodes.support import topics
from psg_patrol.srv import SetSiteOpen


class Controls:
    """Serves ``~/pause``, ``~/resume`` and ``~/set_site_open``. Each calls ``on_change``."""

    def __init__(
        self, node: Node, game: Game, availability: SiteAvailability, on_change: Callable[[], None]
    ) -> None:
        self._node, self._game, self._availability, self._on_change = (
            node,
            game,
            availability,
            on_change,
        )
        self._publisher = topics.STATUS.publisher(node)
        self._published: PatrolStatus | None = None
        node.create_service(Trigger, "~/pause", partial(self._set_paused, True))
        node.create_service(Trigger, "~/resume", partial(self._set_paused, False))
        node.create_service(SetSiteOpen, "~/set_site_open", self._set_open)

    def status(self) -> PatrolStatus:
        """The present status, which is published if it is new."""
        availability, names = self._availability, self._game.names
        closed, blocked = (
            [names[k] for k in sorted(s)] for s in (availability.closed, availability.blocked)
        )
        status = PatrolStatus(paused=availability.paused, closed=closed, blocked=blocked)
        if status != self._published:
            self._publisher.publish(status)
            self._published = status
        return status

    def _set_paused(self, paused: bool, request: Any, response: Any) -> Any:
        self._availability.paused = paused
        return self._done(response, "paused" if paused else "resumed")

    def _set_open(self, request: Any, response: Any) -> Any:
        try:
            self._availability.set_open(self._game.index(request.site), request.open)
        except PatrolError as error:
            response.message = str(error)
            return response
        return self._done(
            response, f"{request.site} is {'in' if request.open else 'out of'} the patrol"
        )

    def _done(self, response: Any, message: str) -> Any:
        self._on_change()
        self.status()
        try:
            self._availability.save()
        except PatrolError as error:
            message += f", but only until the planner restarts: {error}"
        self._node.get_logger().info(message)
        response.success, response.message = True, message
        return response
