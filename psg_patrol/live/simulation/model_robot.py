"""The built-in robot's logic: driving legs in simulated time, and not outrunning its listeners."""

from __future__ import annotations

import math

from psg_patrol.game import Game

VISIT_HISTORY = 2000
"""Visits that the middleware keeps for a listener that is late or slow."""

MAX_LEAD = 500
"""Visits that the robot may be ahead of its slowest listener. It is well within the history."""

_STARTUP_TIMEOUTS = 6
_MOST_LISTENERS = 100
_CATCH_UP = 0.1
"""Real seconds of waiting that the robot makes up for afterwards."""


class SimulatedRobot:
    """Drives exactly as the game's model says. Time stands still while it has no goal.

    It starts at its first goal. ``speedup`` is simulated seconds for each real one, or 0.
    """

    def __init__(self, game: Game, speedup: float) -> None:
        self._game = game
        self._speedup = speedup
        self._position: int | None = None
        self._slot = 0
        self._leg: tuple[int, int] | None = None  # the site ahead, and the slot of arrival
        self._allowed = 0.0 if speedup else math.inf
        self.goal: int | None = None
        self.seconds = 0.0

    def let_pass(self, real_seconds: float) -> None:
        """Allow simulated time to advance as much as ``real_seconds`` of real time stand for."""
        if self._speedup:
            most = self.seconds + self._speedup * max(_CATCH_UP, real_seconds)
            self._allowed = min(self._allowed + self._speedup * real_seconds, most)

    def drive(self) -> int | None:
        """Drive as far as time allows, up to the next site; return it if it is reached."""
        if self._leg is None:
            if self.goal is None:
                return None
            self._leg = self._next_leg(self.goal)
        site, slot = self._leg
        arrival = float(self._game.to_seconds(slot))
        self.seconds = min(arrival, self._allowed)
        if self.seconds < arrival:
            return None
        self._position, self._slot, self._leg = site, slot, None
        if site == self.goal:
            self.goal = None
        return site

    def _next_leg(self, goal: int) -> tuple[int, int]:
        if self._position is None:
            return goal, 0
        travel = self._game.travel
        direct = travel.legs[self._position, goal]
        site = goal if direct else int(travel.next_hop[self._position, goal])
        return site, self._slot + travel.leg_slots(self._position, site)


class Listeners:
    """How far each listener has read. Times are real seconds on any steady clock.

    Args:
        expected: how many listeners to wait for at the start, for up to six timeouts.
        timeout: how long a listener may be silent before it is left behind.
    """

    def __init__(self, expected: int, timeout: float, now: float) -> None:
        self._absent = expected
        self._timeout = timeout
        self._startup_deadline = now + _STARTUP_TIMEOUTS * timeout
        self._heard: dict[str, tuple[int, float]] = {}

    def acknowledge(self, name: str, sequence: int, now: float) -> None:
        """Note that a listener is alive, and has read up to ``sequence``."""
        if name not in self._heard:
            if len(self._heard) >= _MOST_LISTENERS:
                return
            self._absent = max(0, self._absent - 1)
        self._heard[name] = sequence, now

    def drop_silent(self, now: float) -> list[str]:
        """Stop waiting for silent listeners, and return a description of each."""
        silent = [name for name, (_, at) in self._heard.items() if now - at > self._timeout]
        for name in silent:
            del self._heard[name]
        if self._absent and now > self._startup_deadline:
            silent.append(f"{self._absent} listener(s) that never started")
            self._absent = 0
        return silent

    def lag(self, sequence: int) -> int:
        """How many of the first ``sequence`` visits the slowest listener has yet to read."""
        slowest = min((read for read, _ in self._heard.values()), default=sequence)
        return sequence if self._absent else sequence - slowest
