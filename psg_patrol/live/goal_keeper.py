"""Keeps one goal alive on a navigation server that may refuse, fail, die or serve someone else."""

from __future__ import annotations

import time
import uuid
from dataclasses import dataclass
from typing import Protocol

from psg_patrol.live.mission import Leg, Mission

_PAUSE = 1.0
"""Real seconds before a goal or a cancellation is sent again."""


class Server(Protocol):
    """The requests of a ROS action. Answers come back through :class:`GoalKeeper`'s methods."""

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
    accepted: bool = False


class GoalKeeper:
    """Only a goal that the server took and failed counts against a site's ``retries``.

    Args:
        timeout: real seconds of silence after which the server is asked again.

    Attributes:
        problem: why the robot is not being driven, or nothing.
    """

    def __init__(self, mission: Mission, server: Server, timeout: float, retries: int) -> None:
        self._mission, self._server = mission, server
        self._timeout, self._retries = timeout, retries
        self._mark = uuid.uuid4().bytes[:8]  # the start of every id, which tells our goals apart
        self._leg: Leg | None = None
        self._attempt: _Attempt | None = None
        self._failures, self._failure = 0, ""
        self._send_at = self._cancel_at = self._others_until = 0.0
        self.problem = ""

    @property
    def driving(self) -> bool:
        """Whether the server is at work on our goal."""
        return self._attempt is not None and self._attempt.accepted

    def is_ours(self, goal: bytes) -> bool:
        """Whether we sent the goal."""
        return goal.startswith(self._mark)

    def tick(self) -> None:
        """Send, repeat or cancel a goal, as the mission and the server's silence call for."""
        now, leg = time.monotonic(), self._mission.goal
        if leg is not self._leg:
            self._give_up_attempt()
            self._leg, self._failures, self._failure, self.problem = leg, 0, "", ""
        if leg is None:
            return
        if not self._server.is_ready():
            self._give_up_attempt()
            self.problem = "the navigation server is not running"
        elif self._attempt:
            self._watch(self._attempt, now)
        elif now < self._others_until:
            self._failure, self.problem = "", "waiting for someone else's goal to end"
        elif now >= self._send_at:
            self._try(leg, now)

    def answered(self, goal: bytes, accepted: bool) -> None:
        """The server has accepted or rejected a goal."""
        attempt = self._current(goal)
        if attempt and accepted:
            attempt.accepted, attempt.heard_at, self.problem = True, time.monotonic(), ""
            self._server.ask_result(goal)
        elif attempt:
            self._attempt, self._send_at = None, time.monotonic() + _PAUSE
            self.problem = "the navigation server rejects goals; it may be inactive"
        elif accepted:
            self._server.cancel(goal)

    def progressed(self, goal: bytes) -> None:
        """The server is at work on a goal: ours, one that we gave up, or someone else's."""
        now = time.monotonic()
        if attempt := self._current(goal):
            attempt.heard_at = now
            if not attempt.accepted:  # the acknowledgement is late, or lost
                self.answered(goal, True)
        elif not self.is_ours(goal):
            self._others_until = now + self._timeout
        elif now >= self._cancel_at:
            self._cancel_at = now + _PAUSE
            self._server.cancel(goal)

    def others_ended(self) -> None:
        """The server has no goal from anyone else."""
        self._others_until = 0.0

    def ended(self, goal: bytes, failure: str) -> None:
        """A goal has ended; it succeeded if there is no ``failure``."""
        if self._current(goal) and self._leg is self._mission.goal:
            self._attempt, self._failure = None, failure
            if failure:  # the pause also shows whether another goal has replaced ours
                self._send_at = time.monotonic() + _PAUSE
            else:
                self._mission.arrived()

    def _current(self, goal: bytes) -> _Attempt | None:
        return self._attempt if self._attempt and self._attempt.goal == goal else None

    def _try(self, leg: Leg, now: float) -> None:
        self._failures += bool(self._failure)
        if self._failure and (self._failures > self._retries or leg.visited):
            self._mission.failed(self._failure)
            return
        self._failure, self._attempt = "", _Attempt(self._mark + uuid.uuid4().bytes[8:], now)
        self._server.send(self._attempt.goal, leg)

    def _watch(self, attempt: _Attempt, now: float) -> None:
        if now - attempt.heard_at < self._timeout:
            return
        if attempt.accepted:  # a server that has restarted answers that it does not know the goal
            attempt.heard_at = now
            self._server.ask_result(attempt.goal)
        else:
            self._give_up_attempt()
            self.problem = "the navigation server does not acknowledge goals"

    def _give_up_attempt(self) -> None:
        if self._attempt:
            self._server.cancel(self._attempt.goal)
        self._attempt = None
