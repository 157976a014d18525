"""What a battery allows: the charge that each place needs, and the way to it from dock to dock."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError, listing
from psg_patrol.floor.battery import Battery
from psg_patrol.floor.travel_times import whole_slots
from psg_patrol.game.game import Game

SLACK = 1e-11
"""Levels that differ by less are the same."""


class Reach:
    """A battery in a game's slots, with some of its ``docks`` to charge at.

    Attributes:
        drain, gain: what the level loses in a slot, and gains in a slot of charging.
        docking: the slots to dock and to undock, together.
        low: the least level with which to arrive at a dock.
        high: the most with which to leave one.
        ways: [site, k]: the slots from arriving at the site to arriving at the k-th of ``docks``.
        needs: the least level with which to arrive at each site.
        out_of_reach: the destinations that no full charge takes the robot to and back from.
    """

    def __init__(self, game: Game, battery: Battery, docks: Sequence[int] | None = None) -> None:
        self.game, self.battery, self.docks = game, battery, list(docks or game.docks)
        slot, slots = game.layout.slot, game.travel.slots
        self.drain, self.gain = slot / battery.runs, slot / battery.charges
        self.docking = int(whole_slots(battery.docking, slot))
        self.low = battery.reserve + self.drain * self.docking / 2
        self.high = 1 - self.drain * self.docking / 2
        self.ways: Floats = slots[:, self.docks].astype(float)
        self.ways[self.docks, range(len(self.docks))] = 0
        self.needs: list[float] = (self.low + self.drain * self.ways.min(axis=1)).tolist()

        fits = self.low + self.drain * self.ways[self.docks] <= self.high + SLACK
        self._hops = np.where(fits, self.ways[self.docks] + self.docking, np.inf)
        np.fill_diagonal(self._hops, 0)
        for via in range(len(self.docks)):
            self._hops = np.minimum(self._hops, self._hops[:, via, None] + self._hops[via])
        fits = np.array(self.needs) + self.drain * slots[self.docks] <= self.high + SLACK
        last = np.where(fits, slots[self.docks], np.inf)
        self._onward = np.array([(hops[:, None] + last).min(axis=0) for hops in self._hops])
        lost = np.isinf(self._onward).all(axis=0)
        self.out_of_reach = {site for site in game.destinations if lost[site]}

    def allows(self, level: float, slots: float, end: int) -> bool:
        """Whether a trip of so many slots leaves enough to go on from its ``end`` to a dock."""
        return level - self.drain * slots >= self.needs[end] - SLACK

    def level_for(self, position: int, trip: list[int]) -> float:
        """The least level for a trip, leg by leg, and for going on from its end to a dock."""
        slots = sum(map(self.game.travel.leg_slots, [position, *trip], trip))
        return self.needs[trip[-1]] + self.drain * slots

    def affordable(self, position: int, trip: list[int], level: float) -> list[int]:
        """``trip``; or the quickest way to its end; or else the way to a dock."""
        target, travel = trip[-1], self.game.travel
        if level >= self.level_for(position, trip) - SLACK:
            return trip
        if self.allows(level, travel.slots.item(position, target), target):
            return travel.route(position, target)
        return travel.route(position, self.dock_on_the_way(position, level, target))

    def nearest_dock(self, position: int) -> int:
        """The dock that is reached soonest."""
        return self.docks[int(self.ways[position].argmin())]

    def dock_on_the_way(self, position: int, level: float, target: int) -> int:
        """The dock within reach by which ``target`` is reached soonest; or else the nearest.

        From a dock it is another one, if any helps.
        """
        totals = self._by_each_dock(position, level, target)
        if position in self.docks:
            here = self.docks.index(position)
            totals[totals + self.docking > totals[here]] = np.inf
            totals[here] = np.inf
        if np.isinf(totals.min()):
            return self.nearest_dock(position)
        return self.docks[int(totals.argmin())]

    def leads_to(self, position: int, level: float, target: int) -> bool:
        """Whether the robot can get to ``target`` and on to a dock, if it charges on the way."""
        if self.allows(level, self.game.travel.slots[position, target], target):
            return True
        return bool(np.isfinite(self._by_each_dock(position, level, target)).any())

    def _by_each_dock(self, position: int, level: float, target: int) -> Floats:
        ways = self.ways[position]
        usable = level - self.drain * ways >= self.low - SLACK
        return np.where(usable, ways + self._onward[:, target], np.inf)

    def require_enough(self) -> None:
        """Refuse a battery that is too small for some site, or to get from dock to dock."""
        game, battery = self.game, self.battery
        usable = f"the battery runs {battery.seconds_to_reserve(1):g} s above its reserve"
        if self.out_of_reach:
            sites = sorted(self.out_of_reach)
            trips = game.travel.slots[self.docks].min(axis=0) + self.ways.min(axis=1)
            longest = float(game.to_seconds(trips[sites].max() + self.docking))
            names = listing(repr(game.names[site]) for site in sites)
            raise PatrolError(
                f"{usable}, and a trip from a dock to {names} and back takes up to {longest:g} s "
                "with docking; add a dock nearer by, or check runs and reserve"
            )
        for start, end in np.argwhere(np.isinf(self._hops)).tolist():
            raise PatrolError(
                f"{usable}, which is too little to get from '{game.names[self.docks[start]]}' to "
                f"'{game.names[self.docks[end]]}'; add a dock between them, or remove one"
            )
