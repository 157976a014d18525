"""Dividing the sites among robots, so that the largest load is small."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.game import Game, Penalty
from psg_patrol.game.teams.robots import Robot, Robots, parse_robots
from psg_patrol.strategies.teams.workloads import Ranks, Workloads

Split = tuple[Ranks, ...]
"""Each robot's part."""

Load = Callable[[int, Ranks], float]

_STARTS, _MOVES_PER_SITE = 4, 30
_MOST_WORK = 1e7
"""The moves of one search, times the square of a part's size."""

_FIRST_CENTRES = 12
_SETBACK = 0.4
"""By this share the sum of the loads' eighth powers may rise in one move, at first."""


def divide(
    game: Game, robots: Robots, penalty: Penalty | float | str | None = None
) -> dict[str, tuple[int, ...]]:
    """Each robot's sites, by its name. Every destination goes to just one.

    It is quick, and the same on every computer, in whatever order the robots are given. If there
    are more robots than sites with utility, the slowest get none.
    """
    team = parse_robots(robots)
    working = sorted(team, key=lambda robot: (-robot.speed_in(game), robot.name))
    working = working[: len(game.utilities.targets)]
    parts = [tuple(game.destinations)]
    if len(working) > 1:
        divider = Divider(game, working, game.penalty_range(penalty))
        parts = [divider.sites_of(part) for part in divider.splits()[0]]
    found = {robot.name: part for robot, part in zip(working, parts, strict=True)}
    return {robot.name: found.get(robot.name, ()) for robot in team}


class Divider:
    """A local search that moves sites between parts. Each part keeps a site with utility."""

    def __init__(self, game: Game, robots: Sequence[Robot], penalties: tuple[float, float]) -> None:
        least, largest = penalties
        self.loads = Workloads(game, robots, least + (largest - least) / 8)
        self._count, sites = len(robots), self.loads.sites
        slots = game.travel.under_way[np.ix_(sites, sites)]
        self._apart = (slots + slots.T) * ~np.eye(len(sites), dtype=bool)
        self._nearest = np.argsort(self._apart, axis=1, kind="stable")
        self._random = random.Random(0).random  # the one stream that Python never changes
        self._most_moves = int(_MOST_WORK / ((len(sites) / len(robots)) ** 2 + 40))

    def sites_of(self, part: Ranks) -> tuple[int, ...]:
        """The part by the game's numbers."""
        return tuple(sorted(self.loads.sites[rank] for rank in part))

    def splits(self, effort: int = 1) -> list[Split]:
        """The results of several searches, each once, and the best first."""
        load, moves = self.loads.of, _MOVES_PER_SITE * len(self.loads.sites)
        starts = sorted(dict.fromkeys(self._first_splits()), key=lambda split: _strain(split, load))
        moves = min(moves, self._most_moves) * effort
        count = max(1, min(_STARTS, self._most_moves * effort // moves)) * effort
        found = [self.improved(starts[k % len(starts)], load, moves) for k in range(count)]
        return sorted(dict.fromkeys(found), key=lambda split: _strain(split, load))

    def improved(self, split: Split, load: Load, moves: int | None = None) -> Split:
        """The best split that is met on a walk from ``split``, which allows ever less setback."""
        moves = moves or min(_MOVES_PER_SITE * len(self.loads.sites), self._most_moves // 4)
        parts, loads = list(split), [load(robot, part) for robot, part in enumerate(split)]
        best, owners = (_strain(split, load), split), self._owners(split)
        strain = best[0]
        for left in range(moves, 0, -1):
            giver = loads.index(max(loads)) if self._random() < 0.5 else self._pick(self._count)
            changes = self._move(parts, owners, giver)
            if not all(part and part[0] < self.loads.targets for part in changes.values()):
                continue
            tried = loads.copy()
            for robot, part in changes.items():
                tried[robot] = load(robot, part)
            setback = _SETBACK * self._random() * left / moves * min(1, 3 / self._count)
            if (new := _eighth_powers(tried)) <= strain * (1 + setback):
                strain, loads = new, tried
                for robot, part in changes.items():
                    parts[robot], owners[list(part)] = part, robot
                best = min(best, (strain, tuple(parts)))
        return best[1]

    def _move(self, parts: list[Ranks], owners: Ints, giver: int) -> dict[int, Ranks]:
        """Hand a few sites to a neighbour, and perhaps take one back; or trade whole parts."""
        nearest = self._nearest[parts[giver][self._pick(len(parts[giver]))]]
        is_own = owners[nearest] == giver
        foreign, kind = nearest[~is_own], self._random()
        other = int(foreign[self._pick(min(len(foreign), 6))])
        taker = int(owners[other])
        if kind < 0.05 and self.loads.speeds[giver] != self.loads.speeds[taker]:
            return {giver: parts[taker], taker: parts[giver]}
        given = set(nearest[is_own][: 2 + self._pick(3) if kind < 0.3 else 1].tolist())
        taken = {parts[taker][self._pick(len(parts[taker]))]} if kind > 0.8 else set()
        return {
            giver: tuple(sorted(set(parts[giver]) - given | taken)),
            taker: tuple(sorted(set(parts[taker]) - taken | given)),
        }

    def _first_splits(self) -> Iterator[Split]:
        """Each site goes to the nearest of some centres, which lie far apart."""
        targets = self.loads.targets
        for first in range(min(targets, _FIRST_CENTRES)):
            centres = [first]
            while len(centres) < self._count:
                away = self._apart[centres, :targets].min(axis=0)
                away[centres] = -1
                centres.append(int(away.argmax()))
            owners = self._apart[centres].argmin(axis=0)
            owners[centres] = range(self._count)
            parts = [tuple(np.flatnonzero(owners == k).tolist()) for k in range(self._count)]
            parts.sort(key=lambda part: -self.loads.of(0, part))
            quickest_first = sorted(range(self._count), key=lambda k: -self.loads.speeds[k])
            yield tuple(parts[quickest_first.index(robot)] for robot in range(self._count))

    def _owners(self, split: Split) -> Ints:
        owners = np.zeros(len(self.loads.sites), dtype=np.int64)
        for robot, part in enumerate(split):
            owners[list(part)] = robot
        return owners

    def _pick(self, count: int) -> int:
        return int(self._random() * count)


def _strain(split: Split, load: Load) -> float:
    return _eighth_powers([load(robot, part) for robot, part in enumerate(split)])


def _eighth_powers(loads: list[float]) -> float:
    """Their sum, which the largest load rules; but any other that falls makes room for it."""
    total = 0.0
    for load in loads:
        fourth = load * load * load * load
        total += fourth * fourth
    return total
