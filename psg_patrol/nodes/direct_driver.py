"""The node that follows the map's routes with ``cmd_vel`` and odometry. It sees no obstacles."""

from __future__ import annotations

import time

from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from rclpy.duration import Duration

from psg_patrol.floor.poses import Pose
from psg_patrol.live.driving.docking.by_pose import DirectDocker
from psg_patrol.live.driving.localisation import deviation_of
from psg_patrol.live.driving.pose_sources import TF_LASTS
from psg_patrol.live.driving.steering import LEAD, Steering
from psg_patrol.live.driving.velocity import STOP
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.driving.driver import DriverNode
from psg_patrol.nodes.support.driving.traffic_link import TrafficLink
from psg_patrol.nodes.support.driving.transforms import Transforms
from psg_patrol.options.driving import DirectDriverOptions

_STOPS = 20
"""How often a stop is repeated. After that the topic is left to others, such as a joystick."""

_SLOWEST_SIMULATION = 20
"""Real seconds for a simulated one. It limits the wait when the clock stops with the odometry."""


class DirectDriverNode(DriverNode):
    """Answers each pose on ``odom`` with a command, and stops the robot when they cease."""

    options: DirectDriverOptions

    def __init__(self) -> None:
        super().__init__("direct_driver", LEAD)
        turn_rate, stall_timeout = self.options.turn_rate, self.options.stall_timeout
        self._link = TrafficLink(self, self.game.layout) if self.team else None
        traffic = self._link.traffic if self._link else None
        self._steering = Steering(self.game, self.mission, turn_rate, stall_timeout, traffic)
        charge_timeout = self.options.charge_timeout
        self._docker = DirectDocker(self.mission, self.contacts, charge_timeout, traffic)
        self.dock_with(self._docker)
        self._transforms: Transforms | None = None
        origin = self.options.odom_origin
        self._origin = Pose(*map(float, origin.split())) if origin else None
        self._commands = topics.commands(self.options.stamped).publisher(self)
        self._stops_left = _STOPS
        self._stamp, self._heard_at = 0.0, time.monotonic()
        self._problem = "waiting for odometry"
        topics.ODOM.subscribe(self, self._on_odometry)
        self.every(0.05, self._watch)

    def problem(self) -> str:
        """Why the robot is not being driven."""
        return self._problem or self._steering.problem

    def on_new_goal(self) -> None:
        """Stop at once if there is no goal."""
        if self.mission.leg is None:
            self.docks.tick()
        if self.mission.goal is None:
            self._send(STOP)

    def on_reload(self, has_new_frame: bool) -> None:
        """Steer by the new sites and map."""
        self._steering.reload(self.game)

    def settled(self) -> bool:
        """Stop the robot, and let nothing start it again."""
        has_no_task = super().settled()
        self.on_new_goal()
        return has_no_task

    def finish(self) -> None:
        """Stop the robot, after an error too, and wait until it has heard."""
        self._stops_left = 1
        self._send(STOP)
        self._commands.wait_for_all_acked(Duration(seconds=1))
        super().finish()

    def _on_odometry(self, odometry: Odometry) -> None:
        stamp, frame = messages.from_stamp(odometry.header.stamp), self.placement.frame
        if stamp == self._stamp:  # a sensor that is stuck
            return
        self._stamp = stamp
        pose = self._pose_among_sites(odometry)
        if pose is None:
            self._problem = self.frame_problem or (
                f"odometry is in the frame {odometry.header.frame_id}, and the sites in {frame}; "
                "join them in tf, or set odom_origin"
            )
        elif self.seconds() - stamp > self.options.pose_timeout:
            self._problem = "odometry is stamped too long ago; check the clocks and use_sim_time"
        elif self.locate(pose, stamp):
            self._heard_at, self._problem = time.monotonic(), ""
            self.mission.tick(stamp, driving=not self.docks.holds)
            self.docks.tick()
            self._steer(pose, stamp)
            return
        elif self.mission.doubt:
            self._heard_at, self._problem = time.monotonic(), ""
        self._send(STOP)

    def _steer(self, pose: Pose, stamp: float) -> None:
        if self._link:
            self._link.listen(stamp)
        pilot = self._docker if self.docks.holds else self._steering
        command = pilot.command(pose, stamp)
        if self._link:
            way = self._steering.way_from(pose)
            self._link.tell(way[:1] if self.docks.holds else way)
        self._send(command)

    def _pose_among_sites(self, odometry: Odometry) -> Pose | None:
        pose, frame = messages.pose_of(odometry.pose.pose), self.placement.frame
        if self._origin:
            return self._origin.then(pose)
        if messages.in_frame(odometry.header, frame):
            # In any other frame the covariance is that of dead reckoning, which only ever grows.
            self.localisation.estimated(deviation_of(odometry.pose.covariance), self._stamp)
            return self.placement.to_sites(pose)
        self._transforms = self._transforms or Transforms(self)
        found = self._transforms.latest(odometry.header.frame_id, frame)
        if found is None or 0 < found[1] < self._stamp - TF_LASTS:
            return None
        return self.placement.to_sites(found[0].then(pose))

    def _pose_is_stale(self) -> bool:
        timeout, silence = self.options.pose_timeout, time.monotonic() - self._heard_at
        if not self.is_simulated:
            return silence > timeout
        is_behind = self.seconds() - self._stamp > timeout
        return is_behind or silence > _SLOWEST_SIMULATION * timeout

    def _watch(self) -> None:
        if self.mission.work.site and (self._problem or self.mission.doubt):
            self.mission.tick(self.seconds(), driving=False)  # a task's time runs without poses too
        if self._pose_is_stale():
            self._problem = self._problem or "the pose is stale, so the robot is stopped"
            if self._commands.get_subscription_count():  # it may hold an earlier driver's command
                self._send(STOP)

    def _send(self, command: tuple[float, float]) -> None:
        if command == STOP and not self._stops_left:
            return
        self._stops_left = self._stops_left - 1 if command == STOP else _STOPS
        message = Twist()
        message.linear.x, message.angular.z = map(float, command)
        if self.options.stamped:
            message = TwistStamped(twist=message)
            message.header.stamp = self.get_clock().now().to_msg()
            message.header.frame_id = "base_link"
        self._commands.publish(message)


NODE = DirectDriverNode
