"""What the robot does next: stand, answer an alarm, wait on a dock, or patrol."""

from __future__ import annotations

from collections.abc import Sequence

from psg_patrol.game import Game
from psg_patrol.live.planning.battery.gauge import Reading, Use
from psg_patrol.live.planning.docking import Docking
from psg_patrol.live.planning.duty import Duty
from psg_patrol.live.planning.errands import Errands
from psg_patrol.live.planning.planner import Planning
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.live.planning.state_file import Choices
from psg_patrol.live.planning.teamwork import Teamwork
from psg_patrol.live.team.member import Member
from psg_patrol.options.planning import PlannerOptions

_LONGEST_SLEEP = 600.0
"""Simulated seconds that a robot with nothing to do is left to itself."""


class Shift:
    """A pause comes first, then the reserve, alarms, parking and the hours, and last the patrol.

    Args:
        logged: the sites and times of the visits before a restart.
        before: the shift that this one goes on from, with a reloaded game.
        member: the robot's side of its team, if it has one.
    """

    def __init__(
        self,
        game: Game,
        options: PlannerOptions,
        client: TourClient,
        now: float,
        logged: Sequence[tuple[int, float]] = (),
        choices: Choices | None = None,
        before: Shift | None = None,
        member: Member | None = None,
    ) -> None:
        self.game, self.client = game, client
        self.duty = Duty(game.layout, options.start_time, now)
        former = before.planning.settings if before else None
        start = former.solution if former else None
        watch, docking = self.duty.planned, before.docking if before else None
        self.planning: Planning = Planning(
            game, options, client, logged, choices, watch, start, member
        )
        self.docking: Docking = Docking(game, self.planning, options, docking)
        self.errands = Errands(game, self.planning, self.docking)
        self.team = Teamwork(member, self.planning, self.docking) if member else None
        self._had_reserve = False

    @property
    def is_resting(self) -> bool:
        """Whether the robot has no patrol to do: it is parked or off duty, or no site is left."""
        if self.planning.availability.parked or not self.duty.watch.on_duty:
            return True
        sites, charge = self.planning.plans.open_destinations(), self.docking.charge
        return not (sites - charge.out_of_reach if charge else sites)

    @property
    def must_stand(self) -> bool:
        """Whether the robot is to stop where it is."""
        availability = self.planning.availability
        if availability.paused:
            return True
        return not (self.game.docks or availability.alarms) and self.is_resting

    @property
    def must_give_way(self) -> bool:
        """Whether the robot has to wait for another, and is still driving to an old waypoint."""
        return bool(self.team and self.team.waits_for is not None and self.planning.robot.strayed)

    @property
    def is_ready_for_next_period(self) -> bool:
        """Whether the strategy for the next hours on duty has been prepared."""
        preparation = self.planning.preparation
        if self.duty.watch.on_duty and self.duty.upcoming:
            return self.planning.plans.is_ready_for(self.duty.upcoming)
        return preparation.asked is None

    def tick(self) -> bool:
        """Do the work that no message brings about; say whether a new strategy was taken up."""
        switched = self.planning.tick()
        if self.duty.upcoming:
            self.planning.plans.expect(self.duty.upcoming)
        return switched

    def follow(self, now: float) -> None:
        """Bring the hours, the team and the docks up to date."""
        self.duty.follow(now)
        self.planning.availability.watch = self.duty.planned
        if self.team:
            self.team.follow(now)
        if self.game.docks:
            self.docking.follow(now)

    def new_waypoint(self, now: float) -> int | None:
        """Where to send the robot, if that has changed."""
        self.follow(now)
        site, charge = None, self.docking.charge
        if self.must_stand:
            self.planning.drop()
        elif not self.docking.is_waiting(now):
            site = self._decide(now)
        if self.team:
            site = self.team.allowed(site)
        if site is not None:
            self.docking.sent()
            self._had_reserve = bool(charge and charge.has_reserve_at(site, now))
        if charge and not self.docking.stop:
            is_driving = self.planning.waypoint is not None
            charge.gauge.set_use(Use.DRIVING if is_driving else Use.STANDING, now)
        return site

    def wake_at(self, now: float) -> float | None:
        """When there is next something to decide, if the robot is to stand until then."""
        stop, charge = self.docking.stop, self.docking.charge
        availability = self.planning.availability
        if self.planning.waypoint is not None:
            return None
        if not (stop or (self.must_stand and self.is_resting and not availability.paused)):
            return None
        until = min(now + _LONGEST_SLEEP, self.duty.until + 1e-3)
        if stop and not availability.paused and (availability.alarms or not self.is_resting):
            if charge is None or not (availability.alarms or self.planning.plans.usable_strategy()):
                return None
            return min(until, charge.next_look(stop, now))
        has_reason = stop or availability.parked or self.duty.has_hours
        return until if has_reason else None

    def read(self, reading: Reading, now: float) -> None:
        """Take in the state of the battery."""
        if self.docking.charge:
            self.docking.charge.gauge.read(reading, now)

    def visited(self, site: int, seconds: float, now: float) -> None:
        """Note a visit that has the stamp ``seconds``."""
        was_sent = site == self.planning.waypoint
        self.planning.visited(site, seconds)
        self.docking.visited(site, was_sent, now)
        self.errands.visited(site, seconds)

    def visited_by_another(self, site: int, seconds: float) -> None:
        """Note a teammate's visit, which ends the site's idle time, and may answer an alarm."""
        if strategy := self.planning.plans.strategy:
            strategy.visited_by_another(site, int(self.game.to_slots(seconds)))
        self.errands.visited_by_another(site, seconds)

    def missed(self, site_to_blame: bool = True) -> None:
        """Note that the waypoint was not reached."""
        self.errands.missed()
        self.planning.missed(site_to_blame)

    def forget_times(self) -> None:
        """Drop the times of earlier visits, because the clock went back."""
        self.planning.robot.forget_times()
        for alarm in self.planning.availability.alarms:
            alarm.after = None

    def _decide(self, now: float) -> int | None:
        planning, docking, charge = self.planning, self.docking, self.docking.charge
        if (back := self.errands.turn_back(now)) is not None:
            return back
        site = planning.waypoint
        is_held_up = charge and site is not None and not charge.has_reserve_at(site, now)
        if is_held_up and self._had_reserve and site not in self.game.docks:
            planning.drop()
        if (goal := self.errands.goal(self.is_resting, now)) is not None:
            return self.errands.toward(goal, now)
        self.errands.end()
        if self.is_resting:  # with the last alarm given up, and no dock
            return None
        if charge and (planning.waypoint is None or planning.is_void()):
            strategy = planning.plans.usable_strategy()
            if strategy is None or strategy.charging is None:
                return None
            strategy.avoid(planning.availability.avoided | docking.shunned)
            if docking.stop and not charge.may_leave(strategy.charging, docking.stop, now):
                return None
            planning.drop()
            charge.brief(strategy.charging, docking.stop, now)
        return planning.new_waypoint(now, docking.shunned)
