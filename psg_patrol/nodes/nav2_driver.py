"""The node that takes a Nav2 robot to each waypoint."""

from __future__ import annotations

import time
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.qos import qos_profile_sensor_data

from psg_patrol.nodes import messages
from psg_patrol.nodes.action_link import ActionLink
from psg_patrol.nodes.driver import DriverNode

_FEEDBACK_LASTS = 1.0
"""Real seconds for which feedback, the fresher source, keeps the other pose out."""


class Nav2DriverNode(DriverNode):
    """Sends NavigateToPose goals. Poses come from their feedback, or else from ``amcl_pose``."""

    def __init__(self) -> None:
        super().__init__("nav2_driver")
        self._link = ActionLink(self, self._on_feedback, self.on_new_goal)
        self._wrong_frame = ""
        self._feedback_until = 0.0
        self.create_subscription(
            PoseWithCovarianceStamped, "amcl_pose", self._on_estimate, qos_profile_sensor_data
        )
        self.every(0.05, self.on_new_goal)

    def problem(self) -> str:
        """Why the robot is not being driven, or makes no visits."""
        return self._wrong_frame or self._link.keeper.problem

    def on_new_goal(self) -> None:
        """Move the mission and the goal on. Without a clock, visits would have no time."""
        if now := self.seconds():
            self.mission.tick(now, self._link.keeper.driving)
        if now or self.mission.goal is None:
            self._link.keeper.tick()

    def settled(self) -> bool:
        """Whether the goal has been cancelled."""
        self.mission.offer(None)
        self._link.keeper.tick()
        return not self._link.cancelling

    def _on_feedback(self, pose: Any) -> None:
        self._feedback_until = time.monotonic() + _FEEDBACK_LASTS
        self._on_pose(pose.header, pose.pose)

    def _on_estimate(self, estimate: PoseWithCovarianceStamped) -> None:
        if time.monotonic() > self._feedback_until:
            self._on_pose(estimate.header, estimate.pose.pose)

    def _on_pose(self, header: Any, pose: Any) -> None:
        frame = self.game.layout.frame
        self._wrong_frame = ""
        if messages.in_frame(header, frame):
            self.locate(messages.pose_of(pose), self.seconds())
        else:
            self._wrong_frame = (
                f"poses are in the frame {header.frame_id}, and the sites in {frame}"
            )


NODE = Nav2DriverNode
