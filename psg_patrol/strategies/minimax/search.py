"""The search: several closed walks compete as the chain's memory, and the best is refined."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

import numpy as np

from psg_patrol.floor.tours import tour_length
from psg_patrol.game import Chain, Game, Penalty, exact_score, proven_bound
from psg_patrol.strategies.cycle_search import annealed_cycle
from psg_patrol.strategies.minimax.descent import Cooling, descend
from psg_patrol.strategies.minimax.draft import Draft, around_walk
from psg_patrol.strategies.minimax.objective import Objective
from psg_patrol.strategies.minimax.pace import Pace, Progress
from psg_patrol.strategies.minimax.solution import MAX_STATES, Solution

_CLOSE_ENOUGH = 0.005
_HORIZON = 1.15
"""The longest time limit that is tried at first, in lengths of the walk."""

_HEATS_SHARE, _HEAT = 0.12, Cooling((0.3, 0.01), (0.5, 0.03))
_STAGES = (  # the share of the time, whether states are split first, and the cooling
    (0.30, False, Cooling((0.3, 0.05), (0.6, 0.1))),
    (0.18, True, Cooling((0.2, 0.02), (0.3, 0.05))),
    (0.18, True, Cooling((0.15, 0.02), (0.15, 0.03))),
    (0.22, False, Cooling((0.04, 0.004), (0.05, 0.012))),
)
_WANTED_STEPS, _FEWEST_STEPS_IN_ALL = 200, 440
_MOST_CELLS = 100_000_000
_FEW_SITES = 8


def improving(
    game: Game,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    budget: float | None = None,
    progress: Progress | None = None,
) -> Iterator[Solution]:
    """Yield better and better solutions, beginning with the fixed loop. Any of them can patrol.

    Args:
        budget: seconds to search for. Without one, the same input always gives the same result.
    """
    pace = Pace(game.sites_on_loop, budget, progress)
    search = _Search(game, visibility, game.penalty(penalty), pace)
    best = None
    for solution in search.solutions():
        if best is None or solution.high < best.high:
            yield (best := solution)
        if best.gap <= _CLOSE_ENOUGH or pace.overdue:
            break
    pace.report(1)


class _Search:
    def __init__(self, game: Game, visibility: str, penalty: float, pace: Pace) -> None:
        self._game, self._visibility, self._penalty, self._pace = game, visibility, penalty, pace
        self._bound = proven_bound(game, visibility, penalty, seconds=pace.seconds_for_bound)
        self._rng = np.random.default_rng(0)
        self._horizon = 0

    def solutions(self) -> Iterator[Solution]:
        game = self._game
        loop = game.travel.closed_walk(game.tour(game.utilities.targets))
        yield self._scored(_cycle(game, loop))
        if len(loop) < 2:
            return
        walks = [loop]
        for walk in self._longer_walks(loop):
            walks.append(walk)
            yield self._scored(_cycle(game, walk))
        _, walk, draft = min((self._heat(walk, len(walks)) for walk in walks), key=itemgetter(0))
        self._horizon = self._first_horizon(walk)
        for stage, (share, split, cooling) in enumerate(_STAGES):
            if split:
                more = draft.with_more_states(len(walk))
                draft = more if self._leaves_a_fine_clock(more, share) else draft
            _, draft = self._improved(draft, self._penalty, share, cooling)
            if stage < len(_STAGES) - 1:
                draft = draft.without_rare_moves()
            yield self._scored(draft.chain())

    def _longer_walks(self, loop: list[int]) -> Iterator[list[int]]:
        """Walks that visit heavy sites more often, as far as the time allows."""
        game, blind = self._game, self._visibility == "none"
        costs = game.utilities.sum_coefficients if blind else game.utilities.coefficients

        def affordable(walk: list[int]) -> bool:
            return self._affordable(self._first_draft(walk), self._first_horizon(walk))

        for rounds in (1, 2):
            if affordable(loop * rounds) and not self._pace.overdue:
                walk = annealed_cycle(game, costs, rounds, by_mean=blind)
                if len(walk) not in (len(loop), rounds * len(loop)) and affordable(walk):
                    yield walk

    def _affordable(self, draft: Draft, horizon: int) -> bool:
        steps = horizon / draft.coarsest_step if self._penalty else 0
        seconds = _FEWEST_STEPS_IN_ALL * draft.seconds_per_step(steps)
        return seconds < self._pace.seconds and len(draft.moves.sites) <= MAX_STATES

    def _leaves_a_fine_clock(self, draft: Draft, share: float) -> bool:
        fine = not self._penalty or self._step(draft, share) <= max(1, 0.4 * draft.coarsest_step)
        return fine and self._affordable(draft, self._horizon)

    def _first_horizon(self, walk: list[int]) -> int:
        return round(_HORIZON * tour_length(self._game.travel.slots, walk))

    def _first_draft(self, walk: list[int]) -> Draft:
        """Only a few sites leave a robot so little choice that staying is worth its while."""
        stay = self._game.sites_on_loop <= _FEW_SITES and self._visibility != "local"
        width = min(max(1200 // len(walk), 14), 40)
        return around_walk(self._game, walk, width, stay, self._rng)

    def _heat(self, walk: list[int], rivals: int) -> tuple[float, list[int], Draft]:
        """Heats ignore the penalty, which makes each step far quicker."""
        first = self._first_draft(walk)
        payoff, draft = self._improved(first, 0, _HEATS_SHARE / rivals, _HEAT)
        return payoff, walk, replace(draft, chances=0.9 * draft.chances + 0.1 * first.chances)

    def _step(self, draft: Draft, share: float) -> int:
        """The finest clock on which there is time for enough steps of the search."""
        allowed = share * self._pace.seconds / _WANTED_STEPS + draft.seconds_per_step(0)
        step = 1
        while step < draft.coarsest_step and draft.seconds_per_step(self._horizon / step) > allowed:
            step = math.ceil(step * 1.1)
        cells = self._horizon * len(draft.moves.sites) * self._game.sites_on_loop
        return max(step, math.ceil(cells / _MOST_CELLS))

    def _improved(
        self, draft: Draft, penalty: float, share: float, cooling: Cooling
    ) -> tuple[float, Draft]:
        step, horizon = (self._step(draft, share), self._horizon) if penalty else (1, 0)
        draft = draft.without_stays_below(step)  # the coarse clock would misjudge them
        objective = Objective(draft, self._visibility, penalty, step, horizon)
        clock = self._pace.clock(share, draft.seconds_per_step(horizon / step))
        payoff, chances = descend(draft.moves, objective, draft.chances, cooling, clock)
        return payoff, replace(draft, chances=chances)

    def _scored(self, chain: Chain) -> Solution:
        """Score exactly. If the best attack lay beyond the horizon, look that far from now on."""
        self._pace.report()
        score = exact_score(chain, self._visibility, self._penalty)
        if score.attack and score.attack.slots and score.attack.slots > self._horizon:
            self._horizon = round(_HORIZON * score.attack.slots)
        return Solution(
            chain, self._visibility, self._penalty, score.payoff, score.high, self._bound
        )


def _cycle(game: Game, walk: list[int]) -> Chain:
    return Chain(game, np.roll(np.eye(len(walk)), 1, axis=1), walk)
