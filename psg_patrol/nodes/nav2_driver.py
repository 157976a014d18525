"""The node that takes a Nav2 robot to each waypoint."""

from __future__ import annotations

from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.qos import DurabilityPolicy, QoSProfile, qos_profile_sensor_data

from psg_patrol.floor.poses import Pose
from psg_patrol.live.driving.docking.by_server import Nav2Docker
from psg_patrol.live.driving.localisation import deviation_of
from psg_patrol.live.driving.pose_sources import PoseSources, Source
from psg_patrol.nodes.support import messages
from psg_patrol.nodes.support.driving.action_link import ActionLink
from psg_patrol.nodes.support.driving.action_watch import ActionWatch
from psg_patrol.nodes.support.driving.dock_link import DockLink
from psg_patrol.nodes.support.driving.driver import DriverNode
from psg_patrol.nodes.support.driving.transforms import Transforms
from psg_patrol.options.driving import Nav2DriverOptions

_LEAD = 1.5
"""Seconds. Nav2's usual behavior tree keeps to the old path for up to one of them."""

_KEPT = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Nav2DriverNode(DriverNode):
    """Sends NavigateToPose goals. Poses come from tf, the goals' feedback or ``amcl_pose``."""

    options: Nav2DriverOptions

    def __init__(self) -> None:
        super().__init__("nav2_driver", _LEAD)
        self._link = ActionLink(self, self.options, self._on_feedback, self.on_new_goal)
        self._watch = ActionWatch(self, self._link.keeper, self.options.action)
        self._dock_link = DockLink(self, self.options, self.on_new_goal)
        self._docker = Nav2Docker(
            self.mission, self.contacts, self._link.keeper, self._dock_link, self.options
        )
        self.dock_with(self._docker)
        self._sources = PoseSources()
        self._wrong_frame = ""
        self._shares_frame: bool | None = None  # with Nav2, once a pose has shown that
        self._base = self.options.base_frame
        self._transforms = Transforms(self) if self._base else None
        kind = PoseWithCovarianceStamped
        self.create_subscription(kind, "amcl_pose", self._on_estimate, qos_profile_sensor_data)
        # AMCL says nothing while the robot stands, so only this tells that it was lost before.
        self.create_subscription(kind, "amcl_pose", self._on_covariance, _KEPT)
        self.every(0.05, self._step)
        self.every(0.5, self._look_for_servers)

    def problem(self) -> str:
        """Why the robot is not being driven, or makes no visits."""
        if self._holds_goals():
            return f"no goal is sent, since {self.frame_problem or self._wrong_frame}"
        return self._wrong_frame or self._link.keeper.problem

    def on_new_goal(self) -> None:
        """Move the mission and the goal on. Without a clock, visits would have no time."""
        keeper = self._link.keeper
        if now := self.seconds():
            self.mission.tick(now, keeper.driving or self.docks.is_driving)
        if now or self.mission.goal is None:
            self.docks.tick(keeper.others.claim)
            keeper.tick(hold=self._holds_goals() or self.docks.holds)

    def on_reload(self, has_new_frame: bool) -> None:
        """Find out anew whether Nav2 has the sites' frame."""
        if has_new_frame:
            self._shares_frame = None

    def settled(self) -> bool:
        """Whether every goal has been cancelled."""
        has_no_task = super().settled()
        self.on_new_goal()
        return has_no_task and not (self._link.cancelling or self.docks.is_busy)

    def _look_for_servers(self) -> None:
        if self.game.docks:
            self._dock_link.connect()
            self._docker.look_around(self._link.is_ready() and not self._holds_goals())

    def _holds_goals(self) -> bool:
        """A goal in a frame that the robot does not have could send it anywhere."""
        if self._shares_frame is None:
            return bool(self.frame_problem)
        return not self._shares_frame

    def _take_pose(self, pose: Pose, now: float) -> None:
        self._wrong_frame, self._shares_frame = "", True
        self.locate(self.placement.to_sites(pose), now)

    def _step(self) -> None:
        now = self.seconds()
        found = (
            self._transforms.latest(self._base, self.placement.frame) if self._transforms else None
        )
        if found and self._sources.takes(Source.TF, found[1], now):
            self._take_pose(found[0], now)
        elif self._sources.has_ceased(now):
            self.mission.lose_position(f"tf has no new pose of {self._base}")
        self.on_new_goal()

    def _on_feedback(self, pose: Any) -> None:
        self._on_pose(Source.FEEDBACK, pose.header, pose.pose)

    def _on_covariance(self, estimate: PoseWithCovarianceStamped) -> None:
        self.localisation.estimated(deviation_of(estimate.pose.covariance), self.seconds())
        if self.localisation.doubt:
            self.mission.lose_position(self.localisation.doubt)

    def _on_estimate(self, estimate: PoseWithCovarianceStamped) -> None:
        self._on_covariance(estimate)
        self._on_pose(Source.AMCL, estimate.header, estimate.pose.pose)

    def _on_pose(self, source: Source, header: Any, pose: Any) -> None:
        frame, now = self.placement.frame, self.seconds()
        if not self._sources.takes(source, messages.from_stamp(header.stamp), now):
            return
        if messages.in_frame(header, frame):
            self._take_pose(messages.pose_of(pose), now)
            return
        self._wrong_frame = f"poses are in the frame {header.frame_id}, and the sites in {frame}"
        if source is Source.FEEDBACK and self._shares_frame is None and not self.frame_problem:
            self._shares_frame = False


NODE = Nav2DriverNode
