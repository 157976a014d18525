"""The built-in robot's kinematic mode, on the topics of the Gazebo robot."""

from __future__ import annotations

import time
from typing import Any

from nav_msgs.msg import Odometry

from psg_patrol.game import Game
from psg_patrol.live.driving.velocity import STOP
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.simulation.command_watch import CommandWatch
from psg_patrol.live.simulation.kinematics import STEP, KinematicRobot
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.clock_source import ClockSource
from psg_patrol.nodes.support.driving.battery_source import BatterySource
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.options.driving import KinematicRobotOptions

_SHORTEST_TICK = 0.005
_PATIENCE = 0.25
"""Real seconds that a moving robot waits for the answer to its pose, so that a driver on a busy
machine is not outrun."""


class KinematicRobotNode(PatrolNode):
    """Obeys ``cmd_vel`` while it comes, and publishes its true pose, its battery and ``/clock``."""

    options: KinematicRobotOptions

    def __init__(self) -> None:
        super().__init__("kinematic_robot")
        game = shared_game(self.options)
        self._robot, self._frame = KinematicRobot(game), game.layout.frame
        self._period = STEP / self.options.speedup if self.options.speedup else 0.0
        self._due = self._stepped_at = time.monotonic()
        self._watch, self._answered = CommandWatch(self.options.command_timeout), False
        self._odometry, self._clock_out = topics.ODOM.publisher(self), ClockSource(self)
        self._power = BatterySource(self, game, self.options)
        follow_reloads(self, self.options, self._on_reload)
        topics.commands(self.options.stamped).subscribe(self, self._on_command)
        self.every(max(self._period / 4, _SHORTEST_TICK), self._step_if_due)

    def finish(self) -> None:
        """Say how it went."""
        minutes, bumps = self._robot.steps * STEP / 60, self._robot.bumps
        self.get_logger().info(f"touched a wall {bumps} times in {minutes:.1f} simulated minutes")

    def _on_reload(self, game: Game) -> None:
        self._frame = game.layout.frame
        self._robot.reload(game)
        self._power.battery.reload(game)

    def _on_command(self, message: Any) -> None:
        twist = message.twist if self.options.stamped else message
        self._watch.hear((twist.linear.x, twist.angular.z), self._robot.steps * STEP)
        self._answered = True
        self._step_if_due()

    def _step_if_due(self) -> None:
        now, robot = time.monotonic(), self._robot
        moving = any(self._watch.command)
        waiting = moving and not self._answered and now < self._stepped_at + _PATIENCE
        if waiting or now < self._due:
            return
        self._due = max(self._due + self._period, now - self._period)
        self._stepped_at, self._answered, bumps = now, False, robot.bumps
        if self._watch.expire(robot.steps * STEP):
            self.get_logger().warning("commands have ceased, so the robot stops")
        robot.command = STOP if self._power.battery.is_flat else self._watch.command
        robot.step()
        self._power.observe(robot.pose, robot.steps * STEP)
        if robot.bumps > bumps:
            self.get_logger().error("a wall is in the way", throttle_duration_sec=5)
        pose = messages.stamped_pose(robot.pose, self._frame, robot.steps * STEP)
        odometry = Odometry(header=pose.header, child_frame_id="base_link")
        odometry.pose.pose = pose.pose
        odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = robot.command
        self._odometry.publish(odometry)
        self._clock_out.show(robot.steps * STEP)


NODE = KinematicRobotNode
