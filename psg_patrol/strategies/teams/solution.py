"""A team's strategy: its parts, and what they guarantee together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from psg_patrol.errors import unknown
from psg_patrol.game import Game
from psg_patrol.game.teams.robots import Robot
from psg_patrol.game.teams.spaced_loop import SpacedLoop
from psg_patrol.strategies.minimax.solution import Capture, Solution

VISIBILITY = "tracking"
"""Whoever watches a team sees most robots in mid-leg, so this is the attacker that counts."""


@dataclass(frozen=True, eq=False)
class Part:
    """Some ``sites``, guarded by one robot, or by several that are spaced on their fixed loop.

    Attributes:
        game: that of these sites, at the speed of the slowest of ``robots``.
        solution: the chain that each of them follows, and the payoffs at these sites. Those of
            break-ins are by the weights of the whole game.
    """

    robots: tuple[Robot, ...]
    sites: tuple[int, ...]
    game: Game
    solution: Solution

    @property
    def spaced_loop(self) -> SpacedLoop | None:
        """If several robots share the part: by how much each leads the first."""
        return SpacedLoop(self.game, self.robots) if len(self.robots) > 1 else None


class TeamFigures(NamedTuple):
    """A team's figures at one penalty. The first four are as in :class:`Solution`."""

    penalty: float
    payoff: float
    high: float
    lower_bound: float
    spaced_loop: float


@dataclass(frozen=True, eq=False)
class TeamSolution:
    """The ``parts`` of a team on ``game``. Each destination and each robot is in just one.

    A ``tracking`` attacker gets the payoff of the worst part, however the robots' rounds fall.
    He may get less if a robot happens to pass that part's sites on its way.

    Attributes:
        lower_bounds: for each penalty that it was made for, what no such team gets below.
        yardsticks: likewise, what the attacker gets from the spaced loop.
    """

    game: Game
    robots: tuple[Robot, ...]
    parts: tuple[Part, ...]
    lower_bounds: Sequence[float]
    yardsticks: Sequence[float]

    def part_of(self, name: str) -> Part:
        """The part of the robot with that name."""
        for part in self.parts:
            if any(robot.name == name for robot in part.robots):
                return part
        raise unknown("robot", name, (robot.name for robot in self.robots))

    @property
    def figures(self) -> list[TeamFigures]:
        """For each penalty that it was made for. Against break-ins, there is only 0."""
        rows = zip(*(part.solution.figures for part in self.parts), strict=True)
        return [
            TeamFigures(
                row[0].penalty, max(at.payoff for at in row), max(at.high for at in row), low, loop
            )
            for row, low, loop in zip(rows, self.lower_bounds, self.yardsticks, strict=True)
        ]

    @property
    def guarantee(self) -> TeamFigures:
        """The figures at its penalty, or at the middle of its range."""
        return self.figures[len(self.lower_bounds) // 2]

    @property
    def capture(self) -> Capture | None:
        """Over all parts, if it was made against break-ins."""
        captures = [part.solution.capture for part in self.parts if part.solution.capture]
        if not captures:
            return None
        chances, shortest, longest = zip(*captures, strict=True)
        return Capture(min(chances), min(shortest), max(longest))

    @property
    def is_exact(self) -> bool:
        """Whether the attacker does get the guarantee: no other robot passes the worst part."""
        middle = len(self.lower_bounds) // 2
        worst = max(self.parts, key=lambda part: part.solution.figures[middle].high)
        others = (part.solution.chain.sites for part in self.parts if part is not worst)
        return all(set(worst.sites).isdisjoint(passed.tolist()) for passed in others)
