"""One goal on an action whose server may refuse it, fall silent, die or ignore a cancellation."""

from __future__ import annotations

import time
from typing import NamedTuple, Protocol

_PAUSE = 1.0
"""Real seconds before a cancellation is sent again."""


class Outcome(NamedTuple):
    """How a goal ended. It succeeded if there is no ``failure``.

    Attributes:
        code: the error code of a goal that the server itself aborted, and else None.
        was_tried: whether the server took the goal, and lived to end it.
    """

    failure: str = ""
    code: int | None = None
    was_tried: bool = True


class Server(Protocol):
    """The requests that follow a goal. Answers come back through :class:`RemoteGoal`'s methods."""

    def is_ready(self) -> bool:
        """Whether the server has been discovered."""

    def ask_result(self, goal: bytes) -> None:
        """Ask how the goal ended. A server that knows the goal answers only once it has."""

    def cancel(self, goal: bytes) -> None:
        """Cancel the goal, whether or not it has been acknowledged."""


class RemoteGoal:
    """Follows a goal that has just been sent, until it has an outcome.

    Args:
        timeout: real seconds of silence after which the server is asked again.

    Attributes:
        highest_state: of those in the feedback, if that has any.
    """

    def __init__(self, server: Server, goal: bytes, timeout: float) -> None:
        self._server, self._goal, self._timeout = server, goal, timeout
        self._heard_at = self._cancel_at = time.monotonic()
        self.is_accepted = self.is_cancelled = False
        self.highest_state = 0
        self.outcome: Outcome | None = None

    def answered(self, accepted: bool) -> None:
        """The server has accepted or rejected the goal."""
        if not accepted:
            self.ended(Outcome("its server rejects goals", was_tried=False))
        elif not self.is_accepted:
            self.is_accepted, self._heard_at = True, time.monotonic()
            self._server.ask_result(self._goal)

    def progressed(self, state: int) -> None:
        """The server is at work on it, even if its acknowledgement is late or lost."""
        self.answered(True)
        self._heard_at, self.highest_state = time.monotonic(), max(self.highest_state, state)

    def ended(self, outcome: Outcome) -> None:
        """The goal has ended. Only the first news of that counts."""
        self.outcome = self.outcome or outcome

    def cancel(self) -> None:
        """Have it stopped. The outcome comes once it has, or the server has fallen silent."""
        if not (self.is_cancelled or self.outcome):
            self.is_cancelled, self._heard_at = True, time.monotonic()
            self.tick()

    def tick(self) -> None:
        """Repeat a request, or give the goal up, as the server's silence calls for."""
        now = time.monotonic()
        if self.outcome:
            return
        if self.is_cancelled and now >= self._cancel_at:
            self._cancel_at = now + _PAUSE
            self._server.cancel(self._goal)
        if not self._server.is_ready():
            self._give_up("its server has gone")
        elif now - self._heard_at < self._timeout:
            return
        elif self.is_cancelled:
            self.ended(Outcome("its server does not answer a cancellation"))
        elif self.is_accepted:  # a server that has restarted answers that it does not know the goal
            self._heard_at = now
            self._server.ask_result(self._goal)
        else:
            self._give_up("its server does not acknowledge goals")

    def _give_up(self, reason: str) -> None:
        self._server.cancel(self._goal)
        self.ended(Outcome(reason, was_tried=False))
