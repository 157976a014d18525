"""A navigation action's services and topics, used directly.

rclpy's action client cannot cancel a goal that was never acknowledged, drops feedback that comes
after a result, and hides that of other clients' goals, which also tells where the robot is.
"""

from __future__ import annotations

import importlib
from collections import deque
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal

from psg_patrol.errors import PatrolError
from psg_patrol.floor.poses import Pose
from psg_patrol.live.driving.goal_keeper import GoalKeeper
from psg_patrol.live.driving.mission import Leg
from psg_patrol.nodes.support import messages
from psg_patrol.nodes.support.driving.driver import DriverNode
from psg_patrol.options.driving import Nav2DriverOptions

_FAILURES = {
    GoalStatus.STATUS_SUCCEEDED: "",
    GoalStatus.STATUS_ABORTED: "the navigation server gave up",
    GoalStatus.STATUS_CANCELED: "someone else cancelled the goal",
}
_MOST_OPEN_REQUESTS = 64


def action_type(name: str) -> Any:
    """The class of an action such as ``nav2_msgs/action/NavigateToPose``."""
    package, kind = name.partition("/")[0], name.rpartition("/")[2]
    try:
        action = getattr(importlib.import_module(f"{package}.action"), kind)
        _ = action.Goal().pose.header, action.Feedback().current_pose.header
    except (ImportError, ValueError, TypeError):
        raise PatrolError(f"{package} is not installed, or not sourced; {name} needs it") from None
    except AttributeError:
        raise PatrolError(f"{name} is no action with a goal pose and a current_pose") from None
    return action


class ActionLink:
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
        self._node, self._on_pose, self._on_news = node, on_pose, on_news
        self._behavior_tree = options.behavior_tree
        action, name = action_type(options.action_type), f"{options.action}/_action"
        self._types, self.is_nav2 = action.Impl, hasattr(action.Goal(), "behavior_tree")
        if options.behavior_tree and not self.is_nav2:
            raise PatrolError(f"a goal of {options.action_type} has no behavior_tree; unset it")
        self.keeper = GoalKeeper(node.mission, self, options.goal_timeout, options.retries)
        # The topic comes first, so that a server that can answer us has discovered it too.
        self._feedback_topic = node.create_subscription(
            self._types.FeedbackMessage, f"{name}/feedback", self._feedback, 10
        ).topic_name
        self._goals = node.create_client(self._types.SendGoalService, f"{name}/send_goal")
        self._results = node.create_client(self._types.GetResultService, f"{name}/get_result")
        self._cancels = node.create_client(CancelGoal, f"{name}/cancel_goal")
        self._open: deque[tuple[Any, Any]] = deque()

    @property
    def cancelling(self) -> bool:
        """Whether the server has yet to answer the latest cancellation."""
        cancels = [future for client, future in self._open if client is self._cancels]
        return bool(cancels) and not cancels[-1].done()

    def is_ready(self) -> bool:
        """Whether the server has been discovered, with the feedback that tells of visits."""
        answers = all(c.service_is_ready() for c in (self._goals, self._results, self._cancels))
        return answers and self._node.count_publishers(self._feedback_topic) > 0

    def send(self, goal: bytes, leg: Leg) -> None:
        """Send a goal with this id."""
        request, node = self._types.SendGoalService.Request(), self._node
        request.goal_id.uuid = list(goal)
        x, y = node.game.travel.places[leg.site]
        pose = node.placement.to_robot(Pose(x, y, leg.yaw))
        request.goal.pose = messages.stamped_pose(pose, node.placement.frame, node.seconds())
        if self.is_nav2:
            request.goal.behavior_tree = self._behavior_tree
        self._call(self._goals, request, lambda reply: self.keeper.answered(goal, reply.accepted))

    def ask_result(self, goal: bytes) -> None:
        """Ask how the goal ended."""
        request = self._types.GetResultService.Request()
        request.goal_id.uuid = list(goal)
        self._call(self._results, request, lambda reply: self.keeper.ended(goal, *_failure(reply)))

    def cancel(self, goal: bytes) -> None:
        """Cancel the goal."""
        request = CancelGoal.Request()
        request.goal_info.goal_id.uuid = list(goal)
        self._call(self._cancels, request, lambda reply: None)

    def _call(self, client: Any, request: Any, take: Callable[[Any], None]) -> None:
        def done(future: Any) -> None:
            take(future.result())
            self._on_news()

        self._open.append((client, client.call_async(request)))
        self._open[-1][1].add_done_callback(done)
        if len(self._open) > _MOST_OPEN_REQUESTS:  # a dead server answers none of them
            oldest_client, oldest = self._open.popleft()
            oldest_client.remove_pending_request(oldest)

    def _feedback(self, message: Any) -> None:
        self._on_pose(message.feedback.current_pose)
        self.keeper.progressed(bytes(message.goal_id.uuid))


def _failure(reply: Any) -> tuple[str, int]:
    """Why a goal failed, and its code. The status decides, since a failure may have code 0."""
    failure = _FAILURES.get(reply.status, "the goal's result is unknown")
    code, words = getattr(reply.result, "error_code", 0), getattr(reply.result, "error_msg", "")
    details = ", ".join(filter(None, (f"code {code}" if code else "", words)))
    return f"{failure} ({details})" if failure and details else failure, code
