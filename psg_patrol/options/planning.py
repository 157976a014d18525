"""The options of the planner, and of the robot that drives exactly as planned."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.options.base import option
from psg_patrol.options.groups import (
    AttackerOptions,
    SeedOptions,
    SitesOptions,
    StrategyOptions,
)
from psg_patrol.options.node_groups import LogOptions, SpeedupOptions, VisitSourceOptions
from psg_patrol.options.value_types import number_in, whole_in
from psg_patrol.values import Range


@dataclass(frozen=True)
class PlannerOptions(SitesOptions, StrategyOptions, AttackerOptions, SeedOptions, LogOptions):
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


@dataclass(frozen=True)
class SimRobotOptions(VisitSourceOptions, SpeedupOptions):
    """For the robot that drives exactly as the model says."""

    listeners: int = option(0, whole_in(Range(0, 100)), "Adversaries and recorders to wait for.")
    listener_timeout: float = option(
        10.0, number_in(Range(0.5, 3600)), "Real seconds until a silent listener is left behind."
    )
