"""The options that several nodes share, and no command has."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from psg_patrol.game import Robot
from psg_patrol.options.base import UNSET, Options, option
from psg_patrol.options.groups import (
    SitesOptions,
    TeamOptions,
)
from psg_patrol.options.value_types import COUNT, ROS_NAME, TEXT, number_in
from psg_patrol.values import Range, user_path


@dataclass(frozen=True)
class FleetOptions(TeamOptions):
    """For every node that deals with several robots."""

    @property
    def names(self) -> tuple[str, ...]:
        """The robots' names, which are their namespaces too. One robot is no team."""
        names = tuple(robot.name for robot in self.team)
        return names if len(names) > 1 else ()

    @property
    def members(self) -> dict[str, Robot | None]:
        """The robots by name; or without a team, None by an empty name."""
        return {robot.name: robot for robot in self.team} if self.names else {"": None}


@dataclass(frozen=True)
class HeartbeatOptions(FleetOptions):
    """For every node that listens to the planners of a team."""

    team_timeout: float = option(
        5.0, number_in(Range(0.5, 3600)), "Real seconds until a silent robot counts as gone."
    )


@dataclass(frozen=True)
class LogOptions(FleetOptions):
    """For the recorder, and for every node that goes on from its log."""

    visit_log: str = option(
        UNSET, TEXT, "The CSV file of visits, which a restart goes on from.", is_path=True
    )

    @property
    def log(self) -> Path | None:
        """The visit log, if there is one."""
        return user_path(self.visit_log) if self.visit_log else None


@dataclass(frozen=True)
class VisitSourceOptions(SitesOptions):
    """For every node that publishes visits."""

    max_visits: int = option(0, COUNT, "Stop after this many visits. 0: never.")


@dataclass(frozen=True)
class SpeedupOptions(Options):
    """For the built-in robots."""

    speedup: float = option(
        2000.0, number_in(Range(0, 1e9)), "Simulated seconds in a real one. 0: as fast as possible."
    )


@dataclass(frozen=True)
class BatteryOptions(Options):
    """For every node that reads or publishes the state of the battery."""

    battery_topic: str = option("battery_state", ROS_NAME, "The robot's BatteryState topic.")


@dataclass(frozen=True)
class SimulatedBatteryOptions(BatteryOptions):
    """For the simulated robots."""

    start_charge: float = option(
        1.0, number_in(Range(0, 1)), "The battery's level at the start, if the sites have one."
    )
