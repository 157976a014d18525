"""The node between the patrol and Gazebo's bridge, which does what Gazebo's robot does not."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock

from psg_patrol.live.driving.velocity import STOP
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.simulation.command_watch import CommandWatch
from psg_patrol.live.team.namespaces import robot_in
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.clock_source import ClockSource
from psg_patrol.nodes.support.driving.battery_source import BatterySource
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.options.driving import WheeledRobotOptions


class GazeboRobotNode(PatrolNode):
    """Passes ``cmd_vel`` on while it comes and the battery lasts, and thins Gazebo's clock."""

    options: WheeledRobotOptions

    def __init__(self) -> None:
        super().__init__("gazebo_robot")
        self._watch, self._now = CommandWatch(self.options.command_timeout), 0.0
        self._commands = topics.GAZEBO_COMMANDS.publisher(self)
        is_first = robot_in(self.get_namespace(), self.team) == self.robots[0]
        self._clock_out = ClockSource(self) if is_first else None
        self._power = BatterySource(self, shared_game(self.options), self.options)
        follow_reloads(self, self.options, self._power.battery.reload, own=True)
        topics.ODOM.subscribe(self, self._on_odometry)
        topics.commands(self.options.stamped).subscribe(self, self._on_command)
        topics.GAZEBO_CLOCK.subscribe(self, self._on_tick)

    def finish(self) -> None:
        """Leave the robot standing."""
        self._watch.hear(STOP, self._now)
        self._send()

    def _on_command(self, message: Any) -> None:
        twist = message.twist if self.options.stamped else message
        self._watch.hear((twist.linear.x, twist.angular.z), self._now)
        self._send()

    def _on_tick(self, tick: Clock) -> None:
        self._now = messages.from_stamp(tick.clock)
        if self._watch.expire(self._now):
            self._send()
            self.get_logger().warning("commands have ceased, so the robot stops")
        if self._clock_out:
            self._clock_out.show(self._now)

    def _on_odometry(self, odometry: Odometry) -> None:
        was_flat, seconds = self._power.battery.is_flat, messages.from_stamp(odometry.header.stamp)
        self._power.observe(messages.pose_of(odometry.pose.pose), seconds)
        if self._power.battery.is_flat and not was_flat:
            self._send()

    def _send(self) -> None:
        message = Twist()
        if not self._power.battery.is_flat:
            message.linear.x, message.angular.z = self._watch.command
        self._commands.publish(message)


NODE = GazeboRobotNode
