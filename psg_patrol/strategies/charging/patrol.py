"""A patrol on a battery: it follows the charge, and sees to it that a dock stays within reach."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.battery import Battery
from psg_patrol.game import Chain
from psg_patrol.game.charging import SLACK, Reach
from psg_patrol.strategies.base import Strategy
from psg_patrol.strategies.charging.following import Following
from psg_patrol.strategies.charging.gauge import Gauge
from psg_patrol.strategies.charging.keeper import RoundKeeper
from psg_patrol.strategies.charging.round_search import reserve_round
from psg_patrol.strategies.charging.rounds import Round
from psg_patrol.values import Range, number


class TopUp(NamedTuple):
    """How far to charge at one stop.

    Attributes:
        level: the level at which to stop charging.
        seconds: how long that takes by the model, without docking.
        least: the level below which the robot cannot go on, however long that takes.
    """

    level: float
    seconds: float
    least: float


class ChargingPatrol(Following):
    """A strategy whose next site is at times a dock.

    It begins with a full battery and goes by the model, unless it is told better. After
    :meth:`visited` at a dock, ask for the :meth:`top_up`, and then for the next site. Block a dock
    with :meth:`avoid`. What it is told of the battery may change the next site.
    """

    def __init__(self, reach: Reach, algorithm: Strategy) -> None:
        super().__init__(reach.game, algorithm)
        self.reach = reach
        self._first_ratio = reach.drain / reach.gain
        self._gauge = Gauge()
        self._keeper: RoundKeeper | None = None
        self._asked_to_avoid: set[int] = set()
        self._top_up: TopUp | None = None
        self._leaves: int | None = None

    @abstractmethod
    def wanted_charge(self, level: float) -> float:
        """The slots that it would like to charge for at the first rates, from this level."""

    @property
    def charging(self) -> ChargingPatrol:
        """This strategy."""
        return self

    @property
    def battery(self) -> Battery:
        """The rates that it plans with."""
        return self.reach.battery

    @property
    def out_of_reach(self) -> set[int]:
        """The sites that it leaves out, since no open dock is near enough at these rates."""
        return self.reach.out_of_reach

    @property
    def makes_detours(self) -> bool:
        """It does, to the docks."""
        return True

    def use_battery(self, battery: Battery) -> None:
        """Plan with other rates, or another reserve, such as those learned from the robot."""
        if battery != self.battery:
            self._plan_with(Reach(self.game, battery, self.reach.docks))
            self.avoid(self._asked_to_avoid)

    def read_level(self, level: float, slot: int) -> None:
        """Report the true level, from 0 to 1, in ``slot``."""
        self._gauge.level, self._gauge.slot = number("the level", level, Range(0, 1)), slot

    def leaves(self, slot: int) -> None:
        """Report when the robot sets off from its position: undocked, or after a task or a wait."""
        self._leaves = slot
        if self.position in self.game.docks:
            self._gauge.charging_until = slot - self.reach.docking / 2

    def level(self, slot: int | None = None) -> float:
        """The level in ``slot``, or else the last that is known."""
        return self._gauge.level if slot is None else self._gauge.level_in(slot, self.reach)

    def affords(self, site: int) -> bool:
        """Whether the robot can go to ``site`` now, and from there to a dock with its reserve.

        At a dock, that is without any further charging.
        """
        slots = self.game.travel.slots
        if self.position is None:
            return self.reach.allows(self._gauge.level, slots[:, site].max(), site)
        if self.position in self.game.docks and self._leaves is None:
            level = self._gauge.level - self.reach.drain * self.reach.docking / 2
        else:
            level = self._departure(self.position)[1]
        return self.reach.allows(level, slots[self.position, site], site)

    def nearest_dock(self) -> int:
        """The nearest of the docks that are not blocked, or of all if all are."""
        if self.position is None:
            return self.reach.docks[0]
        return self.reach.nearest_dock(self.position)

    def top_up(self) -> TopUp:
        """How far to charge at the dock that was visited last. It is decided once for each stop."""
        if self.position is None or self.position not in self.game.docks:
            return TopUp(self._gauge.level, 0.0, 0.0)
        if self._top_up is None:
            self._top_up = self._decide_top_up(self.position)
        return self._top_up

    def stay(self) -> int:
        """At a dock, the slots of docking, charging and undocking."""
        if self.position is None or self.position < self._count:
            return 0
        self.top_up()
        return round(self._gauge.charging_until + self.reach.docking / 2) - self._now

    def keep_idle_limits(self) -> None:
        """As :meth:`Strategy.keep_idle_limits`, with the time at the docks counted."""
        self._keeper = RoundKeeper(reserve_round(self.game)) if self.game.has_idle_limits else None

    def open_target(self, position: int) -> int:
        """The next target. Another dock stands in for one that is blocked."""
        while (target := self.choose_target(position)) in self._avoided_sites:
            if not self._avoided_sites.issuperset(self.game.docks):
                return self.nearest_dock()
        return target

    def own_chain(self) -> Chain | None:
        """None, since the level has a say."""
        return None

    def avoid(self, sites: Iterable[int]) -> None:
        """As :meth:`Strategy.avoid`. With all docks blocked, a low battery still goes to one."""
        self._asked_to_avoid = set(sites)
        docks = [dock for dock in self.game.docks if dock not in self._asked_to_avoid]
        if (docks or self.game.docks) != self.reach.docks:
            self._plan_with(Reach(self.game, self.battery, docks))
        super().avoid(self._asked_to_avoid | self.reach.out_of_reach)

    def next_site(self) -> int:
        """The site or the dock to drive to."""
        position, avoided = self.position, self._avoided_sites
        if position is None:
            if self._is_halted or not (self._gauge.level == 1 or self.affords(super().next_site())):
                return self.nearest_dock()
            return super().next_site()
        delay, level = self._departure(position)
        wanted = self._wanted_trip(position)
        trip = self.reach.affordable(position, wanted, level)
        if self._keeper and not self._is_halted:
            if self._keeper.is_following and trip[-1] != wanted[-1]:
                trip = wanted  # the round is sure to get there, and a way by other docks is not
            trip = self._keeper.next_trip(position, trip, self._idle_after(delay), level, avoided)
            trip = self.reach.affordable(position, trip, level)
        return next((site for site in trip if site not in avoided), trip[-1])

    def visited(self, site: int, slot: int) -> None:
        """As :meth:`Strategy.visited`."""
        if self.position is None:
            self._gauge.slot = slot
        self._gauge.move_to(slot, self.reach)
        super().visited(site, slot)
        self._top_up = self._leaves = None
        if site >= self._count:
            self._gauge.charging_from = slot + self.reach.docking / 2
            if self._target in self.game.docks:  # one dock is as good as another
                self._target = None

    def missed(self, site: int) -> None:
        """As :meth:`Strategy.missed`."""
        super().missed(site)
        if self._keeper:
            self._keeper.missed()

    def take_over(self, other: Strategy) -> None:
        """As :meth:`Strategy.take_over`, with the level, the rates and any top-up under way."""
        super().take_over(other)
        if before := other.charging:
            self.use_battery(before.battery)
            self._gauge, self._leaves = replace(before._gauge), before._leaves
            self._top_up = before._top_up

    def _plan_with(self, reach: Reach) -> None:
        """The reserve round stays, as far as it can: a new search would keep the robot waiting."""
        self.reach = reach
        if self._keeper:
            first = reserve_round(self.game)
            self._keeper = RoundKeeper(Round(reach, first.stops, first.evenly))

    def _departure(self, position: int) -> tuple[int, float]:
        """The slots spent at ``position`` beyond its dwell, and the level but for that dwell."""
        if self._leaves is None:
            stay = self.stay()
            return stay, self._gauge.level_in(self._now + stay, self.reach)
        dwell = self.game.travel.dwells.item(position)
        level = self._gauge.level_in(self._leaves, self.reach) + self.reach.drain * dwell
        return max(0, self._leaves - self._now - dwell), level

    def _idle_after(self, delay: float) -> Floats:
        since = self.since_visit() + float(delay)
        since[list(self._avoided_sites)] = -np.inf
        return since

    @property
    def _is_halted(self) -> bool:
        return bool(self._avoided_sites) and self._avoided_sites.issuperset(self.game.destinations)

    def _wanted_trip(self, position: int) -> list[int]:
        if self._is_halted:
            return [position]
        if self._target is None or self._target in self._avoided_sites:
            self._target = self.open_target(position)
        return self._trip(position, self._target)

    def _decide_top_up(self, dock: int) -> TopUp:
        reach, gauge = self.reach, self._gauge
        start = max(gauge.charging_from, gauge.slot)
        level, undocking = gauge.level_in(start, reach), reach.drain * reach.docking / 2

        def slots_to(wanted: float) -> int:
            return max(0, math.ceil((min(1.0, wanted) - level - SLACK / 2) / reach.gain))

        trip = reach.affordable(dock, self._wanted_trip(dock), reach.high)
        fewest = slots_to(reach.level_for(dock, trip) + undocking)
        ratio = reach.drain / reach.gain / self._first_ratio
        slots = max(fewest, min(slots_to(1), round(ratio * self.wanted_charge(level))))
        if self._keeper and not self._is_halted:
            since = self._idle_after(start + reach.docking / 2 - self._now)
            allowed = self._keeper.allowed_charge(dock, slots, since, level - undocking)
            slots, fewest = allowed or (slots, fewest)
        if self._leaves is None:
            gauge.charging_until = start + slots
        wanted, least = (min(1.0, level + reach.gain * count) for count in (slots, fewest))
        return TopUp(wanted, slots * self.game.layout.slot, least)
