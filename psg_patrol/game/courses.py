"""Each robot's own course through a trace, in which a team's visits are mixed."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from psg_patrol.arrays import Flags, Ints
from psg_patrol.game.game import Game
from psg_patrol.game.shifts import Break, own_legs
from psg_patrol.game.trace import Trace

NOWHERE = -1


class Courses:
    """Which visit follows which. Nothing follows a robot's last visit before a break of its own.

    Attributes:
        robots: the number of the robot that made each visit.
        count: how many numbers there are.
    """

    def __init__(
        self, game: Game, trace: Trace, breaks: list[Break], break_after: float | None
    ) -> None:
        self._game, self._trace, self._breaks, self._break_after = game, trace, breaks, break_after
        self.is_team = trace.is_of_a_team
        alone = np.broadcast_to(0, trace.sites.shape)
        self.robots: Ints = trace.robots if self.is_team and trace.robots is not None else alone
        self.count = int(self.robots.max()) + 1

    @cached_property
    def following(self) -> Ints:
        """For each visit, the position of the one that ends the leg from it, or ``NOWHERE``."""
        following = np.full(len(self._trace), NOWHERE)
        if not self.is_team:
            following[:-1] = np.arange(1, len(following))
            following[[gap.visit - 1 for gap in self._breaks]] = NOWHERE
            return following
        for own in self._trace.by_robot():
            is_leg = own_legs(self._game, self._trace, own, self._break_after)
            following[own[:-1][is_leg]] = own[1:][is_leg]
        return following

    def sites_at(self, age: int) -> Ints:
        """Where each visit's robot was so many visits before, or ``NOWHERE``. -1 is the next."""
        sites = self._trace.sites
        if age < 0 and self.is_team:
            return np.where(self.following == NOWHERE, NOWHERE, sites[self.following])
        found = np.full(len(sites), NOWHERE)
        if age < 0:
            found[:-1] = sites[1:]
        elif self.is_team:
            for own in self._trace.by_robot():
                found[own[age:]] = sites[own[: max(0, len(own) - age)]]
        else:
            found[age:] = sites[: max(0, len(sites) - age)]
        return found

    @cached_property
    def legs(self) -> Ints:
        """For each visit, ``start * game.size + end`` of the leg from it, or ``NOWHERE``."""
        sites, following = self._trace.sites, self.following
        return np.where(following == NOWHERE, NOWHERE, sites * self._game.size + sites[following])

    def legs_of(self, robot: int) -> Ints:
        """At the time of each visit, which of ``legs`` that robot is on."""
        positions, times = np.arange(len(self._trace)), self._trace.times
        latest = np.maximum.accumulate(np.where(self.robots == robot, positions, NOWHERE))
        last_of_a_time = np.flatnonzero(np.append(np.diff(times) != 0, True))
        latest = latest[last_of_a_time[np.searchsorted(last_of_a_time, positions)]]
        return np.where(latest == NOWHERE, NOWHERE, self.legs[latest])

    @cached_property
    def guards(self) -> Flags:
        """[site, robot]: whether the robot ever comes to the site."""
        guards = np.zeros((self._game.size, self.count), dtype=bool)
        guards[self._trace.sites, self.robots] = True
        return guards

    def lone_guard(self, site: int) -> int | None:
        """The one robot that comes to the site; None if several do, or none."""
        (guards,) = np.nonzero(self.guards[site])
        return int(guards[0]) if len(guards) == 1 else None
