"""Short top-ups at random, between the targets of any algorithm."""

from __future__ import annotations

import math
from typing import NamedTuple

from psg_patrol.game.charging import Reach
from psg_patrol.strategies.base import Strategy
from psg_patrol.strategies.charging.patrol import ChargingPatrol


class Habit(NamedTuple):
    """How a robot tops up.

    Attributes:
        charge: the mean slots of charging at a stop.
        detour: each so many slots of detour divide the odds of a stop by e.
        lure: the odds are ``exp(lure)`` times as high if the most valuable site comes just before
            the stop or just after it, as if a worthless one does.
    """

    charge: float
    detour: float
    lure: float = 0.0


def usual_habit(reach: Reach) -> Habit:
    """A fair habit that needs no tuning: about one top-up in a loop."""
    loop = reach.game.loop_slots
    return Habit((loop + reach.docking) * reach.drain / reach.gain, max(1.0, loop / 60))


class RandomTopUps(ChargingPatrol):
    """Before each target, it may stop at a dock: the likelier, the lower the level.

    So the stops come as often as the battery needs, whatever the algorithm and the true rates.
    """

    def __init__(self, reach: Reach, algorithm: Strategy, habit: Habit) -> None:
        super().__init__(reach, algorithm)
        self.randomness.is_present = True
        self._habit, weights = habit, self.game.weights
        self._lures: list[float] = (habit.lure * (weights / weights.max() - 1)).tolist()
        self._put_off: int | None = None

    def choose_target(self, position: int) -> int:
        """The algorithm's next target, or a dock on the way to it."""
        target, self._put_off = self._put_off, None
        if target is not None and target not in self._avoided_sites:
            return target
        target = super().choose_target(position)
        if position >= self._count or self._avoided_sites.issuperset(self.game.docks):
            return target
        reach, slots = self.reach, self.game.travel.slots
        way, dock = min((slots.item(position, d) + slots.item(d, target), d) for d in reach.docks)
        chance = self._chance_of_a_stop(position, target, way - slots.item(position, target))
        stops = self.rng.random() < chance
        if self.randomness.is_counted:
            self.randomness.bits -= math.log2(chance if stops else 1 - chance)
        if not stops:
            return target
        self._put_off = target
        return dock

    def wanted_charge(self, level: float) -> float:
        """From half the habit's charge to one and a half times it."""
        return self._habit.charge * (0.5 + self.rng.random())

    def _chance_of_a_stop(self, position: int, target: int, detour: int) -> float:
        """It is a half, at best, once there is room for two top-ups."""
        reach = self.reach
        top_up = min(reach.gain * self._habit.charge, (reach.high - reach.low) / 8)
        room = (reach.high - self.level()) / top_up
        lure = self._lures[position] + self._lures[target]
        log_odds = 2 * (room - 2) - detour / self._habit.detour + lure
        return (1 + math.tanh(log_odds / 2)) / 2
