"""A team's yardstick: its robots evenly spaced on the fixed loop, at the slowest one's pace."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.game.game import Game
from psg_patrol.game.grouping import groups_of
from psg_patrol.game.teams.robots import Robot, Robots, parse_robots, robot_game, slowest
from psg_patrol.values.penalty import Penalty


class SpacedLoop:
    """``robots`` on the fixed loop of ``game``. They never charge.

    Attributes:
        game: at the pace that they all keep.
        arrivals: the slots from the loop's first visit to each of its visits.
        length: the slots of one round.
        leads: for each robot, the slots by which it is ahead of the first.
        gaps: each site's longest gap; 0 if it is not on the loop.
    """

    def __init__(self, game: Game, robots: Sequence[Robot]) -> None:
        self.game = robot_game(game.without_docks, slowest(game, robots))
        walk, travel = np.array(self.game.loop), self.game.travel
        steps = travel.steps(walk, np.roll(walk, -1))
        self.arrivals: Ints = steps.cumsum() - steps
        self.length = int(steps.sum())
        self.leads: Ints = np.arange(len(robots)) * self.length // len(robots)
        self.gaps: Ints = np.zeros(self.game.size, dtype=np.int64)
        for visits in groups_of(walk):
            site = walk[visits[0]]
            times = np.sort((self.arrivals[visits, None] - self.leads) % self.length, axis=None)
            longest = np.diff(times, append=times[0] + self.length).max()
            self.gaps[site] = max(1, longest - travel.dwells[site])

    def payoff(self, penalty: float = 0.0) -> float:
        """What a watcher gets: he stays for all of a gap and is caught, or for one slot less."""
        utilities = self.game.utilities
        targets, gaps = utilities.targets, self.gaps[utilities.targets]
        caught = utilities.gathered(targets, gaps).max() - penalty
        return float(max(caught, utilities.gathered(targets, gaps - 1).max()))

    @property
    def break_in_payoff(self) -> float:
        """The weight of the heaviest site at which a break-in fits into a gap."""
        return float((self.game.break_in_gains * (self.gaps > self.game.break_in_slots)).max())

    @property
    def keeps_idle_limits(self) -> bool:
        """Whether no gap is longer than its site's ``max_idle``."""
        return bool((self.gaps <= self.game.idle_limits).all())


def spaced_loop_payoff(
    game: Game, robots: Robots, penalty: Penalty | float | str | None = None
) -> float:
    """What a ``tracking`` attacker gets against the robots, evenly spaced on the fixed loop."""
    return SpacedLoop(game, parse_robots(robots)).payoff(game.penalty(penalty))
