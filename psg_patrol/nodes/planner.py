"""The node that publishes the next waypoint."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable

from geometry_msgs.msg import PoseStamped

from psg_patrol.errors import PatrolError, listing
from psg_patrol.formats.visit_log import Seen
from psg_patrol.live.driving.localisation import NOT_LOCALISED
from psg_patrol.live.launching import cues
from psg_patrol.live.planning.planner import Planning
from psg_patrol.live.shared_game import shared_game
from psg_patrol.msg import Waypoint, WaypointResult
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.controls import Controls
from psg_patrol.nodes.support.diagnostics import Diagnostics
from psg_patrol.nodes.support.server_link import ServerLink
from psg_patrol.nodes.support.visit_stream import VisitStream
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.report import text
from psg_patrol.strategies import ALGORITHMS

_PAUSE_AFTER_MISS = 0.2
"""Real seconds, so that a robot that can reach nothing does not race through all sites."""

_VISIT_PATIENCE = 2.0
"""Real seconds for which a visit may lag behind its waypoint's result."""


class PlannerNode(PatrolNode):
    """Publishes a new ``waypoint`` when the last one has been visited, or has failed."""

    options: PlannerOptions

    def __init__(self) -> None:
        super().__init__("planner")
        self._game = game = shared_game(self.options)
        self._server = ServerLink(self, self.options.gpn_timeout)
        self._options_in_use = self.options
        self._fallback_waypoints = 0
        self._id = time.time_ns()  # above every id of an earlier planner
        self._stopped = False
        self._send_at, self._reached_at = 0.0, math.inf
        self._waypoints = topics.WAYPOINT.publisher(self)
        stream = VisitStream(
            self, self.options.log, self._on_visits, lambda: self._planning.forget_times()
        )
        logged = self._known(stream.take_logged())
        self._planning: Planning = Planning(game, self.options, self._server.client, logged)
        self._controls = Controls(self, game, self._planning.availability, self._send_next)
        self._diagnostics = Diagnostics(self)
        topics.WAYPOINT_RESULT.subscribe(self, self._on_result)
        topics.ROBOT_POSE.subscribe(self, self._on_pose)
        self.every(0.05, self._tick)
        self.every(1.0, self._publish_diagnostics)
        resumed = f", going on from {game.names[logged[-1][0]]} in the log" if logged else ""
        asked = self._planning.preparation.asked
        self.get_logger().info(f"preparing {asked} for {game.size} sites{resumed}")

    def reconfigure(self, options: PlannerOptions) -> None:
        """Prepare the new strategy, while the robot goes on with the old one."""
        self._planning.preparation.request(options)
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
            self.adopt(self._options_in_use)
            return
        if switched and planning.settings:
            self._options_in_use = self.options
            penalty = text.penalty_phrase(self._game, self.options.penalty)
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
        cues.give(cues.UNDER_WAY)
        if waypoint.fallback:
            self._fallback_waypoints += 1
        self._stopped, self._reached_at = not waypoint.site, math.inf

    def _needs_server(self) -> bool:
        in_play = filter(None, (self._planning.settings, self._planning.preparation.asked))
        return any(ALGORITHMS[settings.algorithm].uses_network for settings in in_play)

    def _problems(self) -> list[str]:
        status, problems = self._controls.status(), []
        if status.paused:
            problems.append("paused")
        if status.closed:
            problems.append(f"out of the patrol: {listing(status.closed)}")
        if status.blocked:
            problems.append(f"blocked, to be tried again: {listing(status.blocked)}")
        problems += self._planning.warnings(self.seconds())
        if self._planning.on_fallback:
            problems.append("no tours from gpn_server, so patrolling on the fallback")
        if self._needs_server():
            problems.append(self._server.problem())
        return problems

    def _publish_diagnostics(self) -> None:
        planning = self._planning
        self._diagnostics.publish(
            "patrolling" if planning.settings else "starting",
            self._problems(),
            strategy=planning.settings or "",
            preparing=planning.preparation.asked or "",
            progress=f"{planning.preparation.progress}%",
            tours_received=self._server.client.received,
            replies_dropped=self._server.client.dropped,
            fallback_waypoints=self._fallback_waypoints,
        )


NODE = PlannerNode
