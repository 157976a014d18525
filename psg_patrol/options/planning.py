"""The options of the planner, and of the robot that drives exactly as planned."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from psg_patrol.errors import PatrolError
from psg_patrol.options.base import option
from psg_patrol.options.groups import (
    AttackerOptions,
    SeedOptions,
    SitesOptions,
    StrategyOptions,
)
from psg_patrol.options.node_groups import (
    BatteryOptions,
    HeartbeatOptions,
    LogOptions,
    SimulatedBatteryOptions,
    SpeedupOptions,
    VisitSourceOptions,
)
from psg_patrol.options.value_types import ValueType, number_in, whole_in
from psg_patrol.values import POSITIVE, Range

_YEARS = range(1971, 9000)


def _date_and_time(name: str, value: object) -> str:
    text = str(value).strip()
    with suppress(ValueError):
        moment = datetime.fromisoformat(re.sub("Z$", "+00:00", text))
        if moment.year in _YEARS and text[4:5] == "-":
            return moment.isoformat()
    raise PatrolError(f"{name} must be a date and a time, as in 2030-01-07T21:30, not {value!r}")


@dataclass(frozen=True)
class PlannerOptions(
    SitesOptions,
    StrategyOptions,
    AttackerOptions,
    SeedOptions,
    LogOptions,
    BatteryOptions,
    HeartbeatOptions,
):
    """For the planner."""

    retry_after: float = option(
        30.0, number_in(Range(0.1, 1e5)), "Real seconds until a missed site is first tried again."
    )
    gpn_timeout: float = option(
        5.0, number_in(Range(0.1, 3600)), "Real seconds until a request for tours is repeated."
    )
    start_wait: float = option(
        0.0, number_in(Range(0, 3600)), "Real seconds to wait for minimax or gpn_b at the start."
    )
    battery_timeout: float = option(
        30.0, number_in(Range(0.1, 3600)), "Seconds without a level until it is worked out instead."
    )
    rise_timeout: float | None = option(
        None, number_in(POSITIVE), "Seconds for the level to rise on a dock. Unset: charges / 10."
    )
    start_time: str | None = option(
        None,
        ValueType("a date and a time, as in 2030-01-07T21:30", _date_and_time),
        "What the wall clock shows at simulated time 0. Hours need it in a simulation.",
    )


@dataclass(frozen=True)
class SimRobotOptions(
    VisitSourceOptions, SpeedupOptions, SimulatedBatteryOptions, HeartbeatOptions
):
    """For the robot that drives exactly as the model says."""

    listeners: int = option(0, whole_in(Range(0, 100)), "Adversaries and recorders to wait for.")
    listener_timeout: float = option(
        10.0, number_in(Range(0.5, 3600)), "Real seconds until a silent listener is left behind."
    )
