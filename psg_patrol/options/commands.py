"""The options of the commands that take more than one group. Each becomes a flag."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.options.groups import (
    AttackerOptions,
    NetworkOptions,
    SeedOptions,
    ShiftOptions,
    SitesOptions,
    StrategyOptions,
    TeamOptions,
)


@dataclass(frozen=True)
class CompareOptions(SitesOptions, AttackerOptions, TeamOptions):
    """For ``compare``."""


@dataclass(frozen=True)
class CalibrateOptions(SitesOptions, ShiftOptions):
    """For ``calibrate``."""


@dataclass(frozen=True)
class PlanOptions(SitesOptions, StrategyOptions, AttackerOptions, SeedOptions, NetworkOptions):
    """For ``plan``, ``analyze`` and ``optimize``."""


@dataclass(frozen=True)
class ScoreOptions(PlanOptions, ShiftOptions):
    """For ``score``, which may be told the strategy that made the log."""
