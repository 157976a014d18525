"""Which docks to use, and the robot's stop at one."""

from __future__ import annotations

from psg_patrol.game import Game
from psg_patrol.live.planning.battery.charge_keeper import ChargeKeeper, Stop
from psg_patrol.live.planning.battery.chargers import Chargers
from psg_patrol.live.planning.battery.gauge import CHARGING, DISCHARGING, BatteryGauge, Use
from psg_patrol.live.planning.planner import Planning
from psg_patrol.options.planning import PlannerOptions

_PATIENCE, _LEAST_PATIENCE = 0.1, 10.0
"""Unless it is given, a charger has a tenth of a whole charge's time to show a rise."""


class Docking:
    """A dock that is closed, blocked, taken or not charging is passed over, if another is in range.

    Args:
        before: its forerunner, if the sites were reloaded.

    Attributes:
        stop: the stay on a dock, while the robot is docked.
        charge: None without a battery.
        usable: the docks to choose from.
        shunned: the docks that the strategy is not to choose. If that is all of them, it does so
            only when the charge demands it.
        is_last_on_patrol: whether the rest of its team is away, some of it to charge.
        is_urgent: whether the charge has demanded a dock that another robot had.
    """

    def __init__(
        self, game: Game, planning: Planning, options: PlannerOptions, before: Docking | None = None
    ) -> None:
        self._game, self._planning = game, planning
        self.stop: Stop | None = None
        self.usable, self.shunned = list(game.docks), set[int]()
        self.charge: ChargeKeeper | None = None
        self.is_last_on_patrol = self.is_urgent = False
        self._may_be_docked = True
        self._found: int | None = None
        if battery := game.layout.battery:
            patience = options.rise_timeout or max(_LEAST_PATIENCE, _PATIENCE * battery.charges)
            gauge = BatteryGauge(battery, options.battery_timeout)
            if before and before.charge:
                gauge = before.charge.gauge
                if before._game.layout.battery != battery:
                    gauge.expect(battery)
            self.charge = ChargeKeeper(planning, battery, gauge, Chargers(patience))

    def is_waiting(self, now: float) -> bool:
        """Whether the battery's first reading may yet come."""
        if self.charge is None:
            return False
        return not (self.charge.gauge.is_known or self.charge.gauge.is_blind(now))

    def follow(self, now: float) -> None:
        """End a stop that is of no use, and sort out the docks."""
        availability, stop = self._planning.availability, self.stop
        if stop and now < stop.since:  # the clock was set back
            stop.since = now
        if stop and (
            stop.dock in availability.closed or (self.charge and self.charge.has_failed(stop, now))
        ):
            self.stop = None
        docks = [dock for dock in self._game.docks if dock not in availability.closed]
        taken = availability.taken.intersection(docks) - {stop.dock if stop else None}
        blocked = availability.blocked | taken
        good = [dock for dock in docks if dock not in blocked and not self._is_suspect(dock, now)]
        if len(good) == len(docks) or any(self._is_in_range(dock, now) for dock in good):
            self.usable = good
        else:
            tried = [dock for dock in docks if dock in self._planning.robot.strayed]
            self.usable = [self.nearest(tried if len(tried) == 1 else docks)]
        kept = self.usable if len(self._game.docks) > 1 else good
        self.shunned = set(self._game.docks).difference(kept) | taken
        if self.is_last_on_patrol and not (self.is_urgent or self.stop):
            self.shunned = set(self._game.docks)
        if self.charge:
            self.charge.refresh(self.usable)

    def nearest(self, docks: list[int] | None = None) -> int:
        """The nearest of the usable docks, or of ``docks``."""
        return self._planning.robot.nearest(self._planning.plans.ways.game, docks or self.usable)

    def found_on(self, now: float) -> int | None:
        """The dock that the robot seemed to be on at the start, until the driver has said."""
        if self._may_be_docked and self.charge:
            status, position = self.charge.gauge.status(now), self._planning.position
            if status == CHARGING or (position in self._game.docks and status != DISCHARGING):
                self._found = self.nearest(self._game.docks)
        elif self._planning.errand != self._found:
            self._found = None
        return self._found if self._found in self.usable else None

    def sent(self) -> None:
        """Note that a waypoint has been sent, which ends any stop."""
        self.stop, self._may_be_docked = None, False

    def visited(self, site: int, was_sent: bool, now: float) -> None:
        """A stop begins at a dock that the robot was sent to, and ends with a visit elsewhere."""
        if was_sent and site in self._game.docks:
            self.stop, self.is_urgent = Stop(site, now), False
            if self.charge:
                self.charge.gauge.set_use(Use.DOCKED, now)
                self.charge.chargers.docked(self.charge.gauge.level(now), now)
        elif self.stop and site != self.stop.dock:
            self.stop = None
        if self.charge:
            self.charge.visited()

    def _is_suspect(self, dock: int, now: float) -> bool:
        return bool(self.charge and self.charge.chargers.is_suspect(self._game.names[dock], now))

    def _is_in_range(self, dock: int, now: float) -> bool:
        return self.charge is None or self.charge.could_get_to(dock, now)
