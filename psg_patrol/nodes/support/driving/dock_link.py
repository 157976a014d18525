"""Nav2's ``dock_robot`` and ``undock_robot``, which lie beside the navigation action."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.floor.battery import Dock
from psg_patrol.floor.poses import Pose
from psg_patrol.game import Site
from psg_patrol.live.driving.remote_goal import RemoteGoal
from psg_patrol.nodes.support.driving.action_calls import ActionCalls
from psg_patrol.nodes.support.driving.action_port import beside
from psg_patrol.nodes.support.driving.driver import DriverNode
from psg_patrol.nodes.support.driving.interfaces import interface
from psg_patrol.options.driving import Nav2DriverOptions

_HUMBLES_PACKAGE = "opennav_docking_msgs"

_STAGING_SECONDS = 1e6
"""The leg has a time limit of its own, which may be longer than Nav2's."""


def _action_types(navigation_type: str) -> tuple[Any, Any] | None:
    """DockRobot and UndockRobot, from the navigation action's package if that has them."""
    for package in (navigation_type.partition("/")[0], _HUMBLES_PACKAGE):
        with suppress(PatrolError):
            return (
                interface(f"{package}/DockRobot", "action"),
                interface(f"{package}/UndockRobot", "action"),
            )
    return None


class DockLink:
    """Makes its clients when the sites first have a dock.

    Args:
        on_news: is called after each answer.
    """

    def __init__(
        self, node: DriverNode, options: Nav2DriverOptions, on_news: Callable[[], None]
    ) -> None:
        self._node, self._options, self._on_news = node, options, on_news
        self._types = _action_types(options.action_type)
        self._calls: list[ActionCalls] = []

    def connect(self) -> None:
        """Make the clients, unless that has been done."""
        if self._calls or self._types is None:
            return
        options = self._options
        for action, name in zip(self._types, ("dock_robot", "undock_robot"), strict=True):
            where, timeout = beside(options.action, name), options.goal_timeout
            self._calls.append(
                ActionCalls(self._node, action, where, timeout, "docking", self._on_news)
            )

    def is_present(self) -> bool:
        """Nav2's server has no actions until it is configured, so its node counts too."""
        action, node = self._options.action, self._node
        status = node.resolve_topic_name(f"{beside(action, 'dock_robot')}/_action/status")
        folder, _, name = node.resolve_topic_name(beside(action, "docking_server")).rpartition("/")
        has_node = (name, folder or "/") in node.get_node_names_and_namespaces()
        return has_node or node.count_publishers(status) > 0

    def hindrance(self) -> str:
        """Why no goal can be sent to the server, or nothing."""
        if self._types is None:
            return (
                f"the docking server needs {_HUMBLES_PACKAGE}; install it, or set docking to pose"
            )
        is_ready = self._calls and all(calls.is_ready() for calls in self._calls)
        return "" if is_ready else "the docking server is not running"

    def dock(self, goal: bytes, dock: Site, yaw: float) -> RemoteGoal:
        """Name the dock if it has an id, and else give its pose and type."""
        content, known = self._content(0), dock.dock or Dock()
        content.use_dock_id, content.dock_id, content.dock_type = (
            bool(known.id),
            known.id,
            known.type,
        )
        content.dock_pose = self._node.for_robot(Pose(dock.x, dock.y, yaw))
        content.max_staging_time = _STAGING_SECONDS
        return self._calls[0].start(goal, content)

    def undock(self, goal: bytes, dock: Site) -> RemoteGoal:
        """Give the type, which a server that has restarted no longer knows."""
        content = self._content(1)
        content.dock_type = (dock.dock or Dock()).type
        return self._calls[1].start(goal, content)

    def _content(self, which: int) -> Any:
        assert self._types
        return self._types[which].Goal()
