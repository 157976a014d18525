"""A navigation action's services and topics, used directly.

rclpy's action client cannot cancel a goal that was never acknowledged, drops feedback that comes
after a result, and hides that of other clients' goals, which also tells where the robot is.
"""

from __future__ import annotations

import importlib
from collections import deque
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from rclpy.qos import qos_profile_action_status_default

from psg_patrol.errors import PatrolError
from psg_patrol.live.goal_keeper import GoalKeeper
from psg_patrol.live.mission import Leg
from psg_patrol.nodes import messages
from psg_patrol.nodes.driver import DriverNode

_FAILURES = {
    GoalStatus.STATUS_SUCCEEDED: "",
    GoalStatus.STATUS_ABORTED: "the navigation server gave up",
    GoalStatus.STATUS_CANCELED: "someone else cancelled the goal",
}
_UNDER_WAY = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING)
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
        self, node: DriverNode, on_pose: Callable[[Any], None], on_news: Callable[[], None]
    ) -> None:
        self._node, self._on_pose, self._on_news = node, on_pose, on_news
        values = node.values
        self._types, name = action_type(values["action_type"]).Impl, f"{values['action']}/_action"
        self.keeper = GoalKeeper(node.mission, self, values["goal_timeout"], values["retries"])
        # The topics come first, so that a server that can answer us has discovered them too.
        self._feedback_topic = node.create_subscription(
            self._types.FeedbackMessage, f"{name}/feedback", self._feedback, 10
        ).topic_name
        node.create_subscription(
            GoalStatusArray, f"{name}/status", self._status, qos_profile_action_status_default
        )
        self._goals = node.create_client(self._types.SendGoalService, f"{name}/send_goal")
        self._results = node.create_client(self._types.GetResultService, f"{name}/get_result")
        self._cancels = node.create_client(CancelGoal, f"{name}/cancel_goal")
        self._open: deque[tuple[Any, Any]] = deque()

    @property
    def cancelling(self) -> bool:
        """Whether the latest request is a cancellation that the server has yet to answer."""
        return (
            bool(self._open) and self._open[-1][0] is self._cancels and not self._open[-1][1].done()
        )

    def is_ready(self) -> bool:
        """Whether the server has been discovered, with the feedback that tells of visits."""
        answers = all(c.service_is_ready() for c in (self._goals, self._results, self._cancels))
        return answers and self._node.count_publishers(self._feedback_topic) > 0

    def send(self, goal: bytes, leg: Leg) -> None:
        """Send a goal with this id."""
        request, node = self._types.SendGoalService.Request(), self._node
        request.goal_id.uuid = list(goal)
        request.goal.pose = messages.stamped_pose(leg.pose, node.game.layout.frame, node.seconds())
        self._call(self._goals, request, lambda reply: self.keeper.answered(goal, reply.accepted))

    def ask_result(self, goal: bytes) -> None:
        """Ask how the goal ended."""
        request = self._types.GetResultService.Request()
        request.goal_id.uuid = list(goal)
        self._call(self._results, request, lambda reply: self.keeper.ended(goal, _failure(reply)))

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

    def _status(self, message: GoalStatusArray) -> None:
        active = (
            bytes(s.goal_info.goal_id.uuid) for s in message.status_list if s.status in _UNDER_WAY
        )
        if others := [goal for goal in active if not self.keeper.is_ours(goal)]:
            self.keeper.progressed(others[0])
        else:
            self.keeper.others_ended()


def _failure(reply: Any) -> str:
    """The status decides: a goal can be aborted with error code 0, and Humble has no codes."""
    failure = _FAILURES.get(reply.status, "the goal's result is unknown")
    code, words = (getattr(reply.result, key, "") for key in ("error_code", "error_msg"))
    details = ", ".join(filter(None, (code and f"code {code}", words)))
    return f"{failure} ({details})" if failure and details else failure
