"""Taking a solution to a game that has the same sites, and other travel times."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game import Chain, Game
from psg_patrol.strategies.minimax.judge import Judge
from psg_patrol.strategies.minimax.solution import MAX_STATES, Solution

_SECONDS_FOR_BOUND = 5.0


def carried_over(solution: Solution, game: Game) -> Solution:
    """The same patrol against the same attacker, with the figures that hold in ``game``."""
    sites, matrix = on_legs(game, solution.chain.sites, solution.chain.matrix)
    if len(sites) > MAX_STATES:
        raise PatrolError(f"needs over {MAX_STATES} states on today's ways; optimise again")
    judge = Judge(game, solution.visibility, [figures.penalty for figures in solution.figures])
    judge.prove_bounds(_SECONDS_FOR_BOUND)
    return replace(judge.solution(Chain(game, matrix, sites)), is_steered=solution.is_steered)


def on_legs(game: Game, states: Ints, matrix: Floats) -> tuple[Ints, Floats]:
    """A move whose way now passes other sites gets a state at each, from which it goes on.

    The ``states`` that were there keep their numbers, their sites and their chances.
    """
    sites: list[int] = states.tolist()
    passing: dict[tuple[int, int], int] = {}  # by site, and the state that is made for
    chances: dict[tuple[int, int], float] = {}
    for start, end in np.argwhere(matrix).tolist():
        here, chance, a, b = start, matrix[start, end], sites[start], sites[end]
        for site in [] if game.travel.legs[a, b] else game.travel.route(a, b)[:-1]:
            if (site, end) not in passing:
                passing[site, end] = len(sites)
                sites.append(site)
            chances[here, passing[site, end]] = chance
            here, chance = passing[site, end], 1
        chances[here, end] = chance
    matrix = np.zeros((len(sites),) * 2)
    for move, chance in chances.items():
        matrix[move] = chance
    return np.array(sites), matrix
