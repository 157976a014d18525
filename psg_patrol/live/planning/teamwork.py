"""What a team changes in a shift: whose sites are whose, and who may go where and charge."""

from __future__ import annotations

import math
from collections.abc import Iterable

from psg_patrol.errors import listing
from psg_patrol.live.planning.docking import Docking
from psg_patrol.live.planning.planner import Planning
from psg_patrol.live.team.member import Member
from psg_patrol.live.team.peers import AWAY, CHARGING, PATROLLING, Beat

_FULLER_BY = 0.05
"""A robot cuts its charging short only for one that has this much less."""

_ENOUGH = 0.7
"""The level to charge to at the least, which makes up for the top-ups that gave way to others."""


class Teamwork:
    """A robot that is away goes on planning for the share that it will have when it is back.

    Attributes:
        waits_for: where the robot is to go, once another has left it free.
    """

    def __init__(self, member: Member, planning: Planning, docking: Docking) -> None:
        self.member, self._planning, self._docking = member, planning, docking
        self._game, self._claims = member.game, member.claims
        self._unable = member.out_of_reach
        self._chose_freely = False
        self.waits_for: int | None = None

    @property
    def problems(self) -> list[str]:
        """Who is missing, and whether the robot is kept from charging."""
        problems = []
        if silent := self.member.peers.silent():
            problems.append(f"no heartbeat from {listing(silent)}")
        if self.waits_for is not None and self.waits_for in self._game.docks:
            problems.append(f"waiting for {self._game.names[self.waits_for]}, which is taken")
        return problems

    def follow(self, now: float) -> None:
        """Take up what the others say."""
        availability, docking = self._planning.availability, self._docking
        alive = self.member.peers.alive()
        too_far = docking.charge.out_of_reach if docking.charge else ()
        self._unable = self.member.out_of_reach.union(availability.closed, too_far)
        self._claims.follow(alive, self._unable)
        availability.others = self._claims.others
        heard = {name: beat for name, beat in alive.items() if beat}
        availability.taken = self._places(heard.values())
        states = {beat.state if beat else PATROLLING for beat in alive.values()}
        docking.is_last_on_patrol = CHARGING in states and PATROLLING not in states
        self._give_way([beat for name, beat in heard.items() if name < self.member.name])
        self._time_stop(heard.values(), now)

    def allowed(self, site: int | None) -> int | None:
        """A new waypoint, unless another robot has that place."""
        self.waits_for = site if site in self._planning.availability.taken else None
        if self.waits_for is not None:
            self._planning.take_back()
            self._docking.is_urgent = site in self._game.docks
            return None
        if site is not None:
            self._chose_freely = site in self._game.docks and not self._docking.is_last_on_patrol
        return site

    def beat(self, is_on_duty: bool, now: float) -> Beat:
        """What to tell the others."""
        planning, stop, names = self._planning, self._docking.stop, self._game.names
        state, place = self._state(is_on_duty, now), stop.dock if stop else planning.waypoint
        if planning.is_stuck(now) and place not in self._game.docks:
            place = None  # it may never get there, and the site needs a visit

        def named(sites: Iterable[int]) -> tuple[str, ...]:
            return tuple(names[site] for site in sorted(sites))

        level = self._level(now)
        return Beat(
            state,
            named(self._claims.share) if state == PATROLLING else (),
            named(self._claims.extra) if state == PATROLLING else (),
            named(self._unable),
            "" if place is None else names[place],
            "" if self.waits_for is None else names[self.waits_for],
            math.nan if math.isnan(level) else round(level, 2),
        )

    def _state(self, is_on_duty: bool, now: float) -> str:
        planning, availability = self._planning, self._planning.availability
        wanted = (self._claims.share | self._claims.extra) - availability.watch.closed
        is_stuck = planning.is_stuck(now) or (wanted and wanted <= availability.blocked)
        if availability.paused or availability.parked or is_stuck:
            return AWAY
        bound_for = {planning.waypoint, planning.errand, self.waits_for}
        is_docking = self._docking.stop or not bound_for.isdisjoint(self._game.docks)
        return CHARGING if is_docking and is_on_duty else PATROLLING

    def _places(self, beats: Iterable[Beat]) -> frozenset[int]:
        places = self._claims.numbers(beat.place for beat in beats)
        return places.union(*(self._game.travel.spots[site] for site in places))

    def _give_way(self, seniors: list[Beat]) -> None:
        """If two have chosen at the same moment, the later by name thinks again."""
        planning, docking = self._planning, self._docking
        if planning.waypoint in self._places(seniors):
            planning.drop()
        is_optional = self._chose_freely and planning.errand is None and docking.is_last_on_patrol
        if is_optional and any(beat.state == CHARGING for beat in seniors):
            self._chose_freely = False
            planning.drop()

    def _time_stop(self, beats: Iterable[Beat], now: float) -> None:
        """Charge enough, unless an emptier robot waits for the dock, or nobody is on patrol."""
        stop, level = self._docking.stop, self._level(now)
        if stop is None:
            return
        stop.wanted = _ENOUGH
        for beat in beats:
            is_needed = self._docking.is_last_on_patrol and beat.state == CHARGING
            is_awaited = stop.dock in self._claims.numbers([beat.waits_for])
            if (is_needed or is_awaited) and level > beat.charge + _FULLER_BY:
                stop.wanted = 0.0
                stop.seconds = stop.seconds and min(stop.seconds, now - stop.since)

    def _level(self, now: float) -> float:
        charge = self._docking.charge
        return charge.gauge.level(now) if charge and charge.gauge.is_known else math.nan
