"""Trying splits out. Loads propose a split, and the exact payoffs of its parts decide."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, Penalty
from psg_patrol.game.teams.robots import Robot
from psg_patrol.strategies.teams.division import Divider, Split
from psg_patrol.strategies.teams.part_solver import PartSolver
from psg_patrol.strategies.teams.solution import Part
from psg_patrol.strategies.teams.workloads import Ranks

_FIRST_SPLITS = 3
_HOPE = 0.93
"""A part that has not been tried may be this much better than its load suggests."""

_REFUSED = 100.0
_MOST_IDLE_ROUNDS = 3


def cost_of(part: Part) -> float:
    """What the attacker gets there; over a range of penalties, on average."""
    figures = part.solution.figures
    return sum(at.high for at in figures) / len(figures)


class SplitSearch:
    """Optimises each part at most once, within ``seconds_each`` or else with the usual effort.

    Attributes:
        trials: how many parts it has optimised.
    """

    def __init__(
        self,
        game: Game,
        robots: Sequence[Robot],
        penalty: Penalty,
        solver: PartSolver,
        seconds_each: float | None,
    ) -> None:
        self._robots, self._solver, self._seconds_each = robots, solver, seconds_each
        self._divider = Divider(game, robots, game.penalty_range(penalty))
        self._loads = self._divider.loads
        self._parts: dict[tuple[float, Ranks], Part | PatrolError] = {}
        self._real_loads: dict[tuple[float, Ranks], float] = {}
        self._best: Split = ()
        self._least = math.inf
        self.trials = 0

    def improving(self, is_spent: Callable[[], bool]) -> Iterator[list[Part]]:
        """Yield the parts of better and better splits. The first is tried in any case."""
        if len(self._robots) == 1:
            firsts: list[Split] = [(tuple(range(len(self._loads.sites))),)]
        else:
            firsts = self._divider.splits(effort=1 if self._seconds_each else 2)[:_FIRST_SPLITS]
        self._best = firsts[0]
        for split in firsts:
            if self._is_better(split, is_spent):
                yield self._best_parts()
        idle_rounds = 0
        while len(self._robots) > 1 and idle_rounds < _MOST_IDLE_ROUNDS and not is_spent():
            before = self.trials
            if self._is_better(self._divider.improved(self._best, self._expected()), is_spent):
                yield self._best_parts()
            idle_rounds = idle_rounds + 1 if self.trials == before else 0

    def refusal(self) -> PatrolError:
        """Why no split could be patrolled, by the first part that was refused."""
        error = next(part for part in self._parts.values() if isinstance(part, PatrolError))
        return PatrolError(f"found no split that {len(self._robots)} robots can patrol; {error}")

    def _is_better(self, split: Split, is_spent: Callable[[], bool]) -> bool:
        """Take the split if it beats the best. The part that is likeliest not to goes first."""
        worst, expected = 0.0, self._expected()
        for robot in sorted(range(len(split)), key=lambda k: -expected(k, split[k])):
            is_known = self._key(robot, split[robot]) in self._parts
            if not is_known and self._least < math.inf and is_spent():
                return False
            part = self._part(robot, split[robot])
            worst = math.inf if isinstance(part, PatrolError) else max(worst, cost_of(part))
            if worst > self._least or worst == math.inf:
                return False
        # Where the worst part stays the same, a better second worst makes room for its sites.
        if self._least < math.inf and self._costs(split) >= self._costs(self._best):
            return False
        self._best, self._least = split, worst
        return True

    def _expected(self) -> Callable[[int, Ranks], float]:
        """A part's load, corrected by how wrong it was for that robot's part of the best split."""
        scales = [1.0] * len(self._best)
        for robot, ranks in enumerate(self._best if self._least < math.inf else ()):
            real, guessed = self._real_loads[self._key(robot, ranks)], self._loads.of(robot, ranks)
            scales[robot] = min(max(real / guessed, 0.3), 3) if guessed else 1.0

        def load(robot: int, ranks: Ranks) -> float:
            real = self._real_loads.get(self._key(robot, ranks))
            return _HOPE * scales[robot] * self._loads.of(robot, ranks) if real is None else real

        return load

    def _part(self, robot: int, ranks: Ranks) -> Part | PatrolError:
        key, sites = self._key(robot, ranks), self._divider.sites_of(ranks)
        if key not in self._parts:
            try:
                part = self._solver.alone(self._robots[robot], sites, self._seconds_each)
            except PatrolError as error:
                self._parts[key] = error
                self._real_loads[key] = _REFUSED * (1 + self._loads.of(robot, ranks))
            else:
                self._parts[key], self._real_loads[key] = part, self._loads.of_payoff(cost_of(part))
            self.trials += 1
        return self._parts[key]

    def _key(self, robot: int, ranks: Ranks) -> tuple[float, Ranks]:
        return self._loads.speeds[robot], ranks

    def _parts_of(self, split: Split) -> list[Part]:
        """Robots of one speed can take over each other's parts."""
        found = [self._parts[self._key(robot, ranks)] for robot, ranks in enumerate(split)]
        return [
            replace(part, robots=(robot,))
            for robot, part in zip(self._robots, found, strict=True)
            if isinstance(part, Part)
        ]

    def _costs(self, split: Split) -> list[float]:
        return sorted(map(cost_of, self._parts_of(split)), reverse=True)

    def _best_parts(self) -> list[Part]:
        return self._parts_of(self._best)
