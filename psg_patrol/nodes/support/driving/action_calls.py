"""An action whose goals each run to their end or are cancelled: docking, undocking or a task."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from action_msgs.msg import GoalStatus

from psg_patrol.live.driving.remote_goal import Outcome, RemoteGoal
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.driving.action_port import ActionPort, failure_of
from psg_patrol.nodes.support.driving.interfaces import refusal_in

_WATCH_EVERY = 0.5


class ActionCalls(ActionPort):
    """Brings each :class:`RemoteGoal` its answers.

    Args:
        timeout: real seconds of silence after which the server is asked again.
        server: what failures call the server.
    """

    def __init__(
        self,
        node: PatrolNode,
        action: Any,
        name: str,
        timeout: float,
        server: str,
        on_news: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(node, action, name, on_news)
        self._timeout, self._server = timeout, server
        self._running: dict[bytes, RemoteGoal] = {}
        node.every(_WATCH_EVERY, self._watch)

    def start(self, goal: bytes, content: Any) -> RemoteGoal:
        """Send a goal with this id."""
        self._running[goal] = RemoteGoal(self, goal, self._timeout)
        self._send_goal(goal, content)
        return self._running[goal]

    def _watch(self) -> None:
        for goal, running in list(self._running.items()):
            running.tick()
            if running.outcome:
                del self._running[goal]

    def _answered(self, goal: bytes, accepted: bool) -> None:
        if goal in self._running:
            self._running[goal].answered(accepted)
        elif accepted:  # after we gave it up
            self.cancel(goal)

    def _progressed(self, goal: bytes, feedback: Any) -> None:
        if goal in self._running:
            state = getattr(feedback, "state", 0)
            self._running[goal].progressed(state if isinstance(state, int) else 0)

    def _ended(self, goal: bytes, reply: Any) -> None:
        if goal not in self._running:
            return
        failure, code = failure_of(reply, self._server)
        if reply.status == GoalStatus.STATUS_UNKNOWN:
            outcome = Outcome("its server has lost the goal", was_tried=False)
        elif reply.status == GoalStatus.STATUS_ABORTED:
            outcome = Outcome(failure, code)
        else:
            outcome = Outcome(failure or refusal_in(reply.result))
        self._running[goal].ended(outcome)
