"""From ``minimax``'s chain to a tuned one with stops."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from psg_patrol.game import Chain
from psg_patrol.strategies.charging.joint.descent import descend
from psg_patrol.strategies.charging.joint.draft import StopChain, first_draft
from psg_patrol.strategies.charging.joint.objective import Objective
from psg_patrol.strategies.charging.rounds import Round

_HORIZON = 1.5
"""In rounds of the top-up loop."""

_MOST_PAIRS = 40_000
"""Of a state and a site with utility. A step's tables grow with them."""

_PAIRS_WITH_NEW_MOVES = 5000
_WORK, _STEPS = 9e6, (50, 250)
"""Steps times moves times sites with utility; and the fewest and the most steps."""


def chain_with_stops(
    chain: Chain, loop: Round, penalty: float, progress: Callable[[int, int], None]
) -> StopChain | None:
    """None if the chain is too large, or never leaves one site, or cannot charge enough."""
    reach, game = loop.reach, loop.reach.game
    sites, targets = chain.sites[chain.long_run], game.utilities.targets
    pairs = len(sites) * len(targets)
    if pairs > _MOST_PAIRS or len(set(sites.tolist())) < 2 or not np.isin(targets, sites).all():
        return None
    draft = first_draft(chain, reach, int(loop.charges.max()), pairs <= _PAIRS_WITH_NEW_MOVES)
    objective = Objective(game, draft, penalty, _HORIZON * float(loop.steps.sum()))
    steps = int(np.clip(_WORK / (len(draft.starts) * len(targets)), *_STEPS))
    return descend(draft, reach, objective, steps, progress)
