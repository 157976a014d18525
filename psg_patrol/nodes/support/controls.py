"""The planner's services for an operator."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from std_srvs.srv import Trigger

from psg_patrol.errors import PatrolError
from psg_patrol.live.planning.orders import Operator
from psg_patrol.srv import SendToSite, SetLaneOpen, SetSiteOpen


def serve_operator(
    node: Node,
    operator: Operator,
    now: Callable[[], float],
    reload: Callable[[], str],
    on_change: Callable[[], str],
) -> None:
    """Create the services. ``on_change`` follows each order, and may add to the reply."""

    def serve(kind: Any, name: str, order: Callable[[Any], str]) -> None:
        def reply(request: Any, response: Any) -> Any:
            try:
                done = order(request)
            except PatrolError as error:
                node.get_logger().warning(f"refused {name}: {error}")
                response.message = str(error)
                return response
            response.success, response.message = True, done + on_change()
            node.get_logger().info(response.message)
            return response

        node.create_service(kind, f"~/{name}", reply)

    serve(Trigger, "pause", lambda _: operator.set_paused(True))
    serve(Trigger, "resume", lambda _: operator.set_paused(False))
    serve(SetSiteOpen, "set_site_open", lambda r: operator.set_site_open(r.site, r.open))
    serve(SetLaneOpen, "set_lane_open", lambda r: operator.set_lane_open(r.start, r.end, r.open))
    serve(SendToSite, "alarm", lambda r: operator.alarm(r.site, now()))
    serve(SendToSite, "park", lambda r: operator.park(r.site))
    serve(Trigger, "release", lambda _: operator.release())
    serve(Trigger, "reload_sites", lambda _: reload())
