"""Docks the robot when its waypoint is a dock, and undocks it before it drives anywhere else."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass

from psg_patrol.formats.event_log import EventKind
from psg_patrol.game import Site
from psg_patrol.live.driving.docking.contacts import Contacts
from psg_patrol.live.driving.docking.manoeuvres import Docker, Manoeuvre
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.remote_goal import Outcome

_PAUSE = 1.0
"""Real seconds after a manoeuvre that did not succeed, in which its last motion can end."""

_UNDOCKING_PAUSE = 5.0

_NEWS_SECONDS = 5.0
"""Real seconds for which a robot stays on the dock that it is sent to, though it has no charge.

The battery's status lags behind the contacts, and a driver that has just started may have yet to
hear that the docking server is still at work.
"""

_UNDOCKING_SECONDS = 60.0
"""Nav2 gives up after half of this."""


@dataclass
class _Try:
    manoeuvre: Manoeuvre
    dock: Site
    is_docking: bool
    began_at: float
    is_cancelled: bool = False

    def serves(self, destination: Site) -> bool:
        """Whether it can go on for a new waypoint. A drive belongs to its own leg."""
        return not self.is_docking or (destination == self.dock and not self.manoeuvre.is_a_drive)


class DockKeeper:
    """Docking that fails is tried ``retries`` times more, and is then a miss.

    Undocking that fails is no site's fault, so the robot stays, and tries for as long as it takes.

    Args:
        tell: gets an event of undocking, the dock's name and a detail.

    Attributes:
        problem: why the robot is not getting on or off its dock, or nothing.
    """

    def __init__(
        self,
        mission: Mission,
        contacts: Contacts,
        docker: Docker,
        retries: int,
        tell: Callable[[EventKind, str, str], None],
    ) -> None:
        self._mission, self._contacts, self._docker = mission, contacts, docker
        self._retries, self._tell = retries, tell
        self._leg: Leg | None = None
        self._cleared: Leg | None = None  # the leg on which the driver may drive as usual
        self._try: _Try | None = None
        self._docked_at: Site | None = None
        self._failures, self._start_at, self._is_stuck = 0, 0.0, False
        self._news_due: float | None = None
        self.problem = ""

    @property
    def holds(self) -> bool:
        """Whether the driver is to leave the mission's goal alone."""
        return self._mission.leg is not None and self._mission.leg is not self._cleared

    @property
    def is_busy(self) -> bool:
        """Whether a manoeuvre has yet to end."""
        return self._try is not None

    @property
    def is_driving(self) -> bool:
        """Whether something other than the driver is taking the robot to its dock."""
        return self.holds and bool(self._try and self._try.is_docking)

    @property
    def state(self) -> str:
        """What the robot is doing about a dock, or nothing."""
        if self._try:
            verb = "docking at" if self._try.is_docking else "undocking from"
            return f"{verb} {self._try.dock.name}"
        return f"docked at {self._docked_at.name}" if self._docked_at else ""

    def tick(self, claim: str = "") -> None:
        """Begin, follow or cancel a manoeuvre. A ``claim`` says why the robot is not ours."""
        leg = self._mission.leg
        if leg is not self._leg:
            self._change_to(leg)
        self._contacts.watch_for_first_pose()
        if claim:
            self._contacts.is_doubted, self._news_due = True, None
            if self._try and not self._try.manoeuvre.is_a_drive:
                self._cancel(self._try)
        elif self._contacts.is_doubted and not self._try:
            self._cleared = None
        if self._try:
            self._follow(self._try)
        if leg and leg is self._mission.leg and self.holds and not self._try:
            self._begin(leg, claim)

    def _change_to(self, leg: Leg | None) -> None:
        self._leg, self._cleared, self._failures, self._news_due = leg, None, 0, None
        if self._try and not (leg and self._try.serves(self._mission.game.layout.sites[leg.site])):
            self._cancel(self._try)
        if not (leg and self._is_stuck):
            self.problem = ""

    def _begin(self, leg: Leg, claim: str) -> None:
        game = self._mission.game
        destination = game.layout.sites[leg.site]
        if not (game.docks or self._docked_at or self._is_stuck):
            self._cleared = leg
        elif claim:
            self.problem = claim
        elif self._contacts.can_tell(destination) and time.monotonic() >= self._start_at:
            self._choose(leg, destination, self._contacts.dock())

    def _choose(self, leg: Leg, destination: Site, under: Site | None) -> None:
        if under is None and (self._docked_at or self._is_stuck):
            self._left(self._docked_at, "it was found off the dock")
        is_there = under is not None and under.name == destination.name
        if is_there and self._contacts.is_charging:
            self._docked(destination)
        elif not (under or destination.dock):
            self._cleared, self.problem = leg, ""
        elif hindrance := self._docker.hindrance(under or destination):
            self.problem = hindrance
        elif self._docker.is_idle and not (is_there and self._waits_for_news()):
            self._start(leg, destination, under)

    def _waits_for_news(self) -> bool:
        if self._news_due is None:
            self._news_due = time.monotonic() + _NEWS_SECONDS
        return not self._failures and time.monotonic() < self._news_due

    def _start(self, leg: Leg, destination: Site, under: Site | None) -> None:
        manoeuvre = self._docker.undock(under) if under else self._docker.dock(destination, leg.yaw)
        self._try = _Try(manoeuvre, under or destination, not under, self._mission.now)
        if not (self._failures or self._is_stuck):
            self.problem = ""
        if not under:
            self._mission.try_again()
        if manoeuvre.is_a_drive:
            self._cleared = leg

    def _cancel(self, attempt: _Try) -> None:
        attempt.is_cancelled = True
        attempt.manoeuvre.cancel()

    def _follow(self, attempt: _Try) -> None:
        outcome = attempt.manoeuvre.poll()
        if outcome is None:
            if not attempt.is_docking and self._mission.now > attempt.began_at + _UNDOCKING_SECONDS:
                self._cancel(attempt)
                self._undocking_failed(attempt.dock, "it takes too long")
            return
        self._try, self._cleared = None, None
        if attempt.is_docking and (attempt.manoeuvre.may_touch or not outcome.failure):
            self._contacts.touch(attempt.dock)
        if outcome.failure:
            self._start_at = max(self._start_at, time.monotonic() + _PAUSE)
        if outcome.failure and attempt.is_cancelled:
            return
        if not outcome.was_tried:
            verb = "docking" if attempt.is_docking else "undocking"
            self.problem = f"{verb} must wait, since {outcome.failure}"
        elif not attempt.is_docking:
            self._undocking_ended(attempt.dock, outcome)
        elif outcome.failure:
            self._docking_failed(attempt.dock, outcome.failure)
        elif not attempt.is_cancelled:
            self._docked(attempt.dock)

    def _docked(self, dock: Site) -> None:
        self._docked_at, self._is_stuck, self.problem = dock, False, ""
        self._mission.docked()

    def _docking_failed(self, dock: Site, failure: str) -> None:
        self._failures += 1
        if self._failures > self._retries:
            self._mission.failed(failure)
        else:
            self.problem = f"docking at {dock.name} failed, and is tried again: {failure}"

    def _undocking_ended(self, dock: Site, outcome: Outcome) -> None:
        """Nav2 aborts with code 0 if it does not take the robot to be docked."""
        if outcome.failure and outcome.code != 0:
            self._undocking_failed(dock, outcome.failure)
            return
        detail = ""
        if outcome.failure and self._contacts.is_charging:
            detail = "the docking server does not know that the robot is docked, so Nav2 drives off"
            logging.getLogger(__name__).warning("%s %s", detail, dock.name)
        self._contacts.leave()
        is_bound_for_it = self._leg and self._mission.game.names[self._leg.site] == dock.name
        self._left(self._docked_at if is_bound_for_it else dock, detail)

    def _left(self, dock: Site | None, detail: str) -> None:
        self._docked_at, self._is_stuck = None, False
        if dock:
            self._tell(EventKind.UNDOCKED, dock.name, detail)

    def _undocking_failed(self, dock: Site, failure: str) -> None:
        self._start_at = time.monotonic() + _UNDOCKING_PAUSE
        self.problem = f"the robot cannot leave {dock.name}, and keeps trying: {failure}"
        if not self._is_stuck:
            self._is_stuck = True
            self._tell(EventKind.UNDOCKING_FAILED, dock.name, failure)
