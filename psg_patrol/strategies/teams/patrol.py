"""A team on patrol, with any algorithm: what each robot follows, and the trace of them all."""

from __future__ import annotations

import heapq
import itertools
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psg_patrol.errors import PatrolError, located
from psg_patrol.game import Game, Penalty, Trace
from psg_patrol.game.teams.parts import absolute_penalty, part_game
from psg_patrol.game.teams.robots import Robot, Robots, parse_robots, require_work_for
from psg_patrol.game.teams.spaced_loop import SpacedLoop
from psg_patrol.strategies.base import TourSource, visits_of
from psg_patrol.strategies.minimax.pace import Progress
from psg_patrol.strategies.settings import AUTO, Settings
from psg_patrol.strategies.table import ALGORITHMS
from psg_patrol.strategies.teams.division import divide
from psg_patrol.strategies.teams.solution import VISIBILITY, TeamSolution
from psg_patrol.strategies.tuning import make_strategy, tune

_MOST_VISITS = 10_000_000


class Beat(NamedTuple):
    """The ``game`` that some ``robots`` patrol. Several are spaced on its loop."""

    robots: tuple[Robot, ...]
    game: Game
    settings: Settings


@dataclass(frozen=True, eq=False)
class TeamPatrol:
    """The ``beats`` of all ``robots``; and their ``solution``, if ``minimax`` made them."""

    robots: tuple[Robot, ...]
    beats: tuple[Beat, ...]
    solution: TeamSolution | None = None


def tune_team(
    game: Game,
    robots: Robots,
    settings: Settings,
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
    progress: Progress | None = None,
    tours: TourSource | None = None,
) -> TeamPatrol:
    """:func:`tune` for a team, against a ``tracking`` attacker.

    ``minimax`` searches over the split, and ``tour`` is the spaced loop if that needs no detours.
    Any other algorithm is tuned on each part that :func:`divide` gives.
    """
    team, penalty = parse_robots(robots), absolute_penalty(game, penalty)
    require_work_for(game, team)
    if settings.solution:
        raise PatrolError("a team cannot follow one robot's solution; leave it out")
    if ALGORITHMS[settings.algorithm].optimised:
        from psg_patrol.strategies.teams.search import optimise_team

        budget = None if settings.budget == AUTO else float(settings.budget)
        solution = optimise_team(game, team, penalty, budget=budget, progress=progress)
        return patrol_of(solution, penalty, memory=memory)
    may_space = settings.algorithm == "tour" and not game.layout.battery
    if may_space and SpacedLoop(game, team).keeps_idle_limits:
        return TeamPatrol(team, (Beat(team, game, settings),))
    sites, beats = divide(game, team, penalty), []
    for done, robot in enumerate(team, 1):
        beat = Beat((robot,), part_game(game, sites[robot.name], robot), settings)
        beats.append(_tuned(beat, penalty, memory, tours))
        if progress:
            progress(done, len(team))
    return TeamPatrol(team, tuple(beats))


def patrol_of(
    solution: TeamSolution, penalty: Penalty | float | str | None = None, *, memory: int = 1
) -> TeamPatrol:
    """Follow an optimised strategy. With a battery, each robot's top-ups are tuned here."""
    game, beats = solution.game, []
    for part in solution.parts:
        if game.layout.battery and part.spaced_loop:
            raise PatrolError(
                "the strategy has robots spaced on one loop, which leaves no time to charge; "
                "optimise again with the battery"
            )
        beat = Beat(part.robots, part.game, Settings("minimax", solution=part.solution))
        if game.layout.battery:
            beat = _tuned(beat, absolute_penalty(game, penalty), memory, None)
        beats.append(beat)
    return TeamPatrol(solution.robots, tuple(beats), solution)


def simulate_team(
    patrol: TeamPatrol,
    visits: int,
    seed: int | np.random.Generator | None = None,
    tours: TourSource | None = None,
) -> Trace:
    """So many visits of all robots together, who are always on time, from time 0.

    A robot that stands at one site visits it in every slot. Those visits come on top.
    """
    rng, courses, standing = np.random.default_rng(seed), [], set()
    for beat in patrol.beats:
        numbers = [patrol.robots.index(robot) for robot in beat.robots]
        if len(beat.robots) > 1:
            loop = SpacedLoop(beat.game, beat.robots)
            own = [_spaced_visits(loop, lead) for lead in loop.leads.tolist()]
        else:
            own = [visits_of(make_strategy(beat.game, beat.settings, rng, tours))]
        courses += [
            zip(course, itertools.repeat(k)) for k, course in zip(numbers, own, strict=True)
        ]
        if len(beat.game.destinations) == 1:
            standing.update(numbers)
    if len(standing) == len(patrol.robots):
        standing.clear()
    rows = array("q")
    for (slot, site), robot in itertools.islice(heapq.merge(*courses), _MOST_VISITS):
        rows.extend((slot, site, robot))
        if robot not in standing and (visits := visits - 1) <= 0:
            break
    slots, sites, robots = np.reshape(rows, (-1, 3)).T.copy()
    names = [robot.name for robot in patrol.robots]
    return Trace(patrol.beats[0].game.to_seconds(slots), sites, robots=robots, robot_names=names)


def _tuned(beat: Beat, penalty: Penalty, memory: int, tours: TourSource | None) -> Beat:
    with located(f"the part of robot '{beat.robots[0].name}'"):
        tuned = tune(beat.game, beat.settings, VISIBILITY, penalty, memory=memory, tours=tours)
    return beat._replace(settings=tuned)


def _spaced_visits(loop: SpacedLoop, lead: int) -> Iterator[tuple[int, int]]:
    visits = list(zip(loop.arrivals.tolist(), loop.game.loop, strict=True))
    for start in itertools.count(-lead, loop.length):
        yield from ((start + slot, site) for slot, site in visits if start + slot >= 0)
