"""Docking under Nav2: by its docking server, or by a drive to the pose where there is none."""

from __future__ import annotations

import logging
import time
from typing import Protocol

from psg_patrol.game import Site
from psg_patrol.live.driving.docking.by_pose import Approach
from psg_patrol.live.driving.docking.contacts import Contacts
from psg_patrol.live.driving.docking.manoeuvres import Docker, Manoeuvre
from psg_patrol.live.driving.docking.staging import StagingGoals
from psg_patrol.live.driving.goal_keeper import GoalKeeper
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.remote_goal import Outcome, RemoteGoal
from psg_patrol.options.driving import Nav2DriverOptions

_STAGED, _CONTROLLING = 2, 3
"""States in DockRobot's feedback: at the staging pose, and on the way from there to the dock."""


class DockingServer(Protocol):
    """Nav2's ``dock_robot`` and ``undock_robot``."""

    def is_present(self) -> bool:
        """Whether there is any sign of the server, even if it is not yet at work."""

    def hindrance(self) -> str:
        """Why no goal can be sent to it, or nothing."""

    def dock(self, goal: bytes, dock: Site, yaw: float) -> RemoteGoal:
        """Send a goal with this id."""

    def undock(self, goal: bytes, dock: Site) -> RemoteGoal:
        """Send a goal with this id."""


class _Undocking(Manoeuvre):
    def __init__(self, goal: RemoteGoal) -> None:
        self._goal = goal

    def poll(self) -> Outcome | None:
        return self._goal.outcome

    def cancel(self) -> None:
        self._goal.cancel()


class _Docking(_Undocking):
    """The server drives to its staging pose with navigation goals of its own.

    Humble's does not look for a cancellation until it is there, so those goals are cancelled too.
    """

    def __init__(self, goal: RemoteGoal, staging: StagingGoals) -> None:
        super().__init__(goal)
        self._staging = staging
        self._staging.is_expected = self._staging.is_wanted = True

    @property
    def may_touch(self) -> bool:
        return self._goal.highest_state >= _CONTROLLING

    def poll(self) -> Outcome | None:
        if self._goal.outcome or self._goal.highest_state >= _STAGED:
            self._staging.is_expected = self._staging.is_wanted = False
        return self._goal.outcome

    def cancel(self) -> None:
        self._staging.is_wanted = False
        super().cancel()


class Nav2Docker(Docker):
    """Does without the server only if told to, or if Nav2 has long run with no sign of one."""

    def __init__(
        self,
        mission: Mission,
        contacts: Contacts,
        keeper: GoalKeeper,
        server: DockingServer,
        options: Nav2DriverOptions,
    ) -> None:
        self._mission, self._contacts, self._keeper = mission, contacts, keeper
        self._server, self._options = server, options
        self._has_server = options.docking == "server"
        self._navigable_since: float | None = None
        self._has_warned = False

    @property
    def is_idle(self) -> bool:
        """Nav2 would end the server's navigation goal together with one that we have cancelled."""
        return self._keeper.is_idle

    def look_around(self, can_navigate: bool) -> None:
        """Note which servers are there. Call it now and then."""
        self._has_server = self._has_server or self._server.is_present()
        if not can_navigate:
            self._navigable_since = None
        elif self._navigable_since is None:
            self._navigable_since = time.monotonic()

    def hindrance(self, dock: Site) -> str:
        """Which server is being waited for, or nothing."""
        if self._navigable_since is None:
            return "docking must wait until the robot can navigate"
        if self._uses_server(dock):
            return self._server.hindrance()
        waited = time.monotonic() - self._navigable_since
        if self._options.docking == "auto" and waited < self._options.docking_server_wait:
            return "waiting to see whether a docking server starts"
        return ""

    def dock(self, dock: Site, yaw: float) -> Manoeuvre:
        """Leave it to the server, or drive to the pose."""
        if self._uses_server(dock):
            goal = self._server.dock(self._keeper.new_id(), dock, yaw)
            return _Docking(goal, self._keeper.others.staging)
        if self._options.docking == "auto" and not self._has_warned:
            self._has_warned = True
            logging.getLogger(__name__).warning(
                "there is no docking server, so the robot drives to the dock's pose; "
                "set docking to pose if that is meant"
            )
        return Approach(self._mission, self._contacts, dock, self._options.charge_timeout)

    def undock(self, dock: Site) -> Manoeuvre:
        """Leave it to the server. Without one, Nav2 drives off as it drove on."""
        if self._uses_server(dock):
            return _Undocking(self._server.undock(self._keeper.new_id(), dock))
        return Manoeuvre()

    def _uses_server(self, dock: Site) -> bool:
        is_described = dock.dock is not None and bool(dock.dock.id or dock.dock.type)
        return self._options.docking != "pose" and (self._has_server or is_described)
