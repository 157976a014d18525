"""What every driver does with a waypoint: go there, see that it was visited, stop, and report."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from psg_patrol.game import Game
from psg_patrol.live.driving.last_visit import LastVisit
from psg_patrol.live.driving.legs import Leg, carried_over, renumbered, time_for
from psg_patrol.live.driving.localisation import NOT_LOCALISED
from psg_patrol.live.driving.pose_wait import PoseWait
from psg_patrol.live.driving.site_work import SiteWork, Worker
from psg_patrol.live.driving.stop import Stop, may_drive_on
from psg_patrol.live.driving.visit_monitor import VisitMonitor

_CLOCK_JUMP = 10.0
_REMOVED = "the site is no longer in the sites file"


class Mission:
    """The planner moves on at the visit, so its next waypoint waits here until this one is done.

    A site with a heading, a dwell or a task is done when the robot has made its :class:`Stop`. At
    any other, the robot drives on. A dock is done when the driver says :meth:`docked`.

    Args:
        leg_timeout: seconds of driving after which a site is given up; None to go by the model.
        on_visit: gets a site and the time.
        on_result: gets a leg, and why it failed or else nothing.
        lead: how many seconds short of a site the driver needs the next goal, to drive on.

    Attributes:
        leg: the waypoint in hand.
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
        worker: Worker | None = None,
    ) -> None:
        self.game, self._leg_timeout, self._lead = game, leg_timeout, lead
        self._on_visit, self._on_result = on_visit, on_result
        self.monitor, self.work = VisitMonitor(game), SiteWork(worker)
        self._last = LastVisit(game, self.monitor)
        self.leg: Leg | None = None
        self.goal: Leg | None = None
        self.doubt = ""
        self._next: Leg | None = None
        self._stop: Stop | None = None
        self.now, self._pose_wait, self._is_staying = 0.0, PoseWait(), False

    def offer(self, leg: Leg | None) -> None:
        """Take a new waypoint, or None to stop. An alarm elsewhere does not wait its turn."""
        if leg is None:  # a paused robot may be driven by hand
            self._last.may_have_moved, self._last.stood_for = True, None
        if leg and self.leg and self.leg.visited:
            self._next = leg
            if leg.is_alarm and leg.site not in self.monitor.spots[self.leg.site]:
                self._finish("", "an alarm came")
        else:
            self._leave("the patrol was halted")
            self._begin(leg)

    def observe(self, x: float, y: float, now: float) -> None:
        """Take in the robot's position."""
        self.doubt, self._last.may_have_moved = "", False
        for spot in self.monitor.observe(x, y, now):
            self._visit(spot, now)

    def lose_position(self, reason: str) -> None:
        """Make no visit until the next position, and blame no site."""
        self.doubt = reason
        self.monitor.forget()

    def arrived(self, braking: float = 0.0) -> None:
        """The driver is done with the goal. Only the pose says whether that was a visit.

        The robot may move for ``braking`` seconds more.
        """
        if self._stop:
            self._stop.allow_for_braking(braking)
        if self.goal:
            self._last.stood_for = self.game.layout.sites[self.goal.site]
        self._stand()

    def docked(self) -> None:
        """The robot is on the dock that it was sent to."""
        if self.leg:
            self._last.stood_for = None
            self._visit([self.leg.site], self.now)
            self._finish("")

    def failed(self, reason: str) -> None:
        """The driver gives up the goal. That is no miss if the robot came near enough."""
        if self.leg and self.leg.visited:
            self._finish("", reason)
        elif self.doubt:
            self._finish(f"{NOT_LOCALISED}: {self.doubt}")
        else:
            self._finish(reason)

    def excuse(self) -> None:
        """Note a delay that is not the site's fault. A leg that has had its visit ends here."""
        if self.leg and self.leg.visited:
            self._finish("", "the robot was kept from the site")
        else:
            self.try_again()

    def try_again(self) -> None:
        """Send the robot on the leg afresh, with all of its time."""
        if self.leg:
            self.leg.seconds_left = time_for(self.game, self.leg.site, None, self._leg_timeout)
            self._drive(self.leg)

    def tick(self, now: float, driving: bool) -> None:
        """Let time pass. It counts against the leg only while the robot is ``driving``."""
        passed, self.now = min(max(now - self.now, 0), _CLOCK_JUMP), now
        self._last.seconds_since += passed
        if self.leg is None:
            return
        if self.goal is None:
            if self._stop:
                self._while_standing(self.leg, self._stop, passed)
            return
        if driving:
            self.leg.seconds_left -= passed
        if self.leg.seconds_left < 0:
            self.failed("the drive took too long")
        elif self._next and self._stop and not self._stop.takes_time:
            self._look_ahead(self.leg, self._next)

    def reload(self, game: Game) -> None:
        """Take up a changed sites file. A waypoint goes on if its site remains."""
        old = self.game
        while self.leg and renumbered(self.leg.site, old, game) is None:
            self.failed(_REMOVED)
        if self._next and renumbered(self._next.site, old, game) is None:
            self._on_result(self._next, "" if self._next.visited else _REMOVED)
        is_driving, is_turning = self.goal is self.leg, self.goal not in (None, self.leg)
        leg, following = (carried_over(each, old, game) for each in (self.leg, self._next))
        self.game = game
        self.monitor.reload(game)
        self._last.reload(game)
        if leg and leg.visited and self._stop and not is_driving:
            self._stop.reload(old, game)  # a stop that has begun is made as it was planned
            self.leg, self.goal = leg, carried_over(self.goal, old, game) if is_turning else None
        else:
            self._begin(leg)
        self._next = following

    def _look_ahead(self, leg: Leg, following: Leg) -> None:
        """Start on the next waypoint while the robot is still rolling up to this one."""
        if self._last.is_stay(following, self.now):
            if not self.game.layout.dwells[following.site] and self._last.allows(following):
                self._visit_here(following)
                self._next = None
                self._on_result(following, "")
        elif may_drive_on(self.game, self.monitor, leg, self._lead):
            self._finish("")

    def _while_standing(self, leg: Leg, stop: Stop, passed: float) -> None:
        if leg.visited:
            self._make_stop(stop, passed)
        elif self.monitor.covers(leg.site):  # the robot was there already, or another is nearer
            if self._last.allows(leg):
                self._visit_here(leg)
                self._make_stop(stop, 0.0)
        elif self._is_staying:  # the robot has been taken away, or has lost itself
            self._drive(leg)
        else:
            away = self.monitor.distance(leg.site) if self.monitor.position else None
            if failure := self._pose_wait.failure(passed, self.doubt, away):
                self.failed(failure)

    def _make_stop(self, stop: Stop, passed: float) -> None:
        stop.tick(passed, self._last.stood_for)
        if stop.takes_time:
            self._last.seconds_since = 0.0
        if stop.is_over:
            self._finish("")
        elif stop.turns and not stop.is_working:
            self._drive(stop.turns.pop(0))

    def _finish(self, failure: str, interruption: str = "the robot did not face the site") -> None:
        if leg := self.leg:
            self._leave(interruption)
            self._begin(self._next)
            self._on_result(leg, failure)

    def _leave(self, reason: str) -> None:
        if self.leg and self.leg.visited and self._stop:
            self._stop.abandon(reason)

    def _begin(self, leg: Leg | None) -> None:
        self.goal, self.leg, self._next, self._stop = None, leg, None, None
        if leg is None:
            return
        leg.seconds_left = time_for(self.game, leg.site, self._last.site, self._leg_timeout)
        is_stay = self._last.is_stay(leg, self.now)
        if spot := self.monitor.spots[leg.site]:  # which a dock has not
            is_served = is_stay or (self._last.was_at(leg.site) and self._last.stood_for)
            others = [] if is_served else [site for site in spot if site != leg.site]
            self._stop = Stop(self.game, leg, others, self.work)
        if is_stay:
            self._is_staying = True
            self._stand()
        else:
            self._drive(leg)

    def _drive(self, goal: Leg) -> None:
        self.goal, self._is_staying, self._last.stood_for = goal, False, None

    def _stand(self) -> None:
        self.goal, self._pose_wait = None, PoseWait()

    def _visit_here(self, leg: Leg) -> None:
        self._visit(filter(self.monitor.covers, self.monitor.spots[leg.site]), self.now)

    def _visit(self, spot: Iterable[int], now: float) -> None:
        sites = list(spot)
        for leg in (self.leg, self._next):
            if leg and leg.site in sites and not leg.visited:
                leg.visited = True
                sites.remove(leg.site)
                sites.append(leg.site)  # last, since the planner moves on when it hears of it
                break
        self._last.site, self._last.seconds_since = sites[-1], 0.0
        for site in sites:
            self._on_visit(site, now)
