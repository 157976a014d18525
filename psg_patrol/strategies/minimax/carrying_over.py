"""Taking a solution to a game that has the same sites, and other travel times."""

from __future__ import annotations

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game import Chain, Game, exact_score, proven_bound
from psg_patrol.strategies.minimax.solution import MAX_STATES, Solution

_SECONDS_FOR_BOUND = 5.0


def carried_over(solution: Solution, game: Game) -> Solution:
    """The same patrol against the same attacker, with the figures that hold in ``game``."""
    chain, attacker = _on_legs(solution.chain, game), (solution.visibility, solution.penalty)
    score = exact_score(chain, *attacker)
    bound = proven_bound(game, *attacker, seconds=_SECONDS_FOR_BOUND)
    return Solution(chain, *attacker, score.payoff, score.high, bound)


def _on_legs(chain: Chain, game: Game) -> Chain:
    """A move whose way now passes other sites gets a state at each, from which it goes on.

    The states that were there keep their numbers and their chances.
    """
    sites: list[int] = chain.sites.tolist()
    passing: dict[tuple[int, int], int] = {}  # by site, and the state that is made for
    chances: dict[tuple[int, int], float] = {}
    for start, end in np.argwhere(chain.matrix).tolist():
        here, chance, a, b = start, chain.matrix[start, end], sites[start], sites[end]
        for site in [] if game.travel.legs[a, b] else game.travel.route(a, b)[:-1]:
            if (site, end) not in passing:
                passing[site, end] = len(sites)
                sites.append(site)
            chances[here, passing[site, end]] = chance
            here, chance = passing[site, end], 1
        chances[here, end] = chance
    if len(sites) > MAX_STATES:
        raise PatrolError(f"needs over {MAX_STATES} states on today's ways; optimise again")
    matrix = np.zeros((len(sites),) * 2)
    for move, chance in chances.items():
        matrix[move] = chance
    return Chain(game, matrix, sites)
