"""Keeps one goal alive on a navigation server that may refuse, fail, die or serve someone else."""

from __future__ import annotations

import math
import time
import uuid
from dataclasses import dataclass
from typing import Protocol

from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.other_clients import OtherClients
from psg_patrol.live.driving.robot_faults import fault_of_robot

_PAUSE = 1.0
"""Real seconds before a goal or a cancellation is sent again."""

_HEADWAY = 1.0
"""Metres toward the site, after which earlier failures are forgiven. A busy Nav2 aborts goals."""

_BRAKING = 0.7
"""Seconds. Nav2 reports success at speed, and with its stock limits ends a turn in 0.63."""


class Server(Protocol):
    """The requests of a ROS action. Answers come back through :class:`GoalKeeper`'s methods.

    Attributes:
        is_nav2: if so, the server gives feedback on every goal that it begins to work on.
    """

    is_nav2: bool

    def is_ready(self) -> bool:
        """Whether the server has been discovered."""

    def send(self, goal: bytes, leg: Leg) -> None:
        """Send a goal with this id."""

    def ask_result(self, goal: bytes) -> None:
        """Ask how the goal ended. A server that knows the goal answers only once it has."""

    def cancel(self, goal: bytes) -> None:
        """Cancel the goal, whether or not it has been acknowledged."""


@dataclass
class _Attempt:
    goal: bytes
    heard_at: float
    replaces: _Attempt | None = None
    accepted: bool = False
    begun: bool = False
    asked_again: bool = False
    failure: str = ""
    code: int = 0


class GoalKeeper:
    """Only a goal that the server took, and that failed by its site's fault, uses up ``retries``.

    When Nav2 acts on a cancellation, it also ends any goal that has come since. So a new goal
    either replaces the old one without a cancellation, or waits until the old one has ended.

    Args:
        timeout: real seconds of silence after which the server is asked again.

    Attributes:
        others: what others ask of the robot.
    """

    def __init__(self, mission: Mission, server: Server, timeout: float, retries: int) -> None:
        self._mission, self._server = mission, server
        self._timeout, self._retries = timeout, retries
        self._mark = uuid.uuid4().bytes[:8]  # the start of every id, which tells our goals apart
        self._leg: Leg | None = None
        self._attempt: _Attempt | None = None
        self._failed: _Attempt | None = None
        self._failures, self._failed_from = 0, math.inf
        self._cancelled, self._cancelled_until = b"", 0.0
        self._send_at = self._cancel_at = 0.0
        self._yield_at = math.inf
        self._robot_fault = self._hindrance = ""
        self.others = OtherClients(timeout)

    @property
    def problem(self) -> str:
        """Why the robot is not being driven, or nothing."""
        return self._hindrance or self._robot_fault

    @property
    def driving(self) -> bool:
        """Whether the server is at work on our goal."""
        return self._attempt is not None and self._attempt.accepted

    @property
    def is_idle(self) -> bool:
        """Whether our last goal has ended, even if we cancelled it."""
        return self._attempt is None and time.monotonic() >= self._cancelled_until

    def new_id(self) -> bytes:
        """For a goal of ours, on any action."""
        return self._mark + uuid.uuid4().bytes[8:]

    def is_ours(self, goal: bytes) -> bool:
        """Whether we sent the goal, or the docking server did for us."""
        return goal.startswith(self._mark) or goal in self.others.staging

    def tick(self, hold: bool = False) -> None:
        """Send, repeat or cancel a goal, as the mission and the server's silence call for.

        On ``hold``, the server is to have no goal, whatever the mission's is.
        """
        now, leg = time.monotonic(), None if hold else self._mission.goal
        if leg is not self._leg:
            self._change_to(leg, now)
        if leg is None:
            return
        if not self._server.is_ready():
            self._give_up_attempt()
            self._hindrance = "the navigation server is not running"
        elif claim := self.others.claim:
            self._make_way(claim, now)
        elif self._attempt:
            self._yield_at = math.inf
            self._watch(self._attempt, now)
        elif now >= max(self._send_at, self._cancelled_until):
            self._try(leg, now)

    def answered(self, goal: bytes, accepted: bool) -> None:
        """The server has accepted or rejected a goal."""
        attempt = self._current(goal)
        if attempt and accepted:
            if not attempt.accepted:
                self._server.ask_result(goal)
            attempt.accepted, attempt.heard_at, self._hindrance = True, time.monotonic(), ""
        elif attempt and attempt.replaces:  # this server wants one goal ended before the next
            self._attempt = attempt.replaces
            self._give_up_attempt()
        elif attempt:
            self._attempt, self._send_at = None, time.monotonic() + _PAUSE
            self._hindrance = "the navigation server rejects goals; it may be inactive"
        elif accepted and not (self._attempt or self._failed):
            self._server.cancel(goal)

    def progressed(self, goal: bytes) -> None:
        """The server is at work on a goal: ours, one that we gave up, or someone else's."""
        now = time.monotonic()
        if not self.is_ours(goal):
            self.others.staging.note(goal)
        if attempt := self._current(goal):
            attempt.heard_at, attempt.begun = now, True
            if not attempt.accepted:  # the acknowledgement is late, or lost
                self.answered(goal, True)
        elif self._failed and self._failed.goal == goal:  # its result overtook this feedback
            self._failed.begun = True
        elif not self.is_ours(goal):
            self.others.goal_seen()
        elif now >= self._cancel_at and not self.others.staging.is_wanted:
            self._cancel_at = now + _PAUSE
            self._server.cancel(goal)

    def ended(self, goal: bytes, failure: str, code: int = 0) -> None:
        """A goal has ended; it succeeded if there is no ``failure``."""
        if goal == self._cancelled:
            self._cancelled_until = 0.0
        attempt = self._current(goal)
        if attempt is None:
            return
        self._attempt, leg = None, self._leg
        if leg is None or leg is not self._mission.goal:
            return
        if failure:  # the pause also shows whether another goal has replaced ours
            attempt.failure, attempt.code = failure, code
            self._failed, self._send_at = attempt, time.monotonic() + _PAUSE
        elif leg.visited or self._mission.monitor.covers(leg.site) or not attempt.replaces:
            self._mission.arrived(_BRAKING)
        # Else Nav2 came to the end of the old path before it planned the new: send the goal again.

    def _current(self, goal: bytes) -> _Attempt | None:
        return self._attempt if self._attempt and self._attempt.goal == goal else None

    def _change_to(self, leg: Leg | None, now: float) -> None:
        self._leg, self._failures, self._failed = leg, 0, None
        self._robot_fault = self._hindrance = ""
        if leg and self.driving and self._server.is_ready() and not self.others.claim:
            self._send(leg, now)
        else:
            self._give_up_attempt()

    def _make_way(self, claim: str, now: float) -> None:
        """Cancel only after a pause, in which the other's own goal may replace ours unharmed."""
        self._hindrance, self._failed = claim, None
        self._yield_at = min(self._yield_at, now + _PAUSE)
        if now >= self._yield_at:
            self._give_up_attempt()
            self._mission.excuse()

    def _try(self, leg: Leg, now: float) -> None:
        failed, self._failed = self._failed, None
        fault = failed and fault_of_robot(failed.code, self._server.is_nav2 and not failed.begun)
        if fault and not leg.visited:
            self._robot_fault = f"the robot could not navigate: {fault}"
            self._mission.excuse()
        elif failed:
            away = self._mission.monitor.distance(leg.site)
            if away < self._failed_from - _HEADWAY or not self._failures:
                self._failures, self._failed_from = 0, away
            self._failures, self._robot_fault = self._failures + 1, ""
            if self._failures > self._retries or leg.visited:
                self._mission.failed(failed.failure)
                return
        self._send(leg, now)

    def _send(self, leg: Leg, now: float) -> None:
        if replaced := self._attempt:
            replaced.replaces = None  # or each attempt would keep all earlier ones in memory
        self._attempt = _Attempt(self.new_id(), now, replaced)
        self._cancel_at, self._yield_at = now + _PAUSE, math.inf
        self._server.send(self._attempt.goal, leg)

    def _watch(self, attempt: _Attempt, now: float) -> None:
        if now - attempt.heard_at < self._timeout:
            return
        if not attempt.accepted:
            self._give_up_attempt()
            self._hindrance = "the navigation server does not acknowledge goals"
        elif attempt.asked_again and self._server.is_nav2 and not attempt.begun:
            # Nav2 never starts on a goal that came just as its worker thread was ending.
            self._give_up_attempt()
            self._hindrance = "the navigation server took a goal, and did not begin"
        else:  # a server that has restarted answers that it does not know the goal
            attempt.heard_at, attempt.asked_again = now, True
            self._server.ask_result(attempt.goal)

    def _give_up_attempt(self) -> None:
        attempt, self._attempt = self._attempt, None
        if attempt is None:
            return
        now = time.monotonic()
        if attempt.replaces and not attempt.begun:
            self._server.cancel(attempt.replaces.goal)
        self._server.cancel(attempt.goal)
        self._cancel_at = now + _PAUSE
        if self._server.is_ready():
            self._cancelled, self._cancelled_until = attempt.goal, now + self._timeout
            self._server.ask_result(attempt.goal)
