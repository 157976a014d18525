"""What every driver does with a waypoint: go there, see that it was visited, dwell, and report."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from psg_patrol.game import Game
from psg_patrol.live.driving.localisation import NOT_LOCALISED, STEADY_SECONDS
from psg_patrol.live.driving.visit_monitor import VisitMonitor

_POSE_GRACE = 1.5
"""Real seconds that a pose may lag behind the report of an arrival."""

_POSE_LASTS = 10.0
"""Seconds for which a robot that was sent nowhere is taken to be where it was last seen."""

_LATEST_LEAD = 0.75
"""In visit radii. The robot comes at least this near before it makes for the next site."""

_SAME_HEADING = 0.25
_SPARE_SECONDS, _SLOWEST = 60, 5
_CLOCK_JUMP = 10.0


@dataclass(eq=False)
class Leg:
    """One waypoint. ``yaw`` is the heading to end with, if the robot stops there."""

    id: int
    site: int
    yaw: float = 0.0
    visited: bool = False
    seconds_left: float = math.inf


class Mission:
    """The planner moves on at the visit, so its next waypoint waits here until this one is done.

    A site with a heading or a dwell is done when the robot has stood there. At any other, the
    robot drives on. The dwell is that of the waypoint's site, whatever else was visited with it.

    Args:
        leg_timeout: seconds of driving after which a site is given up; None to go by the model.
        on_visit: gets a site and the time.
        on_result: gets a leg, and why it failed or else nothing.
        lead: how many seconds short of a site the driver needs the next goal, to drive on.

    Attributes:
        goal: what to drive to now.
        doubt: why the robot's position is unknown, if a pose was not believed.
    """

    def __init__(
        self,
        game: Game,
        leg_timeout: float | None,
        on_visit: Callable[[int, float], None],
        on_result: Callable[[Leg, str], None],
        lead: float = 0.0,
    ) -> None:
        self._game, self._leg_timeout = game, leg_timeout
        self._on_visit, self._on_result = on_visit, on_result
        layout, self._spots, self._dwells = game.layout, game.travel.spots, game.layout.dwells
        self._lead_metres = min(lead * layout.speed, _LATEST_LEAD * layout.visit_radius)
        self.monitor = VisitMonitor(game)
        self.goal: Leg | None = None
        self.doubt = ""
        self._leg: Leg | None = None
        self._next: Leg | None = None
        self._turns: list[Leg] = []  # to the headings of the spot's other sites
        self._arrived_at = 0.0
        self._dwell_left = self._waited_for_pose = 0.0
        self._since_visit = 0.0  # from the end of its dwell, once that is over
        self._now = 0.0
        self._last_site: int | None = None
        self._is_staying = self._may_have_moved = False

    def offer(self, leg: Leg | None) -> None:
        """Take a new waypoint, or None to stop."""
        if leg is None:  # a paused robot may be driven by hand
            self._may_have_moved = True
        if leg and self._leg and self._leg.visited:
            self._next = leg
        else:
            self._begin(leg)

    def observe(self, x: float, y: float, now: float) -> None:
        """Take in the robot's position."""
        self.doubt, self._may_have_moved = "", False
        for spot in self.monitor.observe(x, y, now):
            self._visit(spot, now)

    def lose_position(self, reason: str) -> None:
        """Make no visit until the next position, and blame no site."""
        self.doubt = reason
        self.monitor.forget()

    def arrived(self) -> None:
        """The driver is done with the goal. Only the pose says whether that was a visit."""
        if self._turns and self._leg and self._leg.visited:
            self.goal = self._turns.pop(0)
        else:
            self._stand()

    def failed(self, reason: str) -> None:
        """The driver gives up the goal. That is no miss if the robot came near enough."""
        if self._leg and self._leg.visited:
            self._finish("")
        elif self.doubt:
            self._finish(f"{NOT_LOCALISED}: {self.doubt}")
        else:
            self._finish(reason)

    def excuse(self) -> None:
        """Note a delay that is not the site's fault. A leg that has had its visit ends here."""
        if self._leg and self._leg.visited:
            self._finish("")
        elif self._leg:
            self._leg.seconds_left = self._time_for(self._leg.site, None)

    def tick(self, now: float, driving: bool) -> None:
        """Let time pass. It counts against the leg only while the robot is ``driving``."""
        passed, self._now = min(max(now - self._now, 0), _CLOCK_JUMP), now
        self._since_visit += passed
        if self._leg is None:
            return
        if self.goal is None:
            self._while_standing(self._leg, passed)
            return
        if driving:
            self._leg.seconds_left -= passed
        if self._leg.seconds_left < 0:
            self.failed("the drive took too long")
        elif self._next and not self._dwells[self._leg.site]:
            self._look_ahead(self._leg, self._next)

    def _look_ahead(self, leg: Leg, following: Leg) -> None:
        """Start on the next waypoint while the robot is still rolling up to this one."""
        if self._is_stay(following):
            if not self._dwells[following.site] and self._visit_is_due(following):
                self._visit_here(following)
                self._next = None
                self._on_result(following, "")
        elif self._may_drive_on(leg):
            self._finish("")

    def _may_drive_on(self, leg: Leg) -> bool:
        sites, position = self._game.layout.sites, self.monitor.position
        if position is None or any(sites[site].yaw is not None for site in self._spots[leg.site]):
            return False
        return math.dist(position, self._game.travel.places[leg.site]) <= self._lead_metres

    def _while_standing(self, leg: Leg, passed: float) -> None:
        if leg.visited:
            self._dwell(leg, passed)
        elif self.monitor.covers(leg.site):  # the robot was there already, or another is nearer
            if self._visit_is_due(leg):
                self._visit_here(leg)
                self._dwell(leg, 0.0)
        elif self._is_staying:  # the robot has been taken away, or has lost itself
            self.goal, self._is_staying = leg, False
        elif self.doubt:
            self._waited_for_pose += passed
            if self._waited_for_pose > 2 * STEADY_SECONDS:  # a localiser needs motion to recover
                self.failed(self.doubt)
        elif time.monotonic() - self._arrived_at > _POSE_GRACE:
            if self.monitor.position:
                self.failed(
                    f"the drive ended {self.monitor.distance(leg.site):.1f} m from the site"
                )
            else:
                self.failed(f"{NOT_LOCALISED}: the drive ended without any pose")

    def _dwell(self, leg: Leg, passed: float) -> None:
        self._dwell_left -= passed
        if self._dwells[leg.site]:
            self._since_visit = 0.0
        if self._dwell_left <= 1e-9:
            self._finish("")

    def _visit_is_due(self, leg: Leg) -> bool:
        """A second visit to a spot comes a slot after the first one's dwell, as in the model."""
        is_second = self._last_site in self._spots[leg.site]
        return not is_second or self._since_visit >= self._game.layout.slot - 1e-9

    def _finish(self, failure: str) -> None:
        if leg := self._leg:
            self._begin(self._next)
            self._on_result(leg, failure)

    def _begin(self, leg: Leg | None) -> None:
        self.goal, self._leg, self._next, self._turns = leg, leg, None, []
        if leg is None:
            return
        leg.seconds_left = self._time_for(leg.site, self._last_site)
        self._dwell_left, self._is_staying = self._dwells[leg.site], self._is_stay(leg)
        if self._is_staying:
            self._stand()
        else:
            self._turns = self._other_headings(leg)

    def _stand(self) -> None:
        self.goal, self._arrived_at, self._waited_for_pose = None, time.monotonic(), 0.0

    def _is_stay(self, leg: Leg) -> bool:
        """Whether the robot is known to be still at the spot of both its last visit and ``leg``.

        A site with a wait of its own is no stay if the robot has to turn for it.
        """
        if self._may_have_moved or self._now - self.monitor.seen_at > _POSE_LASTS:
            return False
        last, yaw = self._last_site, self._game.layout.sites[leg.site].yaw
        if last is None or last not in self._spots[leg.site] or leg.visited:
            return False
        must_turn = yaw is not None and not self._game.travel.shares_wait(last, leg.site)
        return self.monitor.covers(leg.site) and not must_turn

    def _other_headings(self, leg: Leg) -> list[Leg]:
        sites = self._game.layout.sites
        faced = [] if (own := sites[leg.site].yaw) is None else [own]
        turns = []
        for site in self._spots[leg.site]:
            yaw = sites[site].yaw
            if yaw is None or not self._game.travel.shares_wait(leg.site, site):
                continue
            if all(abs(math.remainder(yaw - other, math.tau)) > _SAME_HEADING for other in faced):
                faced.append(yaw)
                turns.append(Leg(leg.id, site, yaw, visited=True))
        if turns and own is not None and self._dwells[turns[-1].site] < self._dwells[leg.site]:
            turns.append(Leg(leg.id, leg.site, own, visited=True))  # to wait facing its own way
        return turns

    def _time_for(self, site: int, start: int | None) -> float:
        trips = self._game.travel.seconds[:, site]
        expected = trips.max() if start is None else trips[start]
        return self._leg_timeout or _SPARE_SECONDS + _SLOWEST * float(expected)

    def _visit_here(self, leg: Leg) -> None:
        self._visit(filter(self.monitor.covers, self._spots[leg.site]), self._now)

    def _visit(self, spot: Iterable[int], now: float) -> None:
        sites = list(spot)
        for leg in (self._leg, self._next):
            if leg and leg.site in sites and not leg.visited:
                leg.visited = True
                sites.remove(leg.site)
                sites.append(leg.site)  # last, since the planner moves on when it hears of it
                break
        self._last_site, self._since_visit = sites[-1], 0.0
        for site in sites:
            self._on_visit(site, now)
