"""What the drivers share: waypoints in; visits, results, the pose and diagnostics out."""

from __future__ import annotations

import math
import time

from rclpy.duration import Duration

from psg_patrol.errors import PatrolError
from psg_patrol.floor.graphs import DRAWN_FRAME
from psg_patrol.floor.poses import Pose
from psg_patrol.formats.sites.geodesy import PLANE_FRAME
from psg_patrol.live.driving.localisation import NOT_LOCALISED, Localisation
from psg_patrol.live.driving.mission import Leg, Mission
from psg_patrol.live.driving.placement import Placement
from psg_patrol.live.shared_game import shared_game
from psg_patrol.msg import Visit, Waypoint
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.diagnostics import Diagnostics
from psg_patrol.nodes.support.driving.gps_link import GpsLink
from psg_patrol.options.driving import DriverOptions

_POSE_PERIOD = 0.2
_CLOCK_SILENCE = 5.0
_FARTHEST = 1e9
_NEW_DATUM = 0.1
_TOP_SPEED = 3
"""In the model's speeds, which is a mean, and which a robot driven by hand may exceed."""


class DriverNode(PatrolNode):
    """Runs a :class:`Mission`. A subclass moves the robot, and reports its pose.

    Attributes:
        placement: how the sites lie in the frame of the robot's poses and goals.
    """

    options: DriverOptions

    def __init__(self, executable: str, lead: float) -> None:
        super().__init__(executable)
        self.game = shared_game(self.options)
        timeout = self.options.leg_timeout
        self.mission = Mission(self.game, timeout, self._publish_visit, self._publish_result, lead)
        max_speed = self.options.max_speed or _TOP_SPEED * self.game.layout.speed
        self.localisation = Localisation(max_speed, self.options.max_uncertainty)
        self._run, self._sequence, self._misses = time.time_ns(), 0, 0
        self._pose_due = 0.0
        self._clock_seen = self.seconds(), time.monotonic()
        self._visits = topics.VISITS.publisher(self)
        self._results = topics.WAYPOINT_RESULT.publisher(self)
        self._poses = topics.ROBOT_POSE.publisher(self)
        topics.WAYPOINT.subscribe(self, self._on_waypoint)
        self._diagnostics = Diagnostics(self)
        self.every(1.0, self._publish_diagnostics)
        self.placement, self._gps = Placement(self.game.layout.frame), None
        if self.game.layout.frame == PLANE_FRAME:
            self._gps = GpsLink(self, self.game.layout.origin, self._on_placed)

    @property
    def frame_problem(self) -> str:
        """Why the sites have no place in a robot's map, or nothing."""
        if self.placement.frame == DRAWN_FRAME:
            return "the sites' file gives no positions in metres; add x and y"
        if self._gps is None or self.placement.frame != PLANE_FRAME:
            return ""
        return f"the sites are GPS positions, with no place in the map: {self._gps.problem}"

    def problem(self) -> str:
        """Why the robot is not being driven, or nothing."""
        raise NotImplementedError

    def on_new_goal(self) -> None:
        """React to a waypoint without waiting for a timer."""

    def locate(self, pose: Pose, seconds: float) -> bool:
        """Take in the robot's pose in the sites' frame, and say whether it could be used."""
        if not (seconds and all(abs(part) < _FARTHEST for part in pose)):  # that includes NaN
            return False
        if not self.localisation.accepts(pose.x, pose.y, seconds):
            self.mission.lose_position(self.localisation.doubt)
            return False
        self.mission.observe(pose.x, pose.y, seconds)
        if time.monotonic() >= self._pose_due:
            self._pose_due = time.monotonic() + _POSE_PERIOD
            self._poses.publish(messages.stamped_pose(pose, self.game.layout.frame, seconds))
        return True

    def finish(self) -> None:
        """See the last visits off."""
        self._visits.wait_for_all_acked(Duration(nanoseconds=500_000_000))
        self.get_logger().info(f"made {self._sequence} visits, and missed {self._misses}")

    def _on_placed(self, placement: Placement) -> None:
        if abs(placement.shift - self.placement.shift) > _NEW_DATUM or self.frame_problem:
            centre = f"({placement.shift.real:.1f}, {placement.shift.imag:.1f})"
            self.get_logger().info(
                f"fromLL puts the sites' origin at {centre} in {placement.frame}"
            )
        self.placement = placement

    def _on_waypoint(self, waypoint: Waypoint) -> None:
        leg = None
        try:
            if waypoint.site and not self.stopping:
                site, yaw = self.game.index(waypoint.site), messages.pose_of(waypoint.pose.pose).yaw
                leg = Leg(waypoint.id, site, yaw if math.isfinite(yaw) else 0.0)
        except PatrolError as error:
            self._report(waypoint.id, waypoint.site, str(error))
        self.mission.offer(leg)
        self.on_new_goal()

    def _publish_visit(self, site: int, seconds: float) -> None:
        if 0 < self.options.max_visits <= self._sequence:
            return
        self._sequence += 1
        stamp, name = messages.to_stamp(seconds), self.game.names[site]
        self._visits.publish(Visit(stamp=stamp, site=name, run=self._run, sequence=self._sequence))
        if self._sequence == self.options.max_visits:
            self.stopping = True

    def _publish_result(self, leg: Leg, failure: str) -> None:
        self._report(leg.id, self.game.names[leg.site], failure)

    def _report(self, waypoint: int, site: str, failure: str) -> None:
        if failure:
            self._misses += 1
        self._results.publish(messages.waypoint_result(waypoint, site, failure, self.seconds()))

    def _clock_problem(self) -> str:
        if (now := self.seconds()) != self._clock_seen[0]:
            self._clock_seen = now, time.monotonic()
        if time.monotonic() - self._clock_seen[1] < _CLOCK_SILENCE:
            return ""
        return "/clock stands still" if now else "waiting for /clock, since use_sim_time is set"

    def _publish_diagnostics(self) -> None:
        goal = self.mission.goal
        state = f"driving to {self.game.names[goal.site]}" if goal else "standing"
        problems = [self._clock_problem() or self.problem()]
        if self.mission.doubt:
            problems.insert(0, f"{NOT_LOCALISED}, so no visit counts: {self.mission.doubt}")
        self._diagnostics.publish(state, problems, visits=self._sequence, misses=self._misses)
