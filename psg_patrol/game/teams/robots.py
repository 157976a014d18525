"""The robots of a team, and the game at each one's speed."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.closed_lanes import without_lanes
from psg_patrol.floor.sites import Edge
from psg_patrol.floor.travel_times import MAX_LEG_SLOTS, whole_slots
from psg_patrol.game.charging import Reach
from psg_patrol.game.game import Game
from psg_patrol.game.trace import MAX_ROBOTS
from psg_patrol.values import NOT_NEGATIVE, Range, number, whole_number
from psg_patrol.values.records import keep

_LONGEST_NAME = 64


@dataclass(frozen=True)
class Robot:
    """One of a team. ``name`` is also its ROS namespace. ``speed`` is in m/s, or the layout's."""

    name: str
    speed: float | None = None

    def __post_init__(self) -> None:
        is_a_name = isinstance(self.name, str) and re.fullmatch(r"[A-Za-z_]\w*", self.name, re.A)
        if not is_a_name or len(self.name) > _LONGEST_NAME:
            raise PatrolError(
                f"{self.name!r} cannot name a robot, since it is no ROS namespace; use up to "
                f"{_LONGEST_NAME} letters, digits and underscores, and do not start with a digit"
            )
        if self.speed is not None:
            keep(self, speed=number(f"the speed of robot '{self.name}'", self.speed, NOT_NEGATIVE))
        if self.speed == 0:
            raise PatrolError(
                f"robot '{self.name}' can reach no site at a speed of 0; raise it, or leave the "
                "robot out"
            )

    def __str__(self) -> str:
        return self.name if self.speed is None else f"{self.name}:{self.speed!r}"

    def speed_in(self, game: Game) -> float:
        """Its own speed, or else the layout's."""
        return self.speed or game.layout.speed


Robots = int | str | Iterable[Robot | str]
"""A number of robots, a text such as ``"a,b:0.8,c"``, or the robots one by one."""


def parse_robots(robots: Robots) -> tuple[Robot, ...]:
    """The team that ``robots`` names. A number K stands for ``robot1`` to ``robotK``."""
    if isinstance(robots, str) and not re.fullmatch(r"\s*[-+]?[\d.]+\s*", robots):
        robots = re.split(r"[\s,;]+", re.sub(r"\s*:\s*", ":", robots.strip(" \t\n,;[]")))
    if isinstance(robots, str) or not isinstance(robots, Iterable):
        count = whole_number("the number of robots", robots, Range(1, MAX_ROBOTS))
        return tuple(Robot(f"robot{k + 1}") for k in range(count))
    team = tuple(robot if isinstance(robot, Robot) else _robot(robot) for robot in robots)
    whole_number("the number of robots", len(team), Range(1, MAX_ROBOTS))
    name, count = Counter(robot.name for robot in team).most_common(1)[0]
    if count > 1:
        raise PatrolError(f"the robot '{name}' is named {count} times; give each its own name")
    return team


def _robot(text: str) -> Robot:
    name, colon, speed = str(text).partition(":")
    return Robot(name, number(f"the speed of robot '{name}'", speed) if colon else None)


def robot_game(game: Game, robot: Robot) -> Game:
    """The game at the robot's speed. All driving scales alike: turns and timed edges too."""
    if robot.speed_in(game) == game.layout.speed:
        return game
    with located(f"robot '{robot.name}'"):
        return _at_speed(game, robot.speed_in(game))


def slowest(game: Game, robots: Sequence[Robot]) -> Robot:
    """The one whose pace the others must take, to keep their distance on one loop."""
    return min(robots, key=lambda robot: robot.speed_in(game))


def out_of_reach(game: Game, robot: Robot) -> set[int]:
    """The destinations that the robot's battery does not take it to and back from."""
    battery = game.layout.battery
    return Reach(robot_game(game, robot), battery).out_of_reach if battery else set()


def require_work_for(game: Game, robots: Sequence[Robot]) -> None:
    """Refuse a team in which some robot would have no site."""
    targets = game.utilities.targets
    if len(robots) > len(targets):
        raise PatrolError(
            f"there are {len(robots)} robots for {len(targets)} site(s) with utility; use at most "
            f"{len(targets)}, since one robot at each site leaves no gap"
        )
    for robot in robots:
        if out_of_reach(game, robot).issuperset(targets):
            raise PatrolError(
                f"robot '{robot.name}' can reach no site: at {robot.speed_in(game):g} m/s, its "
                "battery does not last from a dock to any site and back; raise its speed, or "
                "leave it out"
            )


@lru_cache(maxsize=16)
def _at_speed(game: Game, speed: float) -> Game:
    layout, travel, factor = game.layout, game.travel, game.layout.speed / speed
    # Seconds are known for the quickest way, which nearly every leg is.
    is_quickest = np.maximum(1, whole_slots(travel.seconds, layout.slot)) == travel.legs
    seconds = factor * np.where(is_quickest, travel.seconds, travel.legs * layout.slot)
    legs = np.maximum(1, whole_slots(seconds, layout.slot)) * (travel.legs > 0)
    if not legs.max() <= MAX_LEG_SLOTS:
        raise PatrolError(f"can reach no site in any useful time at {speed:g} m/s; check the unit")

    def scaled(edges: Sequence[Edge]) -> list[Edge]:
        return [e if e.time is None else replace(e, time=e.time * factor) for e in edges]

    own = replace(
        layout,
        speed=speed,
        turn_time=layout.turn_time * factor,
        edges=None if layout.edges is None else scaled(layout.edges),
        measured=scaled(layout.measured),
    )
    retimed = replace(travel, seconds=seconds, legs=legs.astype(np.int64))
    return Game(own, without_lanes(own, retimed, ()))
