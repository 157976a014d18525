"""First drafts for hundreds of sites, where there is time for only a few steps of descent.

The robot follows the loop, skips light sites, and now and then jumps to another part of the loop.
The skips shorten the waits of heavy sites, and the jumps make them hard to foresee.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.strategies.minimax.draft import Draft

_LEAST_CHANCE = 1e-6
_NEAR = 0.03
"""A move within this share of the loop, in either direction, is no jump."""


def skipping(draft: Draft, power: float, jumps: float) -> Draft:
    """Other chances for a ``draft`` that has one state for each visit of a walk, in order.

    Args:
        power: a site is visited with this power of its share of the largest weight.
        jumps: about how many are made in a round.
    """
    moves, game = draft.moves, draft.moves.game
    count, weights = len(moves.sites), game.weights[moves.sites]
    visited = ((weights / weights.max()) ** power).clip(0.01, 0.99)
    visited[np.isfinite(game.idle_limits[moves.sites])] = 0.99
    skipped = (moves.ends - moves.starts - 1) % count
    passed_by = np.cumsum(np.log1p(-np.tile(visited, 2)))
    onward = visited[moves.ends] * np.exp(
        passed_by[moves.starts + skipped] - passed_by[moves.starts]
    )
    is_jump = np.minimum(skipped, count - skipped) > _NEAR * count
    jump = is_jump * visited[moves.ends] / moves.slots
    jump *= jumps / max(float(visited[moves.starts] @ jump), _LEAST_CHANCE)
    chances = (onward / moves.by_state(onward) + jump).clip(_LEAST_CHANCE)
    return replace(draft, chances=chances / moves.by_state(chances))
