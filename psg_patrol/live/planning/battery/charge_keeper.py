"""What the charge allows: which trips the robot can make, and when it may leave a dock."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from psg_patrol.errors import listing
from psg_patrol.floor.battery import Battery
from psg_patrol.game.calibration import slowness
from psg_patrol.game.charging import Reach
from psg_patrol.live.planning.battery.chargers import Chargers
from psg_patrol.live.planning.battery.gauge import CHARGING, FULL, NEARLY_FULL, BatteryGauge
from psg_patrol.live.planning.delays import driven, task_seconds, task_seconds_to_dock
from psg_patrol.live.planning.planner import Planning
from psg_patrol.strategies.charging.patrol import ChargingPatrol

_NOTICEABLE = 0.02
_LARGEST_RESERVE = 0.95
_VISITS_BETWEEN_PACES = 15

_STEP = 0.002
"""Of a whole charge: what is put in beyond the least, and how often the level is looked at."""

_LAST_RESORT = 0.02
"""The level that must be left on a trip to another dock, when the nearest has failed."""


@dataclass
class Stop:
    """A stay on a dock. How long, and to what ``least`` level, is decided once it is asked.

    Attributes:
        wanted: a level to stay for besides, which may change meanwhile.
    """

    dock: int
    since: float
    seconds: float | None = None
    least: float = 0.0
    wanted: float = 0.0


class ChargeKeeper:
    """Tells the strategy of the battery, and does the same sums for the trips that are not its own.

    The rates are the learned ones, with a margin for a robot that is slower than the model, and for
    the tasks on the way to a dock. A ``stop`` is None while the robot is not docked.
    """

    def __init__(
        self, planning: Planning, given: Battery, gauge: BatteryGauge, chargers: Chargers
    ) -> None:
        self._planning, self._given, self.gauge, self.chargers = planning, given, gauge, chargers
        game = planning.plans.ways.game
        self._for_tasks = task_seconds_to_dock(game, game.docks)
        self._pace, self._visits = 1.0, 0
        self._reach = Reach(game, self._with_margins())

    @property
    def out_of_reach(self) -> set[int]:
        """The sites that not even a full charge would bring the robot back from."""
        return self._reach.out_of_reach

    def visited(self) -> None:
        """Note that there is a new visit to tell the pace by."""
        self._visits += 1
        if self._visits % _VISITS_BETWEEN_PACES == 0:
            game = self._reach.game
            self._pace = max(1.0, slowness(game, driven(game, self._planning.robot.recent)) or 1.0)

    def refresh(self, docks: Sequence[int]) -> None:
        """Take up the latest rates and lanes, with these docks to charge at."""
        game, old = self._planning.plans.ways.game, self._reach.battery
        has_other_ways = game is not self._reach.game or docks != self._reach.docks
        if has_other_ways:
            self._for_tasks = task_seconds_to_dock(game, docks)
        new = self._with_margins()
        ratios = new.runs / old.runs, new.charges / old.charges
        if has_other_ways or any(abs(ratio - 1) > _NOTICEABLE for ratio in ratios):
            self._reach = Reach(game, new, docks)

    def brief(self, charging: ChargingPatrol, stop: Stop | None, now: float) -> None:
        """Tell the strategy what it needs to choose the next site."""
        self._tell_level(charging, now)
        charging.leaves(int(self._reach.game.to_slots(now + self._held_for(stop, now))))

    def may_leave(self, charging: ChargingPatrol, stop: Stop, now: float) -> bool:
        """Whether the strategy's top-up is over. A blind gauge is put right by a full charge."""
        if stop.seconds is None:
            self._tell_level(charging, now)
            top_up = charging.top_up()
            stop.seconds = max(top_up.seconds, self._reach.game.layout.slot)
            if top_up.least > self.gauge.level(now):
                stop.least = min(top_up.least + _STEP, 1.0)
        least = 1.0 if self.gauge.is_blind(now) else max(stop.least, stop.wanted)
        return now - stop.since >= stop.seconds - 1e-6 and self.gauge.level(now) >= least

    def next_look(self, stop: Stop, now: float) -> float:
        """When a robot that is charging in order to leave may be ready to."""
        end = stop.since + (stop.seconds or 0.0)
        return end if end > now + 1e-6 else now + _STEP * self._reach.battery.charges

    def has_failed(self, stop: Stop, now: float) -> bool:
        """Whether to give up a stop, because the charge does not rise."""
        level = self.gauge.level(now)
        is_full = level >= NEARLY_FULL or self.gauge.status(now) == FULL
        dock = self._reach.game.names[stop.dock]
        return self.chargers.has_failed(dock, level, is_full and level >= stop.least, now)

    def stop_before(self, goal: int, stop: Stop | None, now: float) -> int:
        """``goal``, if a dock can be reached from it with the reserve; else a dock on the way."""
        reach, position = self._reach, self._planning.position
        level = self._level_to_go(stop, now)
        if reach.allows(level, self._slots_to(goal), goal):
            return goal
        if position is None:
            return self._planning.robot.nearest(reach.game, reach.docks)
        return reach.dock_on_the_way(position, level, goal)

    def can_ever_reach(self, site: int) -> bool:
        """Whether a full charge takes the robot from some dock to the site, and on to a dock."""
        reach = self._reach
        return reach.allows(reach.high, reach.game.travel.slots[reach.docks, site].min(), site)

    def could_get_to(self, dock: int, now: float) -> bool:
        """Whether the charge lasts to a dock if the reserve is used too."""
        slots = self._slots_to(dock) + self._reach.docking
        return self._level(now) - self._reach.drain * slots >= _LAST_RESORT

    def has_reserve_at(self, site: int, now: float) -> bool:
        """Whether the reserve would be left at a dock, were the robot at the site already."""
        return self.gauge.level(now) >= self._reach.needs[site] - _NOTICEABLE

    def faults(self, stop: Stop | None, now: float) -> list[str]:
        """What is wrong. The words stay the same for as long as that does."""
        game, faults = self._reach.game, [self.gauge.fault(now)]
        faults += [f"the charge does not rise at {dock}" for dock in sorted(self.chargers.failed)]
        if lost := [game.names[site] for site in sorted(self.out_of_reach)]:
            faults.append(f"a full charge is too little for {listing(lost)}")
        if self.gauge.is_known and not stop and self.gauge.status(now) != CHARGING:
            is_low = not self.has_reserve_at(self._planning.position or 0, now)
            if is_low and self._planning.availability.paused:
                faults.append("the battery is low, and a paused robot does not dock; resume it")
            elif self.gauge.level(now) < self._given.reserve - _NOTICEABLE:
                faults.append("the charge is below the reserve")
        return [fault for fault in faults if fault]

    def _with_margins(self) -> Battery:
        runs = max(1.0, self.gauge.fall.seconds / self._pace)
        reserve = min(self._given.reserve + self._for_tasks / runs, _LARGEST_RESERVE)
        charges = min(max(1.0, self.gauge.rise.seconds), 1e9)
        return replace(self._given, runs=min(runs, 1e9), charges=charges, reserve=reserve)

    def _tell_level(self, charging: ChargingPatrol, now: float) -> None:
        charging.use_battery(self._reach.battery)
        charging.read_level(self._level(now), int(self._reach.game.to_slots(now)))

    def _level(self, now: float) -> float:
        """Less the way back to the last visit's site, from which all trips are reckoned."""
        astray = self._planning.robot.slots_astray(self._reach.game)
        return max(0.0, self.gauge.level(now) - self._reach.drain * astray)

    def _level_to_go(self, stop: Stop | None, now: float) -> float:
        return self._level(now) - self._held_for(stop, now) / self._reach.battery.runs

    def _held_for(self, stop: Stop | None, now: float) -> float:
        """The most seconds until the robot sets off: for undocking, or for a dwell or a task."""
        game, robot = self._reach.game, self._planning.robot
        if stop:
            return self._given.docking / 2
        if robot.position is None or robot.arrived_at is None:
            return 0.0
        dwell = float(game.to_seconds(game.travel.dwells[robot.position]))
        whole = max(dwell, task_seconds(game, robot.position))
        return max(0.0, whole - max(0.0, now - robot.arrived_at))

    def _slots_to(self, site: int) -> float:
        slots, position = self._reach.game.travel.slots, self._planning.position
        if position == site:
            return 0.0
        return float(slots[:, site].max() if position is None else slots[position, site])
