"""What others ask of the robot, as the status of Nav2's actions shows it."""

from __future__ import annotations

import time
from collections.abc import Set

from psg_patrol.live.driving.docking.staging import StagingGoals

OTHER_NAVIGATOR = "navigate_through_poses"
OTHER_ACTIONS = (OTHER_NAVIGATOR, "follow_waypoints", "dock_robot", "undock_robot")
"""Nav2's actions that take the robot for themselves, beside the one that we call."""

_SECOND_CHANCE = 10.0
"""Real seconds for which the robot is left to someone whose goal ours has shut out."""


class OtherClients:
    """Says whether to leave the robot to someone else.

    Args:
        timeout: real seconds after which a goal on our own action is forgotten without feedback.

    Attributes:
        staging: goals that look like someone else's, and are not.
    """

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._goal_until = self._chance_until = 0.0
        self._running: set[str] = set()
        self._aborted: dict[str, Set[bytes]] = {}
        self._shut_out = ""
        self.staging = StagingGoals()

    @property
    def claim(self) -> str:
        """Why the robot is not ours, or nothing."""
        now = time.monotonic()
        if self._running:
            return f"waiting for someone else's {min(self._running)} to end"
        if now < self._goal_until:
            return "waiting for someone else's goal to end"
        if now < self._chance_until:
            return f"our goal shut out someone else's {self._shut_out}; waiting for a second try"
        return ""

    def goal_seen(self) -> None:
        """Our own action's server is at work for someone else."""
        self._goal_until = time.monotonic() + self._timeout

    def goals_ended(self) -> None:
        """That server has no goal from anyone else."""
        self._goal_until = 0.0

    def set_running(self, action: str, running: bool) -> None:
        """Note whether one of the other actions has a goal."""
        if running:
            self._running.add(action)
        else:
            self._running.discard(action)

    def note_aborted(self, action: str, goals: Set[bytes], driving: bool) -> None:
        """Take in the aborted goals of others that a status lists, and whether we have a goal.

        While it serves us, Nav2 aborts a goal for another navigator or another behavior tree. We
        may never be without a goal, so unless we make way, nobody else could use those.
        """
        if driving and goals - self._aborted.get(action, set()):
            self._shut_out, self._chance_until = action, time.monotonic() + _SECOND_CHANCE
        self._aborted[action] = goals
