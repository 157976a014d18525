"""The node that publishes the next waypoint."""

from __future__ import annotations

import math
import time

from psg_patrol.errors import PatrolError
from psg_patrol.live.parameters import Values, game_of, given, settings_of
from psg_patrol.live.planning import Planning
from psg_patrol.msg import Visit, Waypoint, WaypointResult
from psg_patrol.nodes import topics
from psg_patrol.nodes.base import PatrolNode, config_folder
from psg_patrol.report import text

_PAUSE_AFTER_MISS = 1.0
"""Real seconds, so that a robot that can reach nothing does not cause a busy loop."""


class PlannerNode(PatrolNode):
    """Publishes a new ``waypoint`` when the last one has been visited, or has failed."""

    def __init__(self) -> None:
        super().__init__("planner")
        self._game = game_of(self.values, config_folder())
        self._planning = Planning(self._game, self.values)
        self._id = time.time_ns()  # above every id of an earlier planner
        self._paused_until = 0.0
        self._position = 0
        self._waypoints = topics.WAYPOINT.publisher(self)
        topics.VISITS.subscribe(self, self._on_visit)
        topics.WAYPOINT_RESULT.subscribe(self, self._on_result)
        self.every(0.05, self._tick)
        self.get_logger().info(f"preparing {settings_of(self.values)} for {self._game.size} sites")

    def reconfigure(self, values: Values) -> None:
        """Prepare the new strategy, while the robot goes on with the old one."""
        self._planning.request(values)
        self.get_logger().info(f"preparing {settings_of(values)}")

    def finish(self) -> None:
        """Stop any tuning."""
        self._planning.close()

    def _tick(self) -> None:
        try:
            switched = self._planning.switch_if_ready()
        except PatrolError as error:
            if self._planning.settings is None:
                raise
            self.get_logger().error(f"keeping {self._planning.settings}: {error}")
            return
        if switched:
            penalty = text.penalty_phrase(self._game, given(self.values, "penalty"))
            self.get_logger().info(f"patrolling with {self._planning.settings}, {penalty}")
        self._send_next()

    def _on_visit(self, visit: Visit) -> None:
        try:
            self._position = self._game.index(visit.site)
        except PatrolError as error:
            self.get_logger().warning(f"ignored a visit: {error}", throttle_duration_sec=5)
            return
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
        waypoint = Waypoint(id=self._id, site=site.name, strategy=str(self._planning.settings))
        waypoint.pose.header.stamp = self.get_clock().now().to_msg()
        waypoint.pose.header.frame_id = self._game.layout.frame
        pose = waypoint.pose.pose
        pose.position.x, pose.position.y = site.x, site.y
        pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        self._waypoints.publish(waypoint)


NODE = PlannerNode
