"""Spending what a patrol has to spare at its penalty on a fearless attacker, and on idle times."""

from __future__ import annotations

from dataclasses import replace

from psg_patrol.game import exact_score
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.descent import Cooling
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.judge import Judge
from psg_patrol.strategies.minimax.refinery import Refinery
from psg_patrol.strategies.minimax.solution import Solution

_SHARE, _COOLING = 0.35, Cooling((0.2, 0.005), (0.3, 0.015))
_PRICE, _HIGH_PRICE = 0.005, 0.01
"""The share by which the payoff at the given penalty may rise; and if nothing else keeps the
fearless attacker to the loop payoff."""

_PARTS_OF_THE_WAY = (1.0, 0.95, 0.85, 0.7, 0.5, 0.25)


def is_worse_than_the_loop(solution: Solution) -> bool:
    """Whether a fearless attacker gets more than the loop payoff."""
    return _fearless(solution) > solution.chain.game.loop_payoff


def with_slack_spent(
    draft: Draft, solution: Solution, aim: Aim, refinery: Refinery, judge: Judge
) -> Solution | None:
    """A patrol that is as good as the draft's ``solution``, and better on those two counts.

    The coarse clock may misjudge it. Then one on the way from the draft to it is taken.
    """
    cap = solution.high / (draft.moves.game.loop_payoff or 1.0)
    _, goal = refinery.improved(draft, replace(aim, cap=cap, drops_moves=False), _SHARE, _COOLING)
    start = draft.with_stays_of(goal.moves.least_stay).chances
    dear = None
    for part in _PARTS_OF_THE_WAY:
        found = judge.solution(replace(goal, chances=start + part * (goal.chances - start)).chain())
        if found.high <= (1 + _PRICE) * solution.high + 1e-9 * solution.penalty:
            if not is_worse_than_the_loop(found):
                return found
            return dear or (found if _fearless(found) <= _fearless(solution) else None)
        if found.high <= (1 + _HIGH_PRICE) * solution.high and not is_worse_than_the_loop(found):
            dear = found
    return dear


def _fearless(solution: Solution) -> float:
    return exact_score(solution.chain, solution.visibility, 0.0).payoff
