"""The navigation action, as a :class:`GoalKeeper` uses it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.floor.poses import Pose
from psg_patrol.live.driving.goal_keeper import GoalKeeper
from psg_patrol.live.driving.legs import Leg
from psg_patrol.nodes.support.driving.action_port import ActionPort, failure_of
from psg_patrol.nodes.support.driving.driver import DriverNode
from psg_patrol.nodes.support.driving.interfaces import interface
from psg_patrol.options.driving import Nav2DriverOptions


def action_type(name: str) -> Any:
    """The class of an action such as ``nav2_msgs/action/NavigateToPose``."""
    action = interface(name, "action")
    try:
        _ = action.Goal().pose.header, action.Feedback().current_pose.header
    except AttributeError:
        raise PatrolError(f"{name} is no action with a goal pose and a current_pose") from None
    return action


class ActionLink(ActionPort):
    """Carries a :class:`GoalKeeper`'s requests, and brings it the answers.

    Args:
        on_pose: gets the ``PoseStamped`` of any feedback.
        on_news: is called after each answer.
    """

    def __init__(
        self,
        node: DriverNode,
        options: Nav2DriverOptions,
        on_pose: Callable[[Any], None],
        on_news: Callable[[], None],
    ) -> None:
        self._node, self._on_pose = node, on_pose
        self._action, self._behavior_tree = action_type(options.action_type), options.behavior_tree
        self.is_nav2 = hasattr(self._action.Goal(), "behavior_tree")
        if options.behavior_tree and not self.is_nav2:
            raise PatrolError(f"a goal of {options.action_type} has no behavior_tree; unset it")
        self.keeper = GoalKeeper(node.mission, self, options.goal_timeout, options.retries)
        super().__init__(node, self._action, options.action, on_news)

    def send(self, goal: bytes, leg: Leg) -> None:
        """Send a goal with this id."""
        x, y = self._node.game.travel.places[leg.site]
        content = self._action.Goal(pose=self._node.for_robot(Pose(x, y, leg.yaw)))
        if self.is_nav2:
            content.behavior_tree = self._behavior_tree
        self._send_goal(goal, content)

    def _answered(self, goal: bytes, accepted: bool) -> None:
        self.keeper.answered(goal, accepted)

    def _progressed(self, goal: bytes, feedback: Any) -> None:
        self._on_pose(feedback.current_pose)
        self.keeper.progressed(goal)

    def _ended(self, goal: bytes, reply: Any) -> None:
        self.keeper.ended(goal, *failure_of(reply, "navigation"))
