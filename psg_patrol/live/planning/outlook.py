"""The shift as an operator sees it, and the events by which one state becomes the next."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from psg_patrol.errors import listing
from psg_patrol.formats.event_log import EventKind
from psg_patrol.live.planning.shift import Shift

News = tuple[EventKind, str, str]
"""An event's kind, site and detail."""


@dataclass(frozen=True)
class Outlook:
    """All is by name, so it can be compared across a reload. None of it tells what is to come."""

    activity: str = "starting"
    dock: str = ""
    alarms: tuple[str, ...] = ()
    paused: bool = False
    parked: bool = False
    on_duty: bool = True
    closed: tuple[str, ...] = ()
    blocked: tuple[str, ...] = ()
    closed_by_hours: tuple[str, ...] = ()
    closed_lanes: tuple[str, ...] = ()
    percent: int | None = None
    battery_faults: tuple[str, ...] = ()

    @classmethod
    def of(cls, shift: Shift, now: float) -> Outlook:
        """The present one."""
        availability, names = shift.planning.availability, shift.game.names
        stop, charge = shift.docking.stop, shift.docking.charge

        def named(sites: Iterable[int]) -> tuple[str, ...]:
            return tuple(names[site] for site in sorted(sites))

        return cls(
            _activity(shift, now),
            names[stop.dock] if stop else "",
            tuple(names[alarm.site] for alarm in availability.alarms),
            availability.paused,
            availability.parked,
            shift.duty.watch.on_duty,
            named(availability.closed),
            named(availability.blocked),
            named(shift.duty.watch.closed),
            tuple(" - ".join(named(lane)) for lane in sorted(availability.closed_lanes)),
            round(100 * charge.gauge.level(now)) if charge and charge.gauge.is_known else None,
            tuple(charge.faults(stop, now)) if charge else (),
        )

    def before_start(self, shift: Shift) -> Outlook:
        """What to compare a first outlook with, to tell all that may have changed unseen."""
        layout, shut = shift.game.layout, {*self.closed, *self.closed_by_hours}
        closing = [site.name for site in layout.sites if any(p.closed for p in site.hours)]
        return Outlook(
            alarms=self.alarms,
            on_duty=not self.on_duty if layout.hours else True,
            closed_by_hours=tuple(name for name in closing if name not in shut),
        )

    @property
    def charge(self) -> float:
        """From 0 to 1, or NaN."""
        return math.nan if self.percent is None else self.percent / 100

    @property
    def summary(self) -> str:
        """The activity in words."""
        words = self.activity.replace("_", " ")
        if self.activity == "alarm":
            words = f"answering the alarm at {self.alarms[0]}"
        if self.dock:
            words += f" at {self.dock}"
        return words if self.percent is None else f"{words}, with {self.percent}% of the charge"

    @property
    def problems(self) -> list[str]:
        """What keeps the robot from its whole patrol, other than the hours."""
        problems = ["paused"] if self.paused else []
        if self.parked:
            problems.append("parked")
        for what, names in (
            ("alarm at", self.alarms),
            ("out of the patrol:", self.closed),
            ("blocked, to be tried again:", self.blocked),
            ("closed lanes:", self.closed_lanes),
        ):
            if names:
                problems.append(f"{what} {listing(names)}")
        return problems + list(self.battery_faults)

    def news_since(self, old: Outlook) -> Iterator[News]:
        """The events that lead here from ``old``, but for the ends of alarms."""
        for was, now, begins, ends in (
            (old.paused, self.paused, EventKind.PAUSED, EventKind.RESUMED),
            (old.parked, self.parked, EventKind.PARKED, EventKind.RELEASED),
            (old.on_duty, self.on_duty, EventKind.ON_DUTY, EventKind.OFF_DUTY),
        ):
            if now != was:
                yield begins if now else ends, "", ""
        was_shut, shut = old.closed + old.closed_by_hours, self.closed + self.closed_by_hours
        for site in _added(was_shut, shut):
            yield EventKind.SITE_CLOSED, site, "" if site in self.closed else "by its hours"
        for site in _added(shut, was_shut):
            yield EventKind.SITE_OPENED, site, "" if site in old.closed else "by its hours"
        for lane in _added(old.closed_lanes, self.closed_lanes):
            yield EventKind.LANE_CLOSED, "", lane
        for lane in _added(self.closed_lanes, old.closed_lanes):
            yield EventKind.LANE_OPENED, "", lane
        for site in _added(old.alarms, self.alarms):
            yield EventKind.ALARM, site, ""
        for fault in _added(old.battery_faults, self.battery_faults):
            yield EventKind.BATTERY_FAULT, "", fault


def facts_of(shift: Shift, outlook: Outlook) -> dict[str, object]:
    """The values for the diagnostics."""
    preparation = shift.planning.preparation
    facts: dict[str, object] = {
        "activity": outlook.activity,
        "strategy": shift.planning.settings or "",
        "preparing": preparation.asked or "",
        "progress": f"{preparation.progress}%",
    }
    if charge := shift.docking.charge:
        facts["charge"] = "unknown" if outlook.percent is None else f"{outlook.percent}%"
        facts["runs"] = f"{charge.gauge.fall.seconds:.0f} s"
        facts["charges"] = f"{charge.gauge.rise.seconds:.0f} s"
    if shift.duty.has_hours:
        facts["closed_by_hours"] = listing(outlook.closed_by_hours)
        facts["next_period_ready"] = shift.is_ready_for_next_period
    return facts


def _added(before: tuple[str, ...], after: tuple[str, ...]) -> list[str]:
    return sorted(set(after).difference(before))


def _activity(shift: Shift, now: float) -> str:
    planning, is_docked = shift.planning, shift.docking.stop is not None
    availability = planning.availability
    if availability.paused:
        return "paused"
    if shift.docking.is_waiting(now):
        return "starting"
    if shift.team and shift.team.waits_for is not None:
        return "waiting"
    if planning.waypoint in shift.game.docks or planning.errand in shift.game.docks:
        return "docking"
    if availability.alarms:
        return "charging" if is_docked else "alarm"
    if availability.parked:
        return "parked"
    if not shift.duty.watch.on_duty:
        return "off_duty"
    if shift.is_resting:
        return "waiting"
    if is_docked and shift.docking.charge:
        return "charging"
    return "patrolling" if planning.settings else "starting"
