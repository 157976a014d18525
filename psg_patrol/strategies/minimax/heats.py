"""The start of a search: several closed walks compete as the chain's memory."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from psg_patrol.floor.tours import tour_length
from psg_patrol.game import Game
from psg_patrol.strategies.cycle_search import annealed_cycle
from psg_patrol.strategies.idle_keeper import reserve_cycle
from psg_patrol.strategies.minimax import stays
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.descent import Cooling
from psg_patrol.strategies.minimax.draft import Draft, around_walk
from psg_patrol.strategies.minimax.refinery import Refinery
from psg_patrol.strategies.minimax.skipping import skipping

HORIZON = 1.15
"""The longest time limit that is tried at first, in lengths of the walk."""

_SHARE = 0.12
_COOLING = Cooling((0.3, 0.01), (0.5, 0.03))
_SKIPS = ((1, 2), (1, 0.5), (1, 6), (1, 15), (0.5, 2), (0.5, 6))
_RARE = 1e-5


class Heats:
    """Finds the draft to refine."""

    def __init__(self, game: Game, aim: Aim, refinery: Refinery) -> None:
        self._game, self._aim, self._refinery = game, aim, refinery
        self._rng = np.random.default_rng(0)

    def longer_walks(self, helper: Executor) -> Iterator[list[int]]:
        """Walks that visit heavy sites more often than the loop, as far as the time allows.

        ``helper`` starts on them at once.
        """
        game, blind = self._game, self._aim.visibility == "none"
        loop, utilities = game.loop, game.utilities
        costs = utilities.sum_coefficients if blind else utilities.coefficients
        if game.has_idle_limits:  # a site without utility must not be left out
            costs = costs.copy()
            costs[np.isfinite(game.idle_limits), 0] += 1e-9 * game.loop_payoff
        plain = {len(loop), 2 * len(loop)}
        rounds = [k for k in (1, 2) if len(loop) > 2 and self._is_affordable(loop * k)]
        found = helper.map(partial(annealed_cycle, game, costs, by_mean=blind), rounds)
        if game.has_idle_limits:
            found = itertools.chain(found, [reserve_cycle(game)])
        return (walk for walk in found if len(walk) not in plain and self._is_affordable(walk))

    def winner(self, walks: list[list[int]]) -> Draft:
        """Heats ignore the penalty, which makes each step far quicker."""
        aim, results = self._aim.at(0.0), []
        for walk in walks:
            self._refinery.horizon = self.horizon(walk)
            first = self._first_draft(walk)
            standing, draft = self._refinery.improved(first, aim, _SHARE / len(walks), _COOLING)
            fresh = first.with_stays_of(draft.moves.least_stay).chances
            draft = replace(draft, chances=0.9 * draft.chances + 0.1 * fresh)
            results.append((standing.merit, self._refinery.horizon, draft))
        _, self._refinery.horizon, draft = min(results, key=lambda result: result[0])
        return draft

    def skipping_drafts(self) -> Iterator[Draft]:
        """What competes in place of the walks, if there are very many sites."""
        plain = self._first_draft(self._game.loop)
        for power, jumps in _SKIPS:
            yield skipping(plain, power, jumps).without_rare_moves(_RARE)
        yield plain

    def horizon(self, walk: list[int]) -> int:
        """The longest time limit to try on a chain that mostly follows ``walk``."""
        if self._aim.break_ins:
            return int(self._game.break_in_slots.max())
        return round(HORIZON * tour_length(self._game.travel.slots, walk))

    def _is_affordable(self, walk: list[int]) -> bool:
        return self._refinery.can_afford(self._first_draft(walk), self._aim, self.horizon(walk))

    def _first_draft(self, walk: list[int]) -> Draft:
        width = min(max(1200 // len(walk), 14), 40)
        return around_walk(self._game, walk, width, stays.are_offered_at_once(self._aim), self._rng)
