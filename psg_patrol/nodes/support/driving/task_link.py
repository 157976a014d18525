"""The work at sites, in ROS: ``arrivals``, the users' services and actions, and their events."""

from __future__ import annotations

import time
import uuid
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.tasks import Task
from psg_patrol.formats.event_log import EventKind
from psg_patrol.game import Layout, Site
from psg_patrol.live.driving.remote_goal import Outcome, RemoteGoal
from psg_patrol.live.driving.task_call import TaskCall
from psg_patrol.msg import Arrival
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.driving.action_calls import ActionCalls
from psg_patrol.nodes.support.driving.interfaces import filled, interface, refusal_in
from psg_patrol.nodes.support.events import Events

_SILENCE = 5.0
"""Real seconds after which a silent action server is asked again."""


class TaskLink:
    """Has a client for each task from the start, so that its server is known when it is needed.

    Attributes:
        failures: why the latest task failed, by the name of each site where it did.
    """

    def __init__(self, node: PatrolNode, layout: Layout, events: Events) -> None:
        self._node, self._events, self._started_at = node, events, time.monotonic()
        self._arrivals = topics.ARRIVALS.publisher(node)
        self._clients: dict[tuple[str, str], Any] = {}
        self.failures: dict[str, str] = {}
        self.reload(layout)

    @property
    def cancelling(self) -> bool:
        """Whether an action's server has yet to answer a cancellation."""
        return any(isinstance(c, ActionCalls) and c.cancelling for c in self._clients.values())

    def reload(self, layout: Layout) -> None:
        """Prepare the sites' tasks, and warn of those that cannot be called."""
        self._frame, self.failures = layout.frame, {}
        for site in layout.sites:
            if site.task is None:
                continue
            try:
                self._prepare(site.name, site.task)
            except PatrolError as error:
                self.failures[site.name] = f"{site.task.name}: {error}"

    def announce(self, waypoint: int, site: Site) -> None:
        """Publish an arrival."""
        pose = Pose(site.x, site.y, site.yaw or 0.0)
        stamped = messages.stamped_pose(pose, self._frame, self._node.seconds())
        self._arrivals.publish(
            Arrival(stamp=stamped.header.stamp, id=waypoint, site=site.name, pose=stamped)
        )

    def start(self, site: Site, task: Task) -> TaskCall:
        """Call the task, as soon as its server is there."""
        return TaskCall(task, lambda: self._call(site.name, task), self._started_at)

    def report(self, site: Site, task: Task, failure: str, was_interrupted: bool) -> None:
        """Log the task's end, and tell it as an event."""
        logger = self._node.get_logger()
        if not failure:
            self.failures.pop(site.name, None)
            logger.info(f"the task {task.name} at {site.name} is done")
            self._events.tell(EventKind.TASK_DONE, site.name, task.name)
            return
        if not was_interrupted:
            self.failures[site.name] = f"{task.name}: {failure}"
        logger.warning(f"the task {task.name} at {site.name} failed: {failure}")
        self._events.tell(EventKind.TASK_FAILED, site.name, f"{task.name}: {failure}")

    def _call(self, site: str, task: Task) -> RemoteGoal | _ServiceCall | None:
        client, request = self._prepare(site, task)
        if task.is_action:
            return client.start(uuid.uuid4().bytes, request) if client.is_ready() else None
        return _ServiceCall(client, request) if client.service_is_ready() else None

    def _prepare(self, site: str, task: Task) -> tuple[Any, Any]:
        """The task's client, and its request or goal."""
        kind = interface(task.type, "action" if task.is_action else "srv")
        try:
            request = kind.Goal() if task.is_action else kind.Request()
        except AttributeError:
            raise PatrolError(f"{task.type} is no service or action") from None
        has_site = request.get_fields_and_field_types().get("site") == "string"
        filled(request, {"site": site, **task.request} if has_site else task.request)
        if (task.name, task.type) not in self._clients:
            self._clients[task.name, task.type] = self._client(task, kind)
        return self._clients[task.name, task.type], request

    def _client(self, task: Task, kind: Any) -> Any:
        try:
            if task.is_action:
                return ActionCalls(self._node, kind, task.name, _SILENCE, "task's")
            return self._node.create_client(kind, task.name)
        except Exception as error:  # rclpy's errors for names, types and access share no base
            raise PatrolError(f"ROS refuses a client: {' '.join(str(error).split())}") from None


class _ServiceCall:
    def __init__(self, client: Any, request: Any) -> None:
        self._client, self._answer = client, client.call_async(request)

    @property
    def outcome(self) -> Outcome | None:
        return Outcome(refusal_in(self._answer.result())) if self._answer.done() else None

    def cancel(self) -> None:
        self._client.remove_pending_request(self._answer)
