"""The direct driver's end of ``way``, in a team."""

from __future__ import annotations

from functools import partial

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game import Layout
from psg_patrol.live.driving.traffic import Traffic
from psg_patrol.live.team.namespaces import robot_in
from psg_patrol.msg import Way
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.rclpy_internals import queued
from psg_patrol.nodes.support.team_topics import WAY, of_robot


class TrafficLink:
    """The others' ways are timed by the robot's own poses, so no two clocks need agree."""

    def __init__(self, node: PatrolNode, layout: Layout) -> None:
        name = robot_in(node.get_namespace(), node.team)
        self.traffic, self._publisher, self._now = Traffic(layout, name), WAY.publisher(node), 0.0
        self._subscriptions = {
            robot: of_robot(node, robot, WAY).subscribe(node, partial(self._hear, robot))
            for robot in node.team
            if robot != name
        }

    def listen(self, now: float) -> None:
        """Take in the ways that wait, before the robot answers its pose of ``now``."""
        self._now = now
        for robot, subscription in self._subscriptions.items():
            for message in queued(subscription, 1):
                self._hear(robot, message)

    def tell(self, way: Floats) -> None:
        """Publish the robot's own way."""
        x, y = way.T.tolist()
        self._publisher.publish(Way(x=x, y=y, rank=self.traffic.rank))

    def _hear(self, robot: str, message: Way) -> None:
        if len(message.x) == len(message.y):
            way = np.column_stack([message.x, message.y])
            self.traffic.hear(robot, way, message.rank, self._now)
