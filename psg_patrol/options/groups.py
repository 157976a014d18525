"""The options that mean the same to the commands and to the nodes."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from psg_patrol.errors import PatrolError
from psg_patrol.floor.sites import RADIUS_RANGE, SLOT_RANGE, VISIT_RADIUS_RANGE
from psg_patrol.formats import load_game, read_strategy
from psg_patrol.formats.sites.hints import QUATERNION_ORDERS, YAW_UNITS
from psg_patrol.game import ALL_VISIBILITIES, Game
from psg_patrol.game.attack import MEMORY_RANGE
from psg_patrol.game.teams.robots import Robot, parse_robots
from psg_patrol.options.base import UNSET, Options, Values, option
from psg_patrol.options.value_types import (
    ALPHA,
    BUDGET,
    COUNT,
    DATUM,
    FLAG,
    PENALTY,
    ROBOTS,
    TEXT,
    number_in,
    one_of,
    whole_in,
)
from psg_patrol.strategies import ALGORITHMS, BACKBONES, Settings, Solution
from psg_patrol.strategies.settings import AUTO, DEFAULT_ALGORITHM, OPTION_DEFAULTS
from psg_patrol.values import NOT_NEGATIVE, POSITIVE, Range

_READING = (
    "datum",
    "waypoint_group",
    "waypoint_floor",
    "waypoint_fields",
    "yaw_unit",
    "quaternion_order",
)


@dataclass(frozen=True)
class SitesOptions(Options):
    """The sites file, and how to read it."""

    sites: str = option(
        UNSET, TEXT, "The sites file, or example, office or small. Unset: example.", is_path=True
    )
    speed: float | None = option(
        None, number_in(POSITIVE), "The robot's speed in m/s. Unset: the file's, or 1."
    )
    turn_time: float | None = option(
        None, number_in(NOT_NEGATIVE), "What a turn at a site costs, in s. Unset: the file's, or 0."
    )
    slot: float | None = option(
        None, number_in(SLOT_RANGE), "The unit of time in s. Unset: the file's, or 1."
    )
    max_idle: float | None = option(
        None, number_in(POSITIVE), "Seconds that a site without its own limit may stay unvisited."
    )
    break_in: float | None = option(
        None, number_in(POSITIVE), "Seconds that a break-in needs, where a site does not say."
    )
    map: str = option(
        UNSET, TEXT, "A Nav2 map's YAML file. Unset: the sites file's, or none.", is_path=True
    )
    keepout: str = option(
        UNSET, TEXT, "A keep-out mask's YAML file. Unset: the sites file's.", is_path=True
    )
    radius: float | None = option(
        None, number_in(RADIUS_RANGE), "The robot's radius in m. Unset: the file's, or 0.25."
    )
    visit_radius: float | None = option(
        None, number_in(VISIT_RADIUS_RANGE), "How near is a visit, in m. Unset: the file's, or 1."
    )
    utility_column: str = option(UNSET, TEXT, "The CSV column with the utilities. Unset: utility.")
    name_column: str = option(UNSET, TEXT, "The CSV column with the names. Unset: name.")
    datum: str | None = option(
        None, DATUM, "The map's origin on the Earth, as in robot_localization. Unset: the file's."
    )
    waypoint_group: str = option(UNSET, TEXT, "The key of the waypoints, if a file has several.")
    waypoint_floor: str = option(UNSET, TEXT, "The floor to read, by name or height; or all.")
    waypoint_fields: str = option(
        UNSET, TEXT, "What bare numbers are, as in x,y,yaw; or what keys are, as in w=yaw."
    )
    yaw_unit: str = option(
        AUTO, one_of(YAW_UNITS), "The file's headings; compass is degrees clockwise from north."
    )
    quaternion_order: str = option(
        AUTO, one_of(QUATERNION_ORDERS), "The order of a quaternion that is a list."
    )

    @property
    def overrides(self) -> Values:
        """Those of the options that are set and take the place of what the file says."""
        names = [name for name in SitesOptions.declared() if name not in ("sites", *_READING)]
        values = {name: getattr(self, name) for name in names}
        return {name: value for name, value in values.items() if value not in (None, UNSET)}

    @property
    def reading(self) -> Values:
        """Those of the options that are set and say what the file's numbers mean."""
        declared = SitesOptions.declared()
        values = {name: getattr(self, name) for name in _READING}
        return {name: value for name, value in values.items() if value != declared[name].default}

    def game(self, cache: Path | None = None) -> Game:
        """Read the game. ``cache`` is as in :func:`load_game`."""
        return load_game(self.sites or "example", cache=cache, **self.overrides, **self.reading)


@dataclass(frozen=True)
class StrategyOptions(Options):
    """The algorithm, and its own options."""

    algorithm: str = option(DEFAULT_ALGORITHM, one_of(ALGORITHMS), "The algorithm.", live=True)
    alpha: float | str = option(AUTO, ALPHA, "How random the patrol is.", live=True)
    backbone: str = option(AUTO, one_of((AUTO, *BACKBONES)), "How sites are grouped.", live=True)
    weighted_skip: bool = option(False, FLAG, "Whether tsp_b skips heavy sites less.", live=True)
    no_stay: bool = option(
        False, FLAG, "Whether min_kemeny and max_entropy must always move on.", live=True
    )
    budget: float | str = option(AUTO, BUDGET, "Seconds that minimax optimises for.", live=True)
    strategy_file: str = option(
        UNSET,
        TEXT,
        "A saved minimax strategy. Unset: optimise at the start.",
        live=True,
        is_path=True,
    )

    def settings(self, game: Game) -> Settings:
        """These options as the library takes them, checked against ``game``."""
        saved = read_strategy(self.strategy_file, game) if self.strategy_file else None
        settings = self.asked(saved).fitted(game)
        settings.require_fit(game)
        return settings

    def asked(self, saved: Solution | None = None) -> Settings:
        """The same before any game is known, as for a team, whose robots each have their own."""
        options = {name: getattr(self, name) for name in OPTION_DEFAULTS}
        return Settings(self.algorithm, **options, solution=saved)


def updated(values: Values, changes: Values) -> Values:
    """Apply ``changes``. A new algorithm resets the old one's options, which do not carry over."""
    if changes.get("algorithm") in (None, values.get("algorithm", DEFAULT_ALGORITHM)):
        return values | changes
    return values | StrategyOptions().as_values() | changes


@dataclass(frozen=True)
class AttackerOptions(Options):
    """The attacker to plan against, or to score for."""

    penalty: float | str | None = option(
        None,
        PENALTY,
        "The cost of being caught. Unset: the file's, or 0..1x, which scores at 0.5x.",
        live=True,
    )
    visibility: str = option("full", one_of(ALL_VISIBILITIES), "What the attacker sees.")
    memory: int = option(
        1, whole_in(MEMORY_RANGE), "Visits that a full or tracking attacker remembers."
    )

    def require_one_game(self, game: Game) -> None:
        """Refuse a penalty where the attacker makes break-ins."""
        if game.has_break_ins and self.penalty is not None:
            raise PatrolError("a break-in knows no penalty; leave out --penalty, or else break_in")


@dataclass(frozen=True)
class TeamOptions(Options):
    """The robots that guard the sites together."""

    robots: str | None = option(None, ROBOTS, "The robots of a team. Unset: one robot.")

    @property
    def team(self) -> tuple[Robot, ...]:
        """The robots, or none if the option is unset."""
        return parse_robots(self.robots) if self.robots else ()


@dataclass(frozen=True)
class SeedOptions(Options):
    """Where the patrol's randomness comes from."""

    seed: int | None = option(None, COUNT, "Makes the patrol repeatable, and so predictable.")


@dataclass(frozen=True)
class ShiftOptions(Options):
    """How a log is divided into shifts."""

    break_after: float | None = option(
        None,
        number_in(POSITIVE),
        "Seconds without a visit that end a shift. Unset: from the travel times.",
    )


@dataclass(frozen=True)
class NetworkOptions(Options):
    """The network behind ``gpn_b``."""

    weights: str = option(
        UNSET, TEXT, "The network's weights file. Unset: the shipped one.", is_path=True
    )
    device: str = option("auto", TEXT, "Where the network runs: auto, cpu, cuda or cuda:N.")
    threads: int = option(1, whole_in(Range(1, 256)), "CPU threads for the network.")
