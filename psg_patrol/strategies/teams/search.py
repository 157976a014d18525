"""The search for a team's strategy. A split costs what the attacker gets from its worst part."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, Penalty
from psg_patrol.game.teams.bound import team_bounds
from psg_patrol.game.teams.parts import absolute_penalty
from psg_patrol.game.teams.robots import Robot, Robots, parse_robots, require_work_for
from psg_patrol.game.teams.spaced_loop import SpacedLoop
from psg_patrol.strategies.base import simulate
from psg_patrol.strategies.minimax.pace import Pace, Progress
from psg_patrol.strategies.settings import Settings
from psg_patrol.strategies.teams.part_solver import PartSolver
from psg_patrol.strategies.teams.solution import VISIBILITY, Part, TeamSolution
from psg_patrol.strategies.teams.split_search import SplitSearch, cost_of
from psg_patrol.strategies.tuning import make_strategy, rank

_MOST_TRIALS_PER_ROBOT, _SECONDS_FOR_TRIALS = 4, 60
_SHARE_FOR_BOUND = 0.1
_CLOSE_ENOUGH = 1.005
_VISITS_WITH_LIMITS = 20_000


def optimise_team(
    game: Game,
    robots: Robots,
    penalty: Penalty | float | str | None = None,
    *,
    budget: float | None = None,
    progress: Progress | None = None,
    may_space: bool = True,
) -> TeamSolution:
    """The best strategy that is found for the team, against a ``tracking`` attacker.

    Args:
        penalty: one such as ``0.25x`` is of one robot's loop payoff on the whole game.
        budget: seconds to search for. Without one, the same input always gives the same result.
        may_space: whether robots may share a part, spaced on its loop. With a battery, none do.
    """
    *_, best = improving_team(game, robots, penalty, budget, progress, may_space)
    return best


def improving_team(
    game: Game,
    robots: Robots,
    penalty: Penalty | float | str | None = None,
    budget: float | None = None,
    progress: Progress | None = None,
    may_space: bool = True,
) -> Iterator[TeamSolution]:
    """Yield the best strategy so far, from time to time. See :func:`optimise_team`."""
    team = parse_robots(robots)
    require_work_for(game, team)
    if game.has_break_ins:
        _ = game.break_in_slots  # refuses times that only some sites have
    may_space = may_space and len(team) > 1 and not game.layout.battery
    search = _Search(game, team, absolute_penalty(game, penalty), budget, progress)
    yield from search.solutions(may_space)
    if progress:
        progress(100, 100)


class _Search:
    def __init__(
        self,
        game: Game,
        robots: tuple[Robot, ...],
        penalty: Penalty,
        budget: float | None,
        progress: Progress | None,
    ) -> None:
        self._game, self._robots, self._penalty, self._progress = game, robots, penalty, progress
        self._began, self._budget, count = time.monotonic(), budget, len(robots)
        self._solver = PartSolver(game, penalty, self._report)
        penalties = self._solver.penalties
        usual = Pace(game.sites_on_loop // count, None, None).seconds * min(2, len(penalties))
        self._trials = count + min(_MOST_TRIALS_PER_ROBOT * count, int(_SECONDS_FOR_TRIALS / usual))
        is_short = budget is not None and budget < 2 * count * usual
        seconds_each = (budget or 0) / (count + 1) if is_short else None
        self._splits = SplitSearch(game, robots, penalty, self._solver, seconds_each)
        loop = SpacedLoop(game, robots)
        if game.has_break_ins:
            self._bounds, self._yardsticks = [0.0], [loop.break_in_payoff]
        else:
            self._yardsticks = [loop.payoff(amount) for amount in penalties]
            seconds = math.inf if budget is None else _SHARE_FOR_BOUND * budget
            self._bounds = team_bounds(game, robots, penalties, seconds)

    def solutions(self, may_space: bool) -> Iterator[TeamSolution]:
        loop = self._spaced(self._robots, self._game.destinations) if may_space else None
        if loop:
            yield self._team([loop])
            if self._meets_the_bound([loop]):
                return
        parts: Sequence[Part] = ()
        for parts in self._splits.improving(lambda: self._done >= 1):
            yield self._team(self._or_else(parts, loop))
            if self._meets_the_bound(parts):
                break
        if not parts:
            # A spaced loop that catches no break-in at some site is no answer either.
            if not loop or (loop.solution.capture and not loop.solution.capture.chance):
                raise self._splits.refusal()
            return
        while may_space and (shared := self._with_a_shared_part(parts)):
            parts = shared
        parts = self._or_else(parts, loop)
        if self._game.has_idle_limits:
            parts = [self._solver.keeping_limits(part) for part in parts]
            if loop and max(map(self._simulated, parts)) > loop.solution.high:
                parts = [loop]
        yield self._team(parts)

    @property
    def _done(self) -> float:
        if self._budget is None:
            return self._splits.trials / self._trials
        return (time.monotonic() - self._began) / self._budget

    def _report(self, *_: int) -> None:
        if self._progress:
            self._progress(min(int(100 * self._done), 99), 100)

    def _team(self, parts: Sequence[Part]) -> TeamSolution:
        in_order = sorted(parts, key=lambda part: self._robots.index(part.robots[0]))
        return TeamSolution(
            self._game, self._robots, tuple(in_order), self._bounds, self._yardsticks
        )

    def _meets_the_bound(self, parts: Sequence[Part]) -> bool:
        return bool((_highs(parts) <= _CLOSE_ENOUGH * np.array(self._bounds)).all())

    def _spaced(self, robots: Sequence[Robot], sites: Sequence[int]) -> Part | None:
        with suppress(PatrolError):
            return self._solver.spaced(sorted(robots, key=self._robots.index), tuple(sorted(sites)))
        return None

    def _or_else(self, parts: Sequence[Part], loop: Part | None) -> Sequence[Part]:
        """``parts`` if they beat the spaced loop.

        Over a range of penalties, they must do so at its middle, and nowhere lose more than they
        gain somewhere.
        """
        if loop is None:
            return parts
        gains = _highs([loop]) - _highs(parts)
        return parts if gains[len(gains) // 2] >= 0 and gains.max() > -gains.min() else [loop]

    def _with_a_shared_part(self, parts: Sequence[Part]) -> list[Part] | None:
        """Join the worst part with some of the nearest on one spaced loop, if that helps it."""
        worst, slots = max(parts, key=cost_of), self._game.travel.slots
        others = [part for part in parts if part is not worst]
        others.sort(key=lambda part: slots[np.ix_(worst.sites, part.sites)].mean())
        for count in range(1, len(others)):
            joined = [worst, *others[:count]]
            robots = [robot for part in joined for robot in part.robots]
            shared = self._spaced(robots, [site for part in joined for site in part.sites])
            if shared and cost_of(shared) < cost_of(worst):
                return [shared, *others[count:]]
        return None

    def _simulated(self, part: Part) -> float:
        """The part's payoff with the detours that ``max_idle`` needs."""
        game, solution = part.game.without_docks, part.solution
        if len(part.robots) > 1 or not game.has_idle_limits:
            return solution.high
        strategy = make_strategy(game, Settings("minimax", solution=solution), seed=0)
        found = rank(
            game, simulate(strategy, _VISITS_WITH_LIMITS), None, VISIBILITY, self._penalty, 1
        )
        return found * self._solver.weight_of(game) if solution.capture else found


def _highs(parts: Sequence[Part]) -> Floats:
    """The worst part's payoff at each penalty."""
    highs: Floats = np.max([[at.high for at in part.solution.figures] for part in parts], axis=0)
    return highs
