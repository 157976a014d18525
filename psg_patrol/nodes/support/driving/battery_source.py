"""``battery_state``, as the simulated robots with wheels publish it."""

from __future__ import annotations

import math

from psg_patrol.floor.poses import Pose
from psg_patrol.game import Game
from psg_patrol.live.simulation.battery import SimulatedBattery
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.team_topics import of_robot
from psg_patrol.options.node_groups import SimulatedBatteryOptions

_PERIOD = 1.0
"""Simulated seconds. A change of the status is published at once."""


class BatterySource:
    """Runs a :class:`SimulatedBattery`. It is silent if the sites file has no battery."""

    def __init__(
        self, node: PatrolNode, game: Game, options: SimulatedBatteryOptions, robot: str = ""
    ) -> None:
        topic = of_robot(node, robot, topics.battery(options.battery_topic))
        self._node, self._publisher = node, topic.publisher(node)
        self.battery = SimulatedBattery(game, options.start_charge)
        self._was_charging, self._shown_at = False, -math.inf

    def observe(self, pose: Pose, seconds: float) -> None:
        """Take in the robot's true pose."""
        battery, was_flat = self.battery, self.battery.is_flat
        battery.observe(pose, seconds)
        if battery.is_flat and not was_flat:
            self._node.get_logger().error("the battery is flat, so the robot stops")
        has_changed = battery.is_charging != self._was_charging
        is_due = has_changed or abs(seconds - self._shown_at) >= _PERIOD
        if battery.is_fitted and is_due:
            self._was_charging, self._shown_at = battery.is_charging, seconds
            self._publisher.publish(
                messages.battery_state(battery.level, battery.is_charging, seconds)
            )
