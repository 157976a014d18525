"""An action's services and topics, used directly.

rclpy's action client cannot cancel a goal that was never acknowledged, drops feedback that comes
after a result, and hides that of other clients' goals, which also tells where the robot is.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from rclpy.node import Node

_MOST_OPEN_REQUESTS = 64
_FAILURES = {
    GoalStatus.STATUS_SUCCEEDED: "",
    GoalStatus.STATUS_ABORTED: "the {} server gave up",
    GoalStatus.STATUS_CANCELED: "someone else cancelled the goal",
}


def beside(action: str, name: str) -> str:
    """The action of that ``name`` in the namespace of another."""
    folder, slash, _ = action.rpartition("/")
    return folder + slash + name


def failure_of(reply: Any, server: str) -> tuple[str, int]:
    """Why a goal failed, and its code. The status decides, since a failure may have code 0."""
    failure = _FAILURES.get(reply.status, "the goal's result is unknown").format(server)
    result = reply.result
    code = getattr(result, "error_code", 0)
    words = getattr(result, "error_msg", "") or getattr(result, "message", "")
    details = ", ".join(filter(None, (f"code {code}" if code else "", str(words))))
    return f"{failure} ({details})" if failure and details else failure, code


class ActionPort:
    """Sends requests about goals whose ids we choose. A subclass takes the answers.

    Args:
        on_news: is called after each answer.
    """

    def __init__(self, node: Node, action: Any, name: str, on_news: Callable[[], None]) -> None:
        self._graph, self._types, self._on_news = node, action.Impl, on_news
        # The topic comes first, so that a server that can answer us has discovered it too.
        self._feedback_topic = node.create_subscription(
            self._types.FeedbackMessage, f"{name}/_action/feedback", self._on_feedback, 10
        ).topic_name
        self._goals = node.create_client(self._types.SendGoalService, f"{name}/_action/send_goal")
        self._results = node.create_client(
            self._types.GetResultService, f"{name}/_action/get_result"
        )
        self._cancels = node.create_client(CancelGoal, f"{name}/_action/cancel_goal")
        self._open: deque[tuple[Any, Any]] = deque()

    @property
    def cancelling(self) -> bool:
        """Whether the server has yet to answer the latest cancellation."""
        cancels = [future for client, future in self._open if client is self._cancels]
        return bool(cancels) and not cancels[-1].done()

    def is_ready(self) -> bool:
        """Whether the server has been discovered, with its feedback."""
        answers = all(c.service_is_ready() for c in (self._goals, self._results, self._cancels))
        return answers and self._graph.count_publishers(self._feedback_topic) > 0

    def ask_result(self, goal: bytes) -> None:
        """Ask how the goal ended."""
        request = self._types.GetResultService.Request()
        request.goal_id.uuid = list(goal)
        self._call(self._results, request, lambda reply: self._ended(goal, reply))

    def cancel(self, goal: bytes) -> None:
        """Cancel the goal."""
        request = CancelGoal.Request()
        request.goal_info.goal_id.uuid = list(goal)
        self._call(self._cancels, request, lambda reply: None)

    def _answered(self, goal: bytes, accepted: bool) -> None:
        raise NotImplementedError

    def _progressed(self, goal: bytes, feedback: Any) -> None:
        raise NotImplementedError

    def _ended(self, goal: bytes, reply: Any) -> None:
        raise NotImplementedError

    def _send_goal(self, goal: bytes, content: Any) -> None:
        request = self._types.SendGoalService.Request(goal=content)
        request.goal_id.uuid = list(goal)
        self._call(self._goals, request, lambda reply: self._answered(goal, reply.accepted))

    def _on_feedback(self, message: Any) -> None:
        self._progressed(bytes(message.goal_id.uuid), message.feedback)

    def _call(self, client: Any, request: Any, take: Callable[[Any], None]) -> None:
        def done(future: Any) -> None:
            take(future.result())
            self._on_news()

        self._open.append((client, client.call_async(request)))
        self._open[-1][1].add_done_callback(done)
        if len(self._open) > _MOST_OPEN_REQUESTS:  # a dead server answers none of them
            oldest_client, oldest = self._open.popleft()
            oldest_client.remove_pending_request(oldest)
