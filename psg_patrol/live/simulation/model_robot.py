"""The built-in robot's logic: driving legs in simulated time, and not outrunning its listeners."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from psg_patrol.floor.travel_times import whole_slots
from psg_patrol.game import Game
from psg_patrol.live.driving.legs import renumbered

VISIT_HISTORY = 2000
"""Visits that the middleware keeps for a listener that is late or slow."""

MAX_LEAD = 500
"""Visits that the robot may be ahead of its slowest listener. It is well within the history."""

_STARTUP_TIMEOUTS = 6
_MOST_LISTENERS = 100
_CATCH_UP = 0.1
"""Real seconds of waiting that the robot makes up for afterwards."""


def allowed_after(real_seconds: float, speedup: float, seconds: float, allowed: float) -> float:
    """How far a clock that shows ``seconds`` may run, once more real time has passed."""
    if not speedup:
        return allowed
    return min(allowed + speedup * real_seconds, seconds + speedup * max(_CATCH_UP, real_seconds))


class _Leg(NamedTuple):
    site: int
    slot: int
    ends_docked: bool = False


class SimulatedRobot:
    """Drives exactly as the game's model says. Time stands still while it has no goal.

    It starts at its first goal. ``speedup`` is simulated seconds for each real one, or 0. It
    finishes a leg that it has begun, unless it is sent back to where that began.

    Attributes:
        wake_at: until when time is to run all the same.
        level: the battery's, if the game has one. With none left, the robot stays where it is.
        lowest: the least that it has been.
        is_docked: from the end of docking until undocking begins.
    """

    def __init__(self, game: Game, speedup: float, level: float = 1.0) -> None:
        self._game = game
        self._speedup = speedup
        self._position: int | None = None
        self._slot = 0  # of the last arrival, or of the end of the wait after it
        self._leg: _Leg | None = None
        self._allowed = 0.0 if speedup else math.inf
        self.goal: int | None = None
        self.seconds = self.wake_at = 0.0
        self.level = self.lowest = level
        self.is_docked = False

    @property
    def is_flat(self) -> bool:
        """Whether the battery has run out."""
        return self._game.layout.battery is not None and self.level <= 0 and not self.is_docked

    @property
    def awaits_goal(self) -> bool:
        """Whether it could drive, but has neither a goal nor leave to stand."""
        has_work = self._leg is not None or self.goal is not None or self.wake_at > self.seconds
        return not (has_work or self.is_flat)

    def next_event(self) -> float:
        """When it next arrives or wakes up, if ever. That begins the leg."""
        if self.is_flat and self._position is not None:
            return math.inf
        if self._leg is None and self.goal is None:
            return self.wake_at if self.wake_at > self.seconds else math.inf
        self._leg = self._turned_back() or self._leg or self._next_leg()
        return float(self._game.to_seconds(self._leg.slot))

    def drive_until(self, seconds: float) -> int | None:
        """As :meth:`drive`, by a team's clock, which runs even while this robot has no goal."""
        self._allowed = seconds
        site = self.drive()
        if site is None:
            self._pass_until(seconds)
        return site

    def let_pass(self, real_seconds: float) -> None:
        """Allow simulated time to advance as much as ``real_seconds`` of real time stand for."""
        self._allowed = allowed_after(real_seconds, self._speedup, self.seconds, self._allowed)

    def change_game(self, game: Game) -> None:
        """Go on among other sites. A place that is gone gives way to the nearest."""
        old, self._game = self._game, game

        def moved(site: int) -> int:
            same = renumbered(site, old, game)
            away = np.hypot(*(game.travel.places - old.travel.places[site]).T)
            return int(away.argmin()) if same is None else same

        def slot(former: int) -> int:
            return int(whole_slots(old.to_seconds(former), game.layout.slot))

        self.goal, self._slot = renumbered(self.goal, old, game), slot(self._slot)
        self._position = None if self._position is None else moved(self._position)
        self.is_docked = self.is_docked and self._position in game.docks
        if leg := self._leg:
            site = moved(leg.site)
            self._leg = _Leg(site, slot(leg.slot), leg.ends_docked and site in game.docks)

    def drive(self) -> int | None:
        """Drive as far as time allows, up to the next visit; return its site if it is reached."""
        while not self.is_flat or self._position is None:
            if self._leg is None and self.goal is None:
                self._pass_until(self.wake_at)
                return None
            leg = self._leg = self._turned_back() or self._leg or self._next_leg()
            arrival = float(self._game.to_seconds(leg.slot))
            self._pass_until(arrival)
            if self.seconds < arrival or (self.is_flat and self._position is not None):
                return None
            self._position, self._slot, self._leg = leg.site, leg.slot, None
            self.is_docked = leg.ends_docked
            if leg.ends_docked or leg.site not in self._game.docks:
                self.goal = None if leg.site == self.goal else self.goal
                return leg.site
        return None

    def _pass_until(self, seconds: float) -> None:
        passed = min(seconds, self._allowed) - self.seconds
        if passed <= 0:
            return
        if battery := self._game.layout.battery:
            after = battery.after_charging if self.is_docked else battery.after_running
            self.level = after(self.level, passed)
            self.lowest = min(self.lowest, self.level)
        self.seconds = min(seconds, self._allowed)

    def _now(self) -> int:
        return max(self._slot, int(whole_slots(self.seconds, self._game.layout.slot)))

    def _turned_back(self) -> _Leg | None:
        start, leg = self._position, self._leg
        if leg is None or start is None or self.goal != start or leg.site == start:
            return None
        driven = self._now() - self._slot - int(self._game.travel.dwells[start])
        return _Leg(start, self._now() + max(1, driven))

    def _next_leg(self) -> _Leg:
        game, goal, start = self._game, self.goal, self._position
        assert goal is not None
        if self.seconds > game.to_seconds(self._slot):
            self._slot = self._now()
        battery = game.layout.battery
        docking = int(whole_slots(battery.docking, game.layout.slot)) if battery else 0
        if start is None or (goal == start and self.is_docked):
            return _Leg(goal, self._slot, ends_docked=goal in game.docks)
        if goal == start and goal in game.docks:
            return _Leg(goal, self._slot + docking // 2, ends_docked=True)
        if self.is_docked:
            self._slot, self.is_docked = self._slot + docking - docking // 2, False
        site = goal if game.travel.legs[start, goal] else int(game.travel.next_hop[start, goal])
        return _Leg(site, self._slot + game.travel.leg_slots(start, site))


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
