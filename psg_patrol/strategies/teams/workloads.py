"""A quick guess at what an attacker gets from one robot's part, to compare splits by.

Only sums, products and roots are used, so that every computer comes to the same figures.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.game.teams.robots import Robot, out_of_reach, robot_game

MOST_SITES = 2000

Ranks = tuple[int, ...]
"""Some sites in rising order, each as its place in :attr:`Workloads.sites`."""

_RELIEF = 0.6
"""The share of a penalty by which it lowers the load of getting round all sites."""

_TIGHT, _STEEP = 0.9, 20.0
"""A part's load rises steeply once its limits on idle time take this share of the robot's."""

_HOPELESS = 1e3


class Workloads:
    """The *load* of a part. At 1, the attacker gets about as much as from the spaced loop.

    It blends two demands. A site's urgency is one over the gap that gives that much away. The
    robot must *get round*: each site adds its detour from the tour of all more urgent ones,
    times its urgency. And it must *get back*: the weighted diameter is the longest round trip
    between two sites, times the urgency of the more urgent.

    Attributes:
        sites: the destinations, the most urgent first.
        targets: how many of the first have utility.
        speeds: each robot's.
    """

    def __init__(self, game: Game, robots: Sequence[Robot], penalty: float) -> None:
        if len(game.destinations) > MOST_SITES:
            raise PatrolError(
                f"a team takes at most {MOST_SITES} sites, not {len(game.destinations)}; give "
                "each robot a sites file of its own"
            )
        self._game, spacing = game, max(1, game.loop_slots // len(robots))
        self._unit = float(game.utilities.gathered(game.utilities.targets, spacing).max()) or 1.0
        gaps, urgencies = _gaps_that_give(game, self._unit), np.zeros(game.size)
        urgencies[game.utilities.targets] = 1 / gaps
        self._shortest_gap = int(gaps.min())
        self._relief = _RELIEF * (self.of_payoff(self._unit + penalty) - 1)
        if game.has_break_ins:
            stakes = (1 + game.break_in_gains) / np.maximum(1, game.break_in_slots) / 2
            urgencies, self._relief = stakes * (urgencies > 0), 0.0
        self.sites = sorted(game.destinations, key=lambda site: -urgencies[site])
        self.targets = len(game.utilities.targets)
        self.speeds = [robot.speed_in(game) for robot in robots]
        self._urgencies: list[float] = urgencies[self.sites].tolist()
        self._limits: list[float] = (1 / game.idle_limits[self.sites].clip(1)).tolist()
        by_speed = dict(zip(self.speeds, robots, strict=True))
        self._trips = {
            speed: _Trips(robot_game(game, robot).travel.slots[np.ix_(self.sites, self.sites)])
            for speed, robot in by_speed.items()
        }
        self._too_far = {speed: out_of_reach(game, robot) for speed, robot in by_speed.items()}
        self._known: dict[tuple[float, Ranks], float] = {}

    def of(self, robot: int, part: Ranks) -> float:
        """The load of the robot with that number."""
        key = self.speeds[robot], part
        if key not in self._known:
            self._known[key] = self._worked_out(*key)
        return self._known[key]

    def of_payoff(self, payoff: float) -> float:
        """The load that a part's real payoff stands for."""
        if self._game.has_break_ins:
            return 0.5 + payoff
        return int(_gaps_that_give(self._game, payoff).min()) / self._shortest_gap

    def _worked_out(self, speed: float, part: Ranks) -> float:
        trips = self._trips[speed]
        getting_round, getting_back = trips.demands(part, self._urgencies)
        getting_round = max(0.0, getting_round - self._relief)
        round_squared, back_squared = getting_round * getting_round, getting_back * getting_back
        load = math.sqrt(math.sqrt(round_squared * round_squared + back_squared * back_squared))
        if self._game.has_idle_limits:
            strictest_first = sorted(part, key=lambda rank: -self._limits[rank])
            load += _STEEP * max(0.0, max(trips.demands(strictest_first, self._limits)) - _TIGHT)
        if too_far := self._too_far[speed]:
            load += _HOPELESS * sum(self.sites[rank] in too_far for rank in part)
        return load


class _Trips:
    """Travel times as plain lists, which for a few sites at a time are quicker than arrays."""

    def __init__(self, slots: Ints) -> None:
        self._from: list[list[int]] = slots.tolist()
        self._to = self._from if (slots == slots.T).all() else slots.T.tolist()

    def demands(self, part: Sequence[int], urgencies: list[float]) -> tuple[float, float]:
        """The loads of getting round and of getting back, for sites in falling urgency."""
        legs, getting_round, getting_back = [(part[0], part[0], 0)], 0.0, 0.0
        for site in part[1:]:
            there, onward = self._to[site], self._from[site]
            detours = [there[start] + onward[end] - slots for start, end, slots in legs]
            farthest = max([urgencies[a] * (there[a] + onward[a]) for a, _, _ in legs])
            place = detours.index(min(detours))
            start, end, _ = legs[place]
            legs[place : place + 1] = (start, site, there[start]), (site, end, onward[end])
            getting_round += urgencies[site] * detours[place]
            getting_back = max(getting_back, farthest)
        return getting_round, getting_back


def _gaps_that_give(game: Game, payoff: float) -> Ints:
    """For each site with utility, the fewest slots in which an attack gathers ``payoff``."""
    targets = game.utilities.targets
    low, high = np.zeros(len(targets), dtype=np.int64), np.full(len(targets), 2**40)
    while (high - low > 1).any():
        middle = (low + high + 1) // 2
        enough = game.utilities.gathered(targets, middle) >= payoff * (1 - 1e-9)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high
