"""One call of a site's task, whose server may be absent."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Protocol

from psg_patrol.errors import PatrolError
from psg_patrol.floor.tasks import Task
from psg_patrol.live.driving.remote_goal import Outcome

_DISCOVERY = 3.0
"""Real seconds for which the robot waits for a server that is not there."""

_START_UP = 15.0
"""Real seconds after the driver's start in which a server may be starting too."""


class Request(Protocol):
    """A request to a service, or a goal of an action, that has been sent."""

    @property
    def outcome(self) -> Outcome | None:
        """How it ended, once it has."""

    def cancel(self) -> None:
        """Stop it if that can be done, and forget it."""


class TaskCall:
    """Sends the request as soon as the server is there.

    Args:
        send: sends it, or gives None if there is no server, or raises :class:`PatrolError`.
        started_at: when the driver started, by the monotonic clock.
    """

    def __init__(
        self, task: Task, send: Callable[[], Request | None], started_at: float = -math.inf
    ) -> None:
        self._task, self._send = task, send
        self._request: Request | None = None
        self._deadline = max(time.monotonic() + _DISCOVERY, started_at + _START_UP)

    @property
    def hindrance(self) -> str:
        """Why it has not begun, or nothing."""
        return "" if self._request else f"no server of type {self._task.type} has that name"

    def poll(self) -> str | None:
        """None while it runs; then why it failed, or else nothing."""
        try:
            self._request = self._request or self._send()
        except PatrolError as error:
            return str(error)
        if self._request is None:
            return self.hindrance if time.monotonic() > self._deadline else None
        outcome = self._request.outcome
        return outcome.failure if outcome else None

    def cancel(self) -> None:
        """Cancel an action's goal. A service cannot be stopped, so its answer is passed over."""
        if self._request:
            self._request.cancel()
