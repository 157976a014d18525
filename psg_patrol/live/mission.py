"""What every driver does with a waypoint: go there, see that it was visited, dwell, and report."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from psg_patrol.game import Game
from psg_patrol.live.visit_monitor import VisitMonitor

_POSE_GRACE = 1.5
"""Real seconds that a pose may lag behind the report of an arrival."""

_SPARE_SECONDS, _SLOWEST = 60, 5
_CLOCK_JUMP = 10.0


@dataclass(eq=False)
class Leg:
    """One waypoint. ``pose`` is passed through to the driver, and is not looked at here."""

    id: int
    site: int
    pose: Any = None
    visited: bool = False
    seconds_left: float = math.inf


class Mission:
    """The planner moves on at the visit, so its next waypoint waits here until this one is done.

    Args:
        leg_timeout: seconds of driving after which a site is given up; None to go by the model.
        on_visit: gets a site and the time.
        on_result: gets a leg, and why it failed or else nothing.
    """

    def __init__(
        self,
        game: Game,
        leg_timeout: float | None,
        on_visit: Callable[[int, float], None],
        on_result: Callable[[Leg, str], None],
    ) -> None:
        self._game, self._leg_timeout = game, leg_timeout
        self._on_visit, self._on_result = on_visit, on_result
        self.monitor = VisitMonitor(game)
        self._leg: Leg | None = None
        self._next: Leg | None = None
        self._arrived_at: float | None = None
        self._wait = 0.0
        self._now = 0.0
        self._last_site: int | None = None

    @property
    def goal(self) -> Leg | None:
        """What to drive to now."""
        return self._leg if self._arrived_at is None else None

    def offer(self, leg: Leg | None) -> None:
        """Take a new waypoint, or None to stop."""
        if leg and self._leg and self._leg.visited:
            self._next = leg
        else:
            self._begin(leg)

    def observe(self, x: float, y: float, now: float) -> None:
        """Take in the robot's position."""
        for site in self.monitor.observe(x, y):
            self._visit(site, now)

    def arrived(self) -> None:
        """The driver is done with the goal. Only the pose says whether that was a visit."""
        leg, layout = self._leg, self._game.layout
        staying = leg is not None and not leg.visited and leg.site == self._last_site
        self._arrived_at, self._wait = time.monotonic(), layout.dwell + staying * layout.slot

    def failed(self, reason: str) -> None:
        """The driver gives up the goal. That is no miss if the robot came near enough."""
        if leg := self._leg:
            self._begin(self._next)
            self._on_result(leg, "" if leg.visited else reason)

    def tick(self, now: float, driving: bool) -> None:
        """Let time pass. It counts against the leg only while the robot is ``driving``."""
        passed, self._now = min(max(now - self._now, 0), _CLOCK_JUMP), now
        leg = self._leg
        if leg is None:
            return
        if self._arrived_at is None:
            leg.seconds_left -= passed * driving
            if leg.seconds_left < 0:
                self.failed("the drive took too long")
        elif leg.visited or self.monitor.covers(leg.site):
            self._wait -= passed
            if self._wait <= 1e-9:
                if not leg.visited:  # the robot was there already, or another site is nearer
                    self._visit(leg.site, now)
                self._begin(self._next)
                self._on_result(leg, "")
        elif time.monotonic() - self._arrived_at > _POSE_GRACE:
            away = self.monitor.distance(leg.site)
            place = f"{away:.1f} m from the site" if away < math.inf else "without any pose"
            self.failed(f"the drive ended {place}")

    def _begin(self, leg: Leg | None) -> None:
        self._leg, self._next, self._arrived_at = leg, None, None
        if leg:
            trips = self._game.travel.seconds[:, leg.site]
            expected = trips.max() if self._last_site is None else trips[self._last_site]
            leg.seconds_left = self._leg_timeout or _SPARE_SECONDS + _SLOWEST * float(expected)

    def _visit(self, site: int, now: float) -> None:
        self._last_site = site
        for leg in (self._leg, self._next):
            if leg and leg.site == site and not leg.visited:
                leg.visited = True
                break
        self._on_visit(site, now)
