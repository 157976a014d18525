"""Where the search lets the robot stay in place.

A stay is a visit, so it catches a ``full`` attacker who began at the arrival before it. That lowers
his payoff, but an intruder who waits for the robot to leave gains more than before. So against
``full``, stays come in only where no patrol without them can do better.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.game import proven_bound
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.solution import Solution

_CLOSE = 1.03
_FIRST_CHANCE = 0.2


def are_offered_at_once(aim: Aim) -> bool:
    """A ``local`` attacker waits for the robot to leave, so a stay only wastes its time."""
    if aim.visibility == "full":
        return aim.break_ins
    return aim.visibility != "local"


def are_needed(solution: Solution) -> bool:
    """Whether what holds the payoff up is a site's shortest round trip."""
    if solution.visibility != "full" or solution.over_range or solution.capture:
        return False
    round_trip = proven_bound(solution.chain.game, "local", 0.0, seconds=0)
    return solution.lower_bound < round_trip and solution.high <= _CLOSE * round_trip


def added_to(draft: Draft) -> Draft:
    """The draft with a stay at every destination."""
    moves = draft.moves
    matrix = moves.matrix(draft.chances + 1e-300)
    np.fill_diagonal(matrix, _FIRST_CHANCE * np.isin(moves.sites, moves.game.destinations))
    starts, ends = np.nonzero(matrix)
    more, chances = replace(moves, starts=starts, ends=ends), matrix[starts, ends]
    return Draft(more, chances / more.by_state(chances))
