"""A first draft from the solution of another game, such as before a site was closed."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.floor.sites import name_key
from psg_patrol.game import Chain, Game
from psg_patrol.strategies.minimax.carrying_over import on_legs
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.strategies.minimax.solution import MAX_STATES

_NEIGHBOURS = 6
_NEW_MOVE, _RARE = 0.05, 1e-3


def draft_from(chain: Chain, game: Game) -> Draft | None:
    """The chain among those of its sites that ``game`` makes for, with a state for each new one.

    It is None if less than half of the game's destinations are known, or there are too many states.
    """
    chain = chain.without_transients()
    numbers = {name_key(game.names[site]): site for site in game.destinations}
    sites = np.array([numbers.get(name_key(chain.game.names[site]), -1) for site in chain.sites])
    kept = sites >= 0
    new = np.setdiff1d(game.destinations, sites)
    if 2 * len(new) > len(game.destinations) or len(set(sites[kept])) < 2:
        return None
    matrix = _with_states_for(game, new, sites[kept], _passing_over(chain.matrix, ~kept))
    sites = np.concatenate([sites[kept], new])
    draft = _draft(game, sites, matrix).without_rare_moves(_RARE)
    sites, matrix = on_legs(game, sites, draft.moves.matrix(draft.chances))
    return _draft(game, sites, matrix) if len(sites) <= MAX_STATES else None


def _passing_over(matrix: Floats, gone: Flags) -> Floats:
    """Where the chain comes next among the other states. A round trip does not become a stay."""
    kept = ~gone
    through = np.linalg.solve(np.eye(gone.sum()) - matrix[gone][:, gone], matrix[gone][:, kept])
    onward = matrix[kept][:, gone] @ through.clip(0)
    onward[onward < 1e-12] = 0
    np.fill_diagonal(onward, 0)
    passing: Floats = matrix[kept][:, kept] + onward
    return passing


def _with_states_for(game: Game, new: Ints, sites: Ints, matrix: Floats) -> Floats:
    """Each new site is reached from the nearest states, and left for them or where they lead."""
    count = len(sites)
    matrix = np.pad(matrix, (0, len(new)))
    for state, site in enumerate(new.tolist(), count):
        near = np.argsort(game.travel.slots[sites, site], kind="stable")[:_NEIGHBOURS]
        matrix[state, :count] = matrix[near[0], :count]
        matrix[state, near] += _NEW_MOVE
        matrix[near, state] = _NEW_MOVE
    return matrix


def _draft(game: Game, sites: Ints, matrix: Floats) -> Draft:
    starts, ends = np.nonzero(matrix)
    moves = Moves(game, sites, starts, ends)
    chances = matrix[matrix > 0]
    return Draft(moves, chances / moves.by_state(chances))
