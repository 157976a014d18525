"""The built-in robot's kinematic mode, on the topics of the Gazebo robot."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from nav_msgs.msg import Odometry

from psg_patrol.game import Game
from psg_patrol.live.driving.velocity import STOP
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.simulation.command_watch import CommandWatch
from psg_patrol.live.simulation.kinematics import STEP, KinematicRobot
from psg_patrol.live.simulation.starting_places import starting_places
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.clock_source import ClockSource
from psg_patrol.nodes.support.driving.battery_source import BatterySource
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.nodes.support.team_topics import of_robot
from psg_patrol.options.driving import KinematicRobotOptions

_SHORTEST_TICK = 0.005
_PATIENCE = 0.25
"""Real seconds that a moving robot waits for the answer to its pose, so that a driver on a busy
machine is not outrun."""


class KinematicRobotNode(PatrolNode):
    """Obeys ``cmd_vel`` while it comes, and publishes its true pose, its battery and ``/clock``.

    For a team it does so in each robot's namespace.
    """

    options: KinematicRobotOptions

    def __init__(self) -> None:
        super().__init__("kinematic_robot")
        game = shared_game(self.options)
        places = starting_places(game, self.options.team) if self.team else {}
        self._bases = [
            _Base(self, game, name, KinematicRobot(game, places.get(name)), self._step_if_due)
            for name in self.robots
        ]
        self._period = STEP / self.options.speedup if self.options.speedup else 0.0
        self._due = self._stepped_at = time.monotonic()
        self._clock_out = ClockSource(self)
        follow_reloads(self, self.options, self._on_reload)
        self.every(max(self._period / 4, _SHORTEST_TICK), self._step_if_due)

    def finish(self) -> None:
        """Say how it went."""
        robots = [base.robot for base in self._bases]
        minutes, bumps = robots[0].steps * STEP / 60, sum(robot.bumps for robot in robots)
        self.get_logger().info(f"touched a wall {bumps} times in {minutes:.1f} simulated minutes")
        if self.team:
            collisions = sum(robot.collisions for robot in robots)
            self.get_logger().info(f"the robots touched each other {collisions} times")

    def _on_reload(self, game: Game) -> None:
        for base in self._bases:
            base.reload(game)

    def _step_if_due(self) -> None:
        now = time.monotonic()
        waiting = any(base.awaits_answer for base in self._bases)
        if (waiting and now < self._stepped_at + _PATIENCE) or now < self._due:
            return
        self._due, self._stepped_at = max(self._due + self._period, now - self._period), now
        for base in self._bases:
            base.step([other.robot for other in self._bases if other is not base])
        self._clock_out.show(self._bases[0].robot.steps * STEP)


class _Base:
    def __init__(
        self,
        node: KinematicRobotNode,
        game: Game,
        name: str,
        robot: KinematicRobot,
        on_answer: Callable[[], None],
    ) -> None:
        self._node, self.robot, self._on_answer = node, robot, on_answer
        self._frame, options = game.layout.frame, node.options
        self._watch, self._answered = CommandWatch(options.command_timeout), False
        self._odometry = of_robot(node, name, topics.ODOM).publisher(node)
        self._power = BatterySource(node, game, options, name)
        of_robot(node, name, topics.commands(options.stamped)).subscribe(node, self._on_command)

    @property
    def awaits_answer(self) -> bool:
        return any(self._watch.command) and not self._answered

    def reload(self, game: Game) -> None:
        self._frame = game.layout.frame
        self.robot.reload(game)
        self._power.battery.reload(game)

    def step(self, others: list[KinematicRobot]) -> None:
        robot, log = self.robot, self._node.get_logger()
        self._answered, bumps = False, robot.bumps
        if self._watch.expire(robot.steps * STEP):
            log.warning("commands have ceased, so the robot stops")
        robot.command = STOP if self._power.battery.is_flat else self._watch.command
        robot.step(others)
        self._power.observe(robot.pose, robot.steps * STEP)
        if robot.bumps > bumps:
            log.error("a wall is in the way", throttle_duration_sec=5)
        pose = messages.stamped_pose(robot.pose, self._frame, robot.steps * STEP)
        odometry = Odometry(header=pose.header, child_frame_id="base_link")
        odometry.pose.pose = pose.pose
        odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = robot.command
        self._odometry.publish(odometry)

    def _on_command(self, message: Any) -> None:
        twist = message.twist if self._node.options.stamped else message
        self._watch.hear((twist.linear.x, twist.angular.z), self.robot.steps * STEP)
        self._answered = True
        self._on_answer()


NODE = KinematicRobotNode
