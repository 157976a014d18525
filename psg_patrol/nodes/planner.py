"""The node that publishes the next waypoint."""

from __future__ import annotations

import math
import time
from array import array
from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import PoseStamped

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError, listing
from psg_patrol.formats.visit_log import Seen
from psg_patrol.live.driving.localisation import NOT_LOCALISED
from psg_patrol.live.planning.planner import Planning
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.msg import TourRequest, Waypoint, WaypointResult
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.controls import Controls
from psg_patrol.nodes.support.diagnostics import Diagnostics
from psg_patrol.nodes.support.visit_stream import VisitStream
from psg_patrol.options.parameters import Values, game_of, given
from psg_patrol.report import text
from psg_patrol.strategies import ALGORITHMS

_PAUSE_AFTER_MISS = 0.2
"""Real seconds, so that a robot that can reach nothing does not race through all sites."""

_VISIT_PATIENCE = 2.0
"""Real seconds for which a visit may lag behind its waypoint's result."""


class PlannerNode(PatrolNode):
    """Publishes a new ``waypoint`` when the last one has been visited, or has failed."""

    def __init__(self) -> None:
        super().__init__("planner")
        self._game = game = game_of(self.values)
        self._tour_requests = topics.TOUR_REQUESTS.publisher(self)
        self._client = TourClient(self._ask_for_tours, self.values["gpn_timeout"])
        topics.TOUR_REPLIES.subscribe(self, lambda m: self._client.receive(m.id, m.sites, m.error))
        self._values_in_use = self.values
        self._fallback_waypoints = 0
        self._id = time.time_ns()  # above every id of an earlier planner
        self._stopped = False
        self._send_at, self._reached_at = 0.0, math.inf
        self._waypoints = topics.WAYPOINT.publisher(self)
        stream = VisitStream(self, self._on_visits, lambda: self._planning.forget_times())
        logged = self._known(stream.take_logged())
        self._planning: Planning = Planning(game, self.values, self._client, logged)
        self._controls = Controls(self, game, self._planning.availability, self._send_next)
        self._diagnostics = Diagnostics(self)
        topics.WAYPOINT_RESULT.subscribe(self, self._on_result)
        topics.ROBOT_POSE.subscribe(self, self._on_pose)
        self.every(0.05, self._tick)
        self.every(1.0, self._publish_diagnostics)
        resumed = f", going on from {game.names[logged[-1][0]]} in the log" if logged else ""
        asked = self._planning.preparation.asked
        self.get_logger().info(f"preparing {asked} for {game.size} sites{resumed}")

    def reconfigure(self, values: Values) -> None:
        """Prepare the new strategy, while the robot goes on with the old one."""
        self._planning.preparation.request(values)
        self.get_logger().info(f"preparing {self._planning.preparation.asked}")

    def finish(self) -> None:
        """Stop any tuning."""
        self._planning.preparation.close()

    def _tick(self) -> None:
        planning = self._planning
        try:
            switched = planning.tick()
        except PatrolError as error:
            if planning.settings is None:
                raise
            self.get_logger().error(f"keeping {planning.settings}: {error}")
            self.adopt(self._values_in_use)
            return
        if switched and planning.settings:
            self._values_in_use = self.values
            penalty = text.penalty_phrase(self._game, given(self.values, "penalty"))
            self.get_logger().info(f"patrolling with {planning.settings}, {penalty}")
            if planning.settings.solution:
                self.get_logger().info(text.solution_line(planning.settings.solution))
        if time.monotonic() > self._reached_at + _VISIT_PATIENCE:  # the visit got lost: ask again
            planning.waypoint, self._reached_at = None, math.inf
        self._send_next()

    def _known(self, visits: Iterable[Seen]) -> list[tuple[int, float]]:
        found = ((self.visited_site(self._game, visit.site), visit.seconds) for visit in visits)
        return [(site, seconds) for site, seconds in found if site is not None]

    def _on_visits(self, visits: list[Seen]) -> None:
        for visit in self._known(visits):
            self._planning.visited(*visit)
        self._send_next()

    def _on_pose(self, pose: PoseStamped) -> None:
        self._planning.located(*messages.pose_of(pose.pose)[:2])

    def _on_result(self, result: WaypointResult) -> None:
        if result.id != self._id or self._planning.waypoint is None:
            return
        if result.status == WaypointResult.FAILED:
            self.get_logger().warning(f"missed {result.site}: {result.reason}")
            self._planning.missed(site_to_blame=not result.reason.startswith(NOT_LOCALISED))
            self._send_at = time.monotonic() + _PAUSE_AFTER_MISS
        else:
            self._reached_at = time.monotonic()

    def _send_next(self) -> None:
        planning = self._planning
        if time.monotonic() < self._send_at and not planning.availability.paused:
            return
        index = planning.new_waypoint(self.seconds())
        if index is not None:
            name, pose = self._game.names[index], planning.pose_for(index)
            stamped = messages.stamped_pose(pose, self._game.layout.frame, self.seconds())
            self._publish(Waypoint(site=name, pose=stamped, fallback=planning.on_fallback))
        elif planning.is_halted and not self._stopped:
            self._publish(Waypoint())

    def _publish(self, waypoint: Waypoint) -> None:
        self._id += 1
        waypoint.id, waypoint.strategy = self._id, str(self._planning.settings or "")
        self._waypoints.publish(waypoint)
        self._fallback_waypoints += waypoint.fallback
        self._stopped, self._reached_at = not waypoint.site, math.inf

    def _ask_for_tours(self, request: int, costs: Floats, alpha: float, count: int) -> None:
        flat = array("f", costs.astype(np.float32).tobytes())
        self._tour_requests.publish(TourRequest(id=request, costs=flat, alpha=alpha, count=count))

    def _server_problems(self) -> list[str]:
        planning, client = self._planning, self._client
        in_play = (
            settings for settings in (planning.settings, planning.preparation.asked) if settings
        )
        problems = [
            "no tours from gpn_server, so patrolling on the fallback" * planning.on_fallback
        ]
        if any(ALGORITHMS[settings.algorithm].uses_network for settings in in_play):
            if not self._tour_requests.get_subscription_count():
                problems.append("gpn_server is not running")
            elif client.problem:
                problems.append(f"gpn_server: {client.problem}")
        return problems

    def _publish_diagnostics(self) -> None:
        planning, status = self._planning, self._controls.status()
        problems = [
            "paused" * status.paused,
            f"out of the patrol: {listing(status.closed)}" * bool(status.closed),
            f"blocked, to be tried again: {listing(status.blocked)}" * bool(status.blocked),
            *planning.warnings(self.seconds()),
            *self._server_problems(),
        ]
        self._diagnostics.publish(
            "patrolling" if planning.settings else "starting",
            problems,
            strategy=planning.settings or "",
            preparing=planning.preparation.asked or "",
            progress=f"{planning.preparation.progress}%",
            tours_received=self._client.received,
            replies_dropped=self._client.dropped,
            fallback_waypoints=self._fallback_waypoints,
        )


NODE = PlannerNode
