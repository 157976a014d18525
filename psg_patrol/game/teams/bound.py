"""A payoff that no team gets below against a ``tracking`` attacker. docs/teams.md says why."""

from __future__ import annotations

import bisect
import math
from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Flags
from psg_patrol.game.bounds import MOST_SITES, bound_from_returns
from psg_patrol.game.game import Game
from psg_patrol.game.teams.robots import Robot, Robots, parse_robots, robot_game
from psg_patrol.game.teams.spaced_loop import SpacedLoop
from psg_patrol.values.penalty import Penalty


def team_bound(
    game: Game,
    robots: Robots,
    penalty: Penalty | float | str | None = None,
    *,
    seconds: float = math.inf,
) -> float:
    """The least that a ``tracking`` attacker who remembers every visit gets from any such team.

    If the work takes longer than ``seconds``, the bound is weaker, but still holds.
    """
    return team_bounds(game, parse_robots(robots), [game.penalty(penalty)], seconds)[0]


def team_bounds(
    game: Game, robots: Sequence[Robot], penalties: Sequence[float], seconds: float = math.inf
) -> list[float]:
    """:func:`team_bound` for each of some rising penalties, for the work of one."""
    quickest = robot_game(game.without_docks, max(robots, key=lambda robot: robot.speed_in(game)))
    sure, least = _out_of_all_reach(quickest, len(robots)), penalties[0]
    ends = sure, SpacedLoop(game, robots).payoff()
    first = bound_from_returns(quickest, "full", least, ends, seconds, len(robots))
    return [max(sure, first - (penalty - least)) for penalty in penalties]


def _out_of_all_reach(game: Game, count: int) -> float:
    """What an attack gathers for certain, at a site that is far from where all robots are bound."""
    heaviest = np.argsort(-game.weights, kind="stable")[:MOST_SITES]
    targets = np.intersect1d(game.utilities.targets, heaviest)
    payoffs = game.utilities.gathered(targets, (game.travel.under_way[:, targets] - 1).clip(0))
    payoffs[targets, np.arange(len(targets))] = 0
    levels = np.unique(payoffs)

    def may_be_denied(level: float) -> bool:
        return not _needs_more(payoffs < level, targets.tolist(), count)

    return float(levels[bisect.bisect_left(levels, True, lo=1, key=may_be_denied) - 1])


def _needs_more(covers: Flags, targets: list[int], count: int) -> bool:
    """Whether ``count`` robots are surely too few to cover all targets, while one visits any.

    Args:
        covers: [site, target]: whether a robot that is bound for the site covers the target.
    """
    covers = covers[:, np.argsort(covers.sum(axis=0), kind="stable")]
    weights = covers.astype(np.float32)
    apart = weights.T @ weights == 0
    left = ~covers[targets]
    for _ in range(count - 1):  # each takes the first target left, and all that it may cover too
        left &= apart[left.argmax(axis=1)]
    return bool(left.any())
