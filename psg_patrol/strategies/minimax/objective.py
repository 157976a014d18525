"""What the search minimises: a soft maximum over all attacks, with its gradient.

Unlimited attacks are exact, so no site can be dropped beyond a horizon. Attacks with a time limit
are tried on a coarser clock. Payoffs are in loop payoffs.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.minimax import recursion
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.hitting import Hitting
from psg_patrol.strategies.minimax.payoff_tables import Stakes
from psg_patrol.strategies.minimax.views import VIEWS


class Objective:
    """The attacks on any chain that has the moves of ``draft``.

    Args:
        step: slots in one tick of the coarse clock.
        horizon: the longest time limit, in slots.
        precision: the type of the recursion's numbers.

    Attributes:
        least_scale: what to measure payoffs against when the best one is near 0.
    """

    def __init__(
        self,
        draft: Draft,
        visibility: str,
        penalty: float,
        step: int,
        horizon: int,
        precision: Any = np.float32,
    ) -> None:
        moves, blind = draft.moves, visibility == "none"
        self._moves, self._view_type, self._precision = moves, VIEWS[visibility], precision
        self._stakes = stakes = Stakes(moves.game, blind, penalty, step, horizon)
        self._ticks = np.maximum(draft.ticks(step), stakes.dwell_ticks + 1)
        # A blind start weighs each gap by its length, so there the two clocks must agree.
        self._lengths = (self._ticks * step if blind else moves.slots) / stakes.loop_slots
        self._from_afar = np.array([stakes.rates, stakes.stakes], precision) * (
            visibility == "full"
        )
        ticks, lanes = stakes.rates.shape
        self._survival = np.empty((ticks, len(moves.sites), lanes), precision)
        self.least_scale = 0.1 * min(stakes.penalty, 1) + 1e-12

    def evaluate(self, chances: Floats) -> float:
        """The best attack's payoff, which is negative if none pays."""
        moves, stakes = self._moves, self._stakes
        self._chain = moves.firsts, moves.ends, self._ticks, chances.astype(self._precision)
        self._hitting = Hitting(moves, chances, self._lengths, len(stakes.from_own) - 1)
        own: Floats = np.zeros((0, len(moves.sites)))
        best = 0.0
        if stakes.penalty:
            own = recursion.forward(self._survival, *self._chain, moves.lanes)[stakes.dwell_ticks :]
            best, self._gains = recursion.best_and_gains(self._survival, *self._from_afar)
        self._view = view = self._view_type(moves, stakes, self._hitting, own)
        return float(max(view.unlimited.max(), view.limited.max(initial=best)) - stakes.penalty)

    def soft_maximum(self, floor: float, width: float) -> tuple[float, Floats]:
        """``floor`` plus the norm of all attacks' leads over it, and the derivative by each chance.

        It is for the chances evaluated last. ``width`` should be about the largest lead.
        """
        stakes, view = self._stakes, self._view
        level = floor + stakes.penalty
        leads = [(payoffs - level).clip(0) / width for payoffs in (view.unlimited, view.limited)]
        weights = [np.square(lead * lead * lead) * lead for lead in leads]
        total = sum(
            float((weight * lead).sum()) for weight, lead in zip(weights, leads, strict=True)
        )
        slopes = view.slopes(weights[0] / width, weights[1] / width)
        gradient = self._hitting.gradient(slopes.moments, slopes.shares)
        if stakes.penalty:
            weight, more = recursion.backward(
                self._survival,
                *self._chain,
                self._moves.lanes,
                np.pad(slopes.own, ((stakes.dwell_ticks, 0), (0, 0))),
                self._from_afar[0] / self._precision(width),
                self._from_afar[1] / self._precision(width),
                ((self._gains - level) / width).astype(self._precision),
            )
            total, gradient = total + weight, gradient + more
        norm = total ** (1 / recursion.POWER)
        return floor + width * norm, gradient * (width * norm / total)
