"""The search: the best of several first drafts is refined in stages, and each result is judged."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from psg_patrol.game import Chain, Game, Penalty
from psg_patrol.strategies.minimax import slack, stages, stays
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.break_ins import require_catchable
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.heats import HORIZON, Heats
from psg_patrol.strategies.minimax.judge import Judge, penalties_from
from psg_patrol.strategies.minimax.pace import Pace, Progress
from psg_patrol.strategies.minimax.refinery import Refinery
from psg_patrol.strategies.minimax.solution import Solution
from psg_patrol.strategies.minimax.steering import longest_waits
from psg_patrol.strategies.minimax.warm_start import draft_from

_CLOSE_ENOUGH = 0.005
_MANY_SITES = 300
"""With more there is time for one descent and one exact score, and for no trials or slack."""


def improving(
    game: Game,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    budget: float | None = None,
    progress: Progress | None = None,
    start: Solution | None = None,
) -> Iterator[Solution]:
    """Yield better and better solutions, beginning with the fixed loop. Any of them can patrol.

    Args:
        budget: seconds to search for. Without one, the same input always gives the same result.
        start: a solution to go on from, whose game has mostly the same sites.
    """
    penalties = penalties_from(*game.penalty_range(penalty))
    if game.has_break_ins:
        require_catchable(game, visibility)
        penalties = []
    trials = len(penalties) if len(penalties) > 1 and game.sites_on_loop <= _MANY_SITES else 0
    shares = 1 + trials * stages.TRIAL.share
    if game.has_idle_limits and game.sites_on_loop <= _MANY_SITES:
        shares += sum(stage.share for stage in stages.FROM_A_SOLUTION)
    pace = Pace(game.sites_on_loop, budget, progress, shares)
    with ThreadPoolExecutor(1) as helper:
        for solution in _Search(game, visibility, penalties, pace, helper).solutions(start):
            yield solution
            if pace.overdue:
                break
    pace.report(1)


class _Search:
    def __init__(
        self, game: Game, visibility: str, penalties: list[float], pace: Pace, helper: Executor
    ) -> None:
        self._game, self._pace, self._helper = game, pace, helper
        self._unit = (game.loop_payoff or 1.0) if penalties else 1.0
        self._judge = Judge(game, visibility, penalties)
        self._has_many_sites = game.sites_on_loop > _MANY_SITES
        self._refinery = Refinery(pace, helper, is_gentle=self._has_many_sites)
        self._is_for_steering = game.has_idle_limits
        shares = tuple(penalty / self._unit for penalty in penalties or [0.0])
        self._aim = Aim(
            visibility,
            shares,
            (0.0,) * len(shares),
            break_ins=not penalties,
            longest_waits=longest_waits(game, self._is_for_steering),
            drops_moves=visibility == "tracking",
        )
        self._best: Solution | None = None
        self._best_draft: Draft | None = None

    def solutions(self, start: Solution | None) -> Iterator[Solution]:
        game, heats = self._game, Heats(self._game, self._aim, self._refinery)
        draft = draft_from(start.chain, game) if start else None
        longer_walks = [] if draft else heats.longer_walks(self._helper)
        self._judge.prove_bounds(self._pace.seconds_for_bound)
        if len(self._aim.penalties) > 1:
            self._allow([bound / self._unit for bound in self._judge.bounds])
        walks = [game.loop]
        yield from self._offer(_cycle(game, game.loop))
        for walk in longer_walks:
            walks.append(walk)
            yield from self._offer(_cycle(game, walk))
        if len(game.loop) < 2 or self._is_done or self._pace.overdue:
            return
        if self._has_many_sites:
            self._refinery.horizon = heats.horizon(game.loop)
            first = self._best_at_a_glance([draft] if draft else heats.skipping_drafts())
            yield from self._refined(first, stages.FOR_MANY_SITES)
        elif draft:
            self._refinery.horizon = heats.horizon(game.loop * 2)
            yield from self._refined(draft, stages.FROM_A_SOLUTION)
        else:
            yield from self._refined(heats.winner(walks), stages.FROM_AFRESH)

    def _refined(self, first: Draft, plan: Sequence[stages.Stage]) -> Iterator[Solution]:
        if len(self._aim.penalties) > 1 and not self._has_many_sites:
            yield from self._offer(first.chain())
            self._allow(self._payoffs_in_reach(first))
        yield from self._staged(first, plan)
        if self._has_many_sites:
            yield from self._with_stays(first, plan)
        else:
            yield from self._polished(first)

    def _polished(self, first: Draft) -> Iterator[Solution]:
        """The further descents that some games gain by."""
        if self._is_for_steering and not self._is_done:  # under tight limits, a free chain may win
            self._is_for_steering = False
            self._aim = replace(self._aim, longest_waits=longest_waits(self._game, False))
            yield from self._staged(self._best_draft or first, stages.FROM_A_SOLUTION)
        yield from self._with_stays(first, stages.FROM_A_SOLUTION)
        best, draft = self._best, self._best_draft
        if best and draft and self._may_have_slack(best):
            calmer = slack.with_slack_spent(draft, best, self._aim, self._refinery, self._judge)
            if calmer:
                yield replace(calmer, is_steered=best.is_steered)

    def _with_stays(self, first: Draft, plan: Sequence[stages.Stage]) -> Iterator[Solution]:
        if self._best and stays.are_needed(self._best):
            yield from self._staged(stays.added_to(self._best_draft or first), plan)

    def _staged(self, first: Draft, plan: Sequence[stages.Stage]) -> Iterator[Solution]:
        if self._is_done or self._pace.overdue:
            return
        for draft in stages.refined(first, self._aim, self._refinery, plan):
            for solution in self._offer(draft.chain()):
                self._best_draft = draft
                yield solution
            if self._is_done or self._pace.overdue:
                break

    def _may_have_slack(self, best: Solution) -> bool:
        if not best.penalty or best.over_range or self._pace.overdue:
            return False
        return self._is_done or slack.is_worse_than_the_loop(best)

    @property
    def _is_done(self) -> bool:
        """Whether the payoff meets the bound at every penalty."""
        return self._best is not None and all(
            Solution(self._best.chain, self._best.visibility, *figures).gap <= _CLOSE_ENOUGH
            for figures in self._best.figures
        )

    def _allow(self, allowances: list[float]) -> None:
        self._aim = replace(self._aim, allowances=tuple(allowances))

    def _payoffs_in_reach(self, draft: Draft) -> list[float]:
        """What a patrol made for each penalty would leave, from a short search for each."""
        aim, trial, payoffs = self._aim, stages.TRIAL, [np.inf]
        for penalty, bound in zip(aim.penalties, aim.allowances, strict=True):
            payoff = payoffs[-1]  # a higher penalty never helps the attacker
            if payoff > (1 + 4 * _CLOSE_ENOUGH) * bound and not self._pace.overdue:
                single = aim.at(penalty)
                standing, _ = self._refinery.improved(draft, single, trial.share, trial.cooling)
                payoff = min(payoff, standing.regret)
            payoffs.append(max(payoff, bound) if np.isfinite(payoff) else bound)
        return payoffs[1:]

    def _best_at_a_glance(self, drafts: Iterable[Draft]) -> Draft:
        """Over a range, the best of the drafts at each penalty sets what is allowed there."""
        aims, seen, payoffs = [self._aim.at(penalty) for penalty in self._aim.penalties], [], []
        for draft in drafts:
            seen.append(draft)
            payoffs.append([self._refinery.glance(draft, aim) for aim in aims])
            self._pace.report()
            if self._pace.overdue:
                break
        table = np.nan_to_num(np.array(payoffs), nan=np.inf)
        if len(aims) > 1:
            self._allow(table.min(axis=0).clip(self._aim.allowances, 1).tolist())
        return seen[int((table - self._aim.allowances).max(axis=1).argmin())]

    def _offer(self, chain: Chain) -> Iterator[Solution]:
        """Score exactly. If the best attack lay beyond the horizon, look that far from now on."""
        self._pace.report()
        solution = replace(self._judge.solution(chain), is_steered=self._is_for_steering)
        if self._judge.longest_attack > self._refinery.horizon > 0:
            self._refinery.horizon = round(HORIZON * self._judge.longest_attack)
        if self._best is None or self._regret(solution) < self._regret(self._best):
            self._best = solution
            yield solution

    def _regret(self, solution: Solution) -> float:
        pairs = zip(solution.figures, self._aim.allowances, strict=True)
        return max(figures.high / self._unit - allowance for figures, allowance in pairs)


def _cycle(game: Game, walk: list[int]) -> Chain:
    return Chain(game, np.roll(np.eye(len(walk)), 1, axis=1), walk)
