"""The node that publishes the next waypoint."""

from __future__ import annotations

import math
import time
from array import array

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from psg_patrol.errors import PatrolError
from psg_patrol.game.arrays import Floats
from psg_patrol.live.parameters import Values, game_of, given
from psg_patrol.live.planning import Planning
from psg_patrol.live.remote_tours import TourClient
from psg_patrol.msg import TourRequest, Visit, Waypoint, WaypointResult
from psg_patrol.nodes import topics
from psg_patrol.nodes.base import PatrolNode, config_folder
from psg_patrol.report import text
from psg_patrol.strategies import ALGORITHMS

_ON_FALLBACK = "no tours from gpn_server, so patrolling on the fallback"
_PAUSE_AFTER_MISS = 1.0
"""Real seconds, so that a robot that can reach nothing does not cause a busy loop."""


class PlannerNode(PatrolNode):
    """Publishes a new ``waypoint`` when the last one has been visited, or has failed."""

    def __init__(self) -> None:
        super().__init__("planner")
        self._game = game_of(self.values, config_folder())
        self._tour_requests = topics.TOUR_REQUESTS.publisher(self)
        self._client = TourClient(self._ask_for_tours, self.values["gpn_timeout"])
        topics.TOUR_REPLIES.subscribe(self, lambda m: self._client.receive(m.id, m.sites, m.error))
        self._diagnostics = topics.DIAGNOSTICS.publisher(self)
        self._values_in_use = self.values
        self._fallback_waypoints = 0
        self._was_on_fallback = False
        self._id = time.time_ns()  # above every id of an earlier planner
        self._paused_until = 0.0
        self._position = 0
        self._waypoints = topics.WAYPOINT.publisher(self)
        topics.VISITS.subscribe(self, self._on_visit)
        topics.WAYPOINT_RESULT.subscribe(self, self._on_result)
        self.every(0.05, self._tick)
        self.every(1.0, self._publish_diagnostics)
        self._planning = Planning(self._game, self.values, self._client)
        self.get_logger().info(f"preparing {self._planning.preparing} for {self._game.size} sites")

    def reconfigure(self, values: Values) -> None:
        """Prepare the new strategy, while the robot goes on with the old one."""
        self._planning.request(values)
        self.get_logger().info(f"preparing {self._planning.preparing}")

    def finish(self) -> None:
        """Stop any tuning."""
        self._planning.close()

    def _tick(self) -> None:
        try:
            switched = self._planning.tick()
        except PatrolError as error:
            if self._planning.settings is None:
                raise
            self.get_logger().error(f"keeping {self._planning.settings}: {error}")
            self.adopt(self._values_in_use)
            return
        if switched:
            self._values_in_use = self.values
            penalty = text.penalty_phrase(self._game, given(self.values, "penalty"))
            self.get_logger().info(f"patrolling with {self._planning.settings}, {penalty}")
            if self._planning.settings and (solution := self._planning.settings.solution):
                self.get_logger().info(text.solution_line(solution))
        self._send_next()

    def _on_visit(self, visit: Visit) -> None:
        index = self.visited_site(self._game, visit.site)
        if index is None:
            return
        self._position = index
        self._planning.visited(self._position, topics.from_stamp(visit.stamp))
        self._send_next()

    def _on_result(self, result: WaypointResult) -> None:
        if result.id == self._id and result.status == WaypointResult.FAILED:
            self.get_logger().warning(f"missed {result.site}: {result.reason}")
            self._planning.missed()
            self._paused_until = time.monotonic() + _PAUSE_AFTER_MISS

    def _send_next(self) -> None:
        index = self._planning.new_waypoint() if time.monotonic() >= self._paused_until else None
        if index is None:
            return
        site, start = self._game.layout.sites[index], self._game.layout.sites[self._position]
        yaw = math.atan2(site.y - start.y, site.x - start.x) if site.yaw is None else site.yaw
        self._id += 1
        on_fallback = self._planning.on_fallback
        waypoint = Waypoint(
            id=self._id, site=site.name, strategy=str(self._planning.settings), fallback=on_fallback
        )
        waypoint.pose.header.stamp = self.get_clock().now().to_msg()
        waypoint.pose.header.frame_id = self._game.layout.frame
        pose = waypoint.pose.pose
        pose.position.x, pose.position.y = site.x, site.y
        pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        self._waypoints.publish(waypoint)
        self._fallback_waypoints += on_fallback
        if on_fallback and not self._was_on_fallback:
            self.get_logger().warning(_ON_FALLBACK, throttle_duration_sec=5)
        elif self._was_on_fallback and not on_fallback:
            self.get_logger().info("off the fallback again", throttle_duration_sec=5)
        self._was_on_fallback = on_fallback

    def _ask_for_tours(self, request: int, costs: Floats, alpha: float, count: int) -> None:
        flat = array("f", costs.astype(np.float32).tobytes())
        self._tour_requests.publish(TourRequest(id=request, costs=flat, alpha=alpha, count=count))

    def _publish_diagnostics(self) -> None:
        planning, client = self._planning, self._client
        in_play = (settings for settings in (planning.settings, planning.preparing) if settings)
        problems = [_ON_FALLBACK] if planning.on_fallback else []
        if any(ALGORITHMS[settings.algorithm].uses_network for settings in in_play):
            if not self._tour_requests.get_subscription_count():
                problems.append("gpn_server is not running")
            elif client.problem:
                problems.append(f"gpn_server: {client.problem}")
        facts = {
            "strategy": planning.settings or "",
            "preparing": planning.preparing or "",
            "progress": f"{planning.progress}%",
            "tours_received": client.received,
            "replies_dropped": client.dropped,
            "fallback_waypoints": self._fallback_waypoints,
        }
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if problems else DiagnosticStatus.OK,
            name=self.get_fully_qualified_name(),
            message="; ".join(problems) or ("patrolling" if planning.settings else "starting"),
            values=[KeyValue(key=key, value=str(value)) for key, value in facts.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self.get_clock().now().to_msg()
        self._diagnostics.publish(report)


NODE = PlannerNode
