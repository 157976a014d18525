"""The exact figures of a chain. Only these pick the search's result, or are reported."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from psg_patrol.game import BreakInScore, Chain, Game, Score, exact_break_in, exact_scores
from psg_patrol.game.bounds import proven_bounds
from psg_patrol.strategies.minimax.solution import AtPenalty, Capture, Solution

_POINTS_IN_A_RANGE = 5
_SECONDS, _SECONDS_FOR_TRACKING = 120.0, 30.0
"""Only many hundreds of sites need longer. The payoff is then known to lie in an interval."""


def penalties_from(least: float, largest: float) -> list[float]:
    """The penalties that stand for a range. The middle one is the range's."""
    if least == largest:
        return [least]
    penalties: list[float] = np.linspace(least, largest, _POINTS_IN_A_RANGE).tolist()
    penalties[_POINTS_IN_A_RANGE // 2] = (least + largest) / 2
    return penalties


def when_tracked(solution: Solution) -> Sequence[Score | BreakInScore]:
    """What a ``tracking`` attacker gets, for each of the solution's ``figures``."""
    if solution.capture:
        return [exact_break_in(solution.chain, "tracking")]
    attackers = [("tracking", figures.penalty) for figures in solution.figures]
    return exact_scores(solution.chain, attackers, seconds=_SECONDS_FOR_TRACKING)


class Judge:
    """Values chains against one attacker: at some ``penalties``, or with none by break-ins.

    Attributes:
        bounds: for each penalty, a payoff that no patrol gets below.
        longest_attack: in slots, of those with a time limit that were best against any chain.
    """

    def __init__(self, game: Game, visibility: str, penalties: Sequence[float]) -> None:
        self._game, self._visibility, self._penalties = game, visibility, penalties
        self.bounds = [0.0] * len(penalties)
        self.longest_attack = 0

    def prove_bounds(self, seconds: float) -> None:
        """Raise the bounds, as far as the time allows."""
        if self._penalties:
            self.bounds = proven_bounds(self._game, self._visibility, self._penalties, seconds)

    def solution(self, chain: Chain) -> Solution:
        """The chain with its figures."""
        visibility = self._visibility
        if not self._penalties:
            found = exact_break_in(chain, visibility)
            capture = Capture(found.capture, *self._game.break_in_span)
            return Solution(chain, visibility, 0.0, found.payoff, found.high, 0.0, (), capture)
        attackers = [(visibility, penalty) for penalty in self._penalties]
        scores = exact_scores(chain, attackers, seconds=_SECONDS)
        figures = tuple(
            AtPenalty(penalty, score.payoff, score.high, bound)
            for penalty, score, bound in zip(self._penalties, scores, self.bounds, strict=True)
        )
        lengths = [score.attack.slots or 0 for score in scores if score.attack]
        self.longest_attack = max([self.longest_attack, *lengths])
        over_range = figures if len(figures) > 1 else ()
        return Solution(chain, visibility, *figures[len(figures) // 2], over_range)
