"""Watches the status of Nav2's actions for the goals of others. That needs none of their types."""

from __future__ import annotations

from functools import partial

from action_msgs.msg import GoalStatus, GoalStatusArray
from rclpy.qos import qos_profile_action_status_default

from psg_patrol.live.driving.goal_keeper import GoalKeeper
from psg_patrol.live.driving.other_clients import OTHER_ACTIONS, OTHER_NAVIGATOR
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.driving.action_port import beside

_UNDER_WAY = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING, GoalStatus.STATUS_CANCELING)


class ActionWatch:
    """Keeps ``keeper.others`` up to date. The other actions lie beside our own ``action``."""

    def __init__(self, node: PatrolNode, keeper: GoalKeeper, action: str) -> None:
        self._node, self._keeper = node, keeper
        self._own = action.rpartition("/")[2]
        self._servers: dict[str, set[bytes]] = {}  # of the actions that are running
        self._topics = {
            name: node.create_subscription(
                GoalStatusArray,
                f"{beside(action, name)}/_action/status",
                partial(self._on_status, name),
                qos_profile_action_status_default,
            ).topic_name
            for name in {self._own, *OTHER_ACTIONS}
        }
        node.every(1.0, self._forget_dead_servers)

    def _on_status(self, action: str, message: GoalStatusArray) -> None:
        keeper, others = self._keeper, self._keeper.others
        listed = {
            bytes(entry.goal_info.goal_id.uuid): entry.status for entry in message.status_list
        }
        for goal, status in listed.items():
            if action == self._own and status in _UNDER_WAY and not keeper.is_ours(goal):
                others.staging.note(goal)
        theirs = {goal: status for goal, status in listed.items() if not keeper.is_ours(goal)}
        aborted = {goal for goal, status in theirs.items() if status == GoalStatus.STATUS_ABORTED}
        if action in (self._own, OTHER_NAVIGATOR):
            others.note_aborted(action, aborted, keeper.driving)
        running = any(status in _UNDER_WAY for status in theirs.values())
        if action != self._own:
            others.set_running(action, running)
            self._servers.pop(action, None)
            if running:
                self._servers[action] = self._publishers(action)
        elif running:
            others.goal_seen()
        else:
            others.goals_ended()

    def _forget_dead_servers(self) -> None:
        """A server that dies sends no last status, and the one that replaces it sends no first."""
        for action, known in list(self._servers.items()):
            present = self._publishers(action)
            if not present or known - present:
                self._keeper.others.set_running(action, False)
                del self._servers[action]
            else:
                self._servers[action] = present

    def _publishers(self, action: str) -> set[bytes]:
        found = self._node.get_publishers_info_by_topic(self._topics[action])
        return {bytes(publisher.endpoint_gid) for publisher in found}
