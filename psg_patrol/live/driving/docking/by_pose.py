"""Docking without a docking server: a drive to the charger's pose, and a wait for the charge."""

from __future__ import annotations

import math

from psg_patrol.floor.poses import Pose
from psg_patrol.game import Site
from psg_patrol.live.driving.docking.contacts import CHARGING, ON_DOCK, Contacts
from psg_patrol.live.driving.docking.manoeuvres import Docker, Manoeuvre
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.remote_goal import Outcome
from psg_patrol.live.driving.steering import can_back
from psg_patrol.live.driving.traffic import Traffic
from psg_patrol.live.driving.velocity import STOP, Command

_BACKING_METRES, _BACKING_SPEED = 0.3, 0.15
_BACKING_PATIENCE = 3.0
"""How many times as long as at that speed the robot may take."""


class Approach(Manoeuvre):
    """Succeeds when the battery charges at the dock, or on arrival if the battery does not say."""

    is_a_drive = True

    def __init__(self, mission: Mission, contacts: Contacts, dock: Site, timeout: float) -> None:
        self._mission, self._contacts, self._dock, self._timeout = mission, contacts, dock, timeout
        self._arrived_at: float | None = None
        self._is_cancelled = False

    @property
    def may_touch(self) -> bool:
        """Whether the robot is at the dock."""
        return self._contacts.distance(self._dock) <= ON_DOCK

    def cancel(self) -> None:
        """The drive ends with its leg."""
        self._is_cancelled = True

    def poll(self) -> Outcome | None:
        """Whether the robot is docked, or has waited in vain."""
        mission, is_charging = self._mission, self._contacts.is_charging
        if self._is_cancelled:
            return Outcome("cancelled")
        if mission.goal:  # the contacts may stop the robot short of the pose
            return Outcome() if self.may_touch and self._contacts.status == CHARGING else None
        is_there = self._contacts.distance(self._dock) <= mission.game.layout.visit_radius
        if is_there and is_charging is not False:
            return Outcome()
        if self._arrived_at is None:
            self._arrived_at = mission.now
        if abs(mission.now - self._arrived_at) < self._timeout:
            return None
        if is_there:
            return Outcome(f"the battery did not begin to charge within {self._timeout:g} s")
        return Outcome("the drive did not end at the dock")


class Backing(Manoeuvre):
    """Straight back from the charger, since a turn on the spot would scrape its contacts."""

    def __init__(self, mission: Mission, traffic: Traffic | None) -> None:
        self._mission, self._traffic = mission, traffic
        self._start: tuple[Pose, float] | None = None
        self._outcome: Outcome | None = None

    def poll(self) -> Outcome | None:
        """How it ended, once :meth:`command` has found that it has."""
        return self._outcome

    def cancel(self) -> None:
        """Give no more commands."""
        self._outcome = Outcome("cancelled")

    def command(self, pose: Pose, now: float) -> Command:
        """The forward speed and the turn rate. With no room behind, the robot leaves forwards."""
        layout = self._mission.game.layout
        start, since = self._start = self._start or (pose, now)
        speed = min(_BACKING_SPEED, layout.speed)
        if self._outcome:
            return STOP
        is_clear = math.dist(start[:2], pose[:2]) >= _BACKING_METRES
        if is_clear or not can_back(layout, self._traffic, pose, now):
            self._outcome = Outcome()
        elif abs(now - since) > _BACKING_PATIENCE * _BACKING_METRES / speed:
            self._outcome = Outcome("the robot cannot back off")
        return STOP if self._outcome else (-speed, 0.0)


class DirectDocker(Docker):
    """The direct driver's.

    Args:
        timeout: seconds for which the robot waits on the dock for its charge to begin.
        traffic: the other robots, in a team.
    """

    def __init__(
        self, mission: Mission, contacts: Contacts, timeout: float, traffic: Traffic | None = None
    ) -> None:
        self._mission, self._contacts, self._timeout = mission, contacts, timeout
        self._traffic = traffic
        self._backing: Backing | None = None

    def dock(self, dock: Site, yaw: float) -> Manoeuvre:
        """Drive to the pose."""
        return Approach(self._mission, self._contacts, dock, self._timeout)

    def undock(self, dock: Site) -> Manoeuvre:
        """Back off."""
        self._backing = Backing(self._mission, self._traffic)
        return self._backing

    def command(self, pose: Pose, now: float) -> Command:
        """What the robot is to do while docking holds it."""
        return self._backing.command(pose, now) if self._backing else STOP
