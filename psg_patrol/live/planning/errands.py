"""Trips that are not the strategy's: to an alarm, to a dock to wait on, or off a closed lane."""

from __future__ import annotations

from psg_patrol.game import Game
from psg_patrol.live.planning.docking import Docking
from psg_patrol.live.planning.planner import Planning

_ALARM_TRIES = 3


class Errands:
    """Each goes by way of a dock if the charge demands that.

    Attributes:
        ended: the names of the sites whose alarms have ended, with how. The reader empties it.
    """

    def __init__(self, game: Game, planning: Planning, docking: Docking) -> None:
        self._game, self._planning, self._docking = game, planning, docking
        self._availability = planning.availability
        self.ended: list[tuple[str, str]] = []
        for site, seconds in planning.robot.last_visits.items():
            self.visited(site, seconds)

    @property
    def is_for_alarm(self) -> bool:
        """Whether the open waypoint leads to an alarm."""
        return self._planning.errand is not None and self._planning.errand not in self._game.docks

    def goal(self, is_resting: bool, now: float) -> int | None:
        """Where the robot is needed, if not on its patrol."""
        docking, availability = self._docking, self._availability
        for alarm in list(availability.alarms):
            if docking.charge is None or docking.charge.can_ever_reach(alarm.site):
                return alarm.site
            self.end_alarm(alarm.site, "out of the battery's reach")
        if (dock := docking.found_on(now)) is not None:
            return dock
        if not is_resting:
            return None
        at_hand = [availability.park_at, self._planning.errand, self._planning.waypoint]
        if docking.stop and availability.park_at not in docking.usable:
            return docking.stop.dock
        if not docking.usable:
            return None
        return next((dock for dock in at_hand if dock in docking.usable), docking.nearest())

    def toward(self, goal: int, now: float) -> int | None:
        """The next waypoint toward ``goal``, unless the robot has it, or has to stay docked."""
        planning, stop, charge = self._planning, self._docking.stop, self._docking.charge
        under_way = planning.waypoint
        if (under_way is not None and planning.errand == goal) or (stop and stop.dock == goal):
            return None
        planning.drop()
        target = charge.stop_before(goal, stop, now) if charge else goal
        if stop and stop.dock == target:
            return None
        site = self._first_stop(target, under_way, now)
        planning.send(site, goal, now)
        is_docking_already = site == under_way and site in self._game.docks
        return None if is_docking_already else site

    def end(self) -> None:
        """Note that no errand is wanted. On edges, the robot finishes the lane that it is on."""
        if self._planning.errand is not None and not self._planning.plans.ways.keeps_to_edges:
            self._planning.drop()
        self._planning.errand = None

    def turn_back(self, now: float) -> int | None:
        """The site that the robot came from, if it was sent along a lane that is now closed."""
        planning, ways = self._planning, self._planning.plans.ways
        start, end = planning.position, planning.waypoint
        if start is None or end is None or not ways.is_barred(start, end):
            return None
        return (
            planning.send(start, planning.errand, now) if ways.can_turn_back(start, end) else None
        )

    def visited(self, site: int, seconds: float) -> None:
        """Note a visit, which may answer an alarm."""
        for alarm in self._availability.alarms:
            if alarm.site == site and (alarm.after is None or seconds > alarm.after):
                self.end_alarm(site, "answered")

    def visited_by_another(self, site: int, seconds: float) -> None:
        """Note a teammate's visit. It answers an alarm only if the robot stands back for it."""
        if site in self._availability.taken and self._planning.waypoint is None:
            self.visited(site, seconds)

    def missed(self) -> None:
        """Note that the open waypoint has failed."""
        planning, availability = self._planning, self._availability
        if planning.waypoint in self._game.docks:
            if planning.waypoint == availability.park_at:
                availability.park_at = None
            return
        for alarm in availability.alarms:
            if alarm.site == planning.errand:
                alarm.misses += 1
                if alarm.misses >= _ALARM_TRIES:
                    self.end_alarm(alarm.site, f"missed {alarm.misses} times")

    def end_alarm(self, site: int, how: str) -> None:
        """Take a site off the list of alarms."""
        alarms = self._availability.alarms
        self._availability.alarms = [alarm for alarm in alarms if alarm.site != site]
        self.ended.append((self._game.names[site], how))

    def _first_stop(self, target: int, under_way: int | None, now: float) -> int:
        """On edges, a robot that is between two sites has to make for one of them."""
        ways, robot, docks = self._planning.plans.ways, self._planning.robot, self._game.docks
        start = robot.position
        if start is None or under_way is None or under_way == start or not ways.keeps_to_edges:
            return ways.first_stop(
                start, target, self._availability.avoided | self._availability.taken
            )
        if under_way == target or not ways.can_turn_back(start, under_way):
            return under_way
        if start in docks or under_way in docks:  # neither may be passed
            return start if start == target or start not in docks else under_way
        driven = (now - (robot.arrived_at or 0.0)) / self._game.layout.slot
        return start if ways.is_quicker_back(start, under_way, driven, target) else under_way
