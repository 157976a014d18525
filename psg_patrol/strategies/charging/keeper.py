"""Keeps ``max_idle`` on a battery, by holding a fixed round with its top-ups in reserve.

A trip or a top-up is allowed only if the robot can afterwards still join the round, both in time
and with enough charge. Otherwise it joins now, and follows the round until the trip is allowed.
"""

from __future__ import annotations

import itertools

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game.charging import SLACK
from psg_patrol.strategies.charging.rounds import Round


class RoundKeeper:
    """Decides, leg by leg, whether the robot goes its own way or along the ``reserve`` round.

    Its methods take ``since``, the slots since each site's visit, and the ``level``, both as of
    the moment from which the next trip's slots count.
    """

    def __init__(self, reserve: Round) -> None:
        self.reserve, self._reach, game = reserve, reserve.reach, reserve.reach.game
        self._travel, self._docks = game.travel, game.docks
        places = np.flatnonzero(np.isin(reserve.walk, game.destinations + game.docks))
        self._sites, self._needs = reserve.walk[places], np.array(reserve.needs)[places] - SLACK
        self._limited = np.intersect1d(np.flatnonzero(np.isfinite(game.idle_limits)), self._sites)
        self._deadlines = (game.idle_limits + game.travel.dwells)[self._limited]
        self._cursor: int | None = None
        times, period = (reserve.steps.cumsum() - reserve.steps)[places], reserve.steps.sum()
        # Entry [place, k]: from arriving at that place on the round to reaching limited site k.
        self._until = np.zeros((len(places), len(self._limited)))
        for k, site in enumerate(self._limited):
            self._until[:, k] = ((times[self._sites == site, None] - times) % period).min(axis=0)

    @property
    def is_following(self) -> bool:
        """Whether the robot is on the round, or on its way to it."""
        return self._cursor is not None

    def next_trip(
        self, position: int, trip: list[int], since: Floats, level: float, avoided: set[int]
    ) -> list[int]:
        """``trip`` if there is time and charge for all of it, and else the way to the round."""
        since = since[self._limited]
        if self._allows(position, trip, since, level):
            self._cursor = None
            return trip
        way, spare, lack = self._ways_in(position, since, level)
        self._pass_over(position, avoided)
        if self._cursor is None or lack[self._cursor] > 0:
            if lack.min() > 0:
                is_docked = position in self._docks
                dock = self._reach.nearest_dock(position)
                return trip if is_docked else self._travel.route(position, dock)
            self._cursor = int(np.lexsort((way, -spare.clip(max=0), lack > 0))[0])
            self._pass_over(position, avoided)
        return self._travel.route(position, int(self._sites[self._cursor]))

    def allowed_charge(
        self, dock: int, wanted: int, since: Floats, level: float
    ) -> tuple[int, int] | None:
        """The allowed slots of charging that are nearest to ``wanted``, and the fewest.

        ``since`` and ``level`` are for a stop with no charging. If the robot is late, the charge
        comes first. None if no charge is enough to join the round from here.
        """
        fewest, most = self._charges(dock, since[self._limited], level)
        if self._cursor is not None and self._sites[self._cursor] == dock:
            self._advance()
        if self._cursor is None or fewest[self._cursor] > most[self._cursor]:
            self._cursor = None
        if np.isinf(fewest.min()):
            return None
        nearest = np.maximum(fewest, np.minimum(most, wanted))
        best = int(np.lexsort((abs(nearest - wanted), (fewest - most).clip(0)))[0])
        place = best if self._cursor is None else self._cursor
        return int(nearest[place]), int(fewest[place])

    def missed(self) -> None:
        """Pass over the place on the round that the robot was making for."""
        self._advance()

    def _advance(self) -> None:
        if self._cursor is not None:
            self._cursor = (self._cursor + 1) % len(self._sites)

    def _pass_over(self, position: int, avoided: set[int]) -> None:
        for _ in self._sites if self._cursor is not None else ():
            site = int(self._sites[self._cursor])
            if site != position and site not in avoided:
                break
            self._advance()

    def _allows(self, position: int, trip: list[int], since: Floats, level: float) -> bool:
        for start, end in itertools.pairwise([position, *trip]):
            slots = self._travel.leg_slots(start, end)
            since, level = since + slots, level - self._reach.drain * slots
            if (since > self._deadlines).any():
                return False
            since[self._limited == end] = 0
        end, docking = trip[-1], self._reach.docking
        if end not in self._docks:
            _, spare, lack = self._ways_in(end, since, level)
            return bool(((spare >= 0) & (lack <= 0)).any())
        fewest, most = self._charges(end, since + docking, level - self._reach.drain * docking)
        return end != position and bool((fewest.clip(1) <= most).any())

    def _ways_in(self, position: int, since: Floats, level: float) -> tuple[Floats, Floats, Floats]:
        """For each place: the slots to get there, those then to spare, and the charge lacking."""
        way = self._travel.slots[position, self._sites].astype(float)
        way[self._sites == position] = np.inf if position in self._docks else 0
        spare = (self._deadlines - since - self._until).min(axis=1, initial=1e18) - way
        return way, spare, self._needs + self._reach.drain * way - level

    def _charges(self, dock: int, since: Floats, level: float) -> tuple[Floats, Floats]:
        """For each place, the fewest and the most slots of charging that let the robot join it."""
        _, spare, lack = self._ways_in(dock, since, level)
        fewest = np.ceil((lack + SLACK / 2) / self._reach.gain).clip(0)
        fewest[level + lack > self._reach.high] = np.inf
        return fewest, spare
