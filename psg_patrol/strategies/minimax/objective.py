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
from psg_patrol.strategies.minimax.payoff_tables import PayoffTables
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
        self._tables = tables = PayoffTables(moves.game, blind, penalty, step, horizon)
        dwell_ticks, states = tables.dwell_ticks[moves.sites], len(moves.sites)
        self._ticks = np.maximum(draft.ticks(step), dwell_ticks[moves.starts] + 1)
        # An attack on a state's own site starts after its dwell: so many rows down a flat table.
        rows = np.arange(tables.limits)[:, None] + dwell_ticks * (moves.lanes >= 0)
        self._after_dwell = rows * states + np.arange(states)
        # A blind start weighs each gap by its length, so there the two clocks must agree.
        self._lengths = (self._ticks * step if blind else moves.slots) / tables.loop_slots
        self._from_afar = np.array([tables.rates, tables.escapes], precision)
        if visibility != "full":  # the others attack only from the site itself
            self._from_afar[:] = 0
        ticks, lanes = tables.rates.shape
        self._survival = np.empty((ticks, states, lanes), precision)
        self.least_scale = 0.1 * min(tables.penalty, 1) + 1e-12

    def evaluate(self, chances: Floats) -> float:
        """The best attack's payoff, which is negative if none pays."""
        moves, tables = self._moves, self._tables
        self._chain = moves.firsts, moves.ends, self._ticks, chances.astype(self._precision)
        self._hitting = Hitting(moves, chances, self._lengths, len(tables.from_own) - 1)
        own: Floats = np.zeros((0, len(moves.sites)))
        best = 0.0
        if tables.penalty:
            own = recursion.forward(self._survival, *self._chain, moves.lanes)
            own = own.take(self._after_dwell)
            best, self._gains = recursion.best_and_gains(self._survival, *self._from_afar)
        self._view = view = self._view_type(moves, tables, self._hitting, own)
        return float(max(view.unlimited.max(), view.limited.max(initial=best)) - tables.penalty)

    def soft_maximum(self, floor: float, width: float) -> tuple[float, Floats]:
        """``floor`` plus the norm of all attacks' leads over it, and the derivative by each chance.

        It is for the chances evaluated last. ``width`` should be about the largest lead.
        """
        tables, view = self._tables, self._view
        level = floor + tables.penalty
        leads = [(payoffs - level).clip(0) / width for payoffs in (view.unlimited, view.limited)]
        weights = [np.square(lead * lead * lead) * lead for lead in leads]
        total = sum(
            float((weight * lead).sum()) for weight, lead in zip(weights, leads, strict=True)
        )
        slopes = view.slopes(weights[0] / width, weights[1] / width)
        gradient = self._hitting.gradient(slopes.moments, slopes.shares)
        if tables.penalty:
            by_own = np.zeros(self._survival.shape[:2])
            by_own.ravel()[self._after_dwell] = slopes.own
            weight, more = recursion.backward(
                self._survival,
                *self._chain,
                self._moves.lanes,
                by_own,
                self._from_afar[0] / self._precision(width),
                self._from_afar[1] / self._precision(width),
                ((self._gains - level) / width).astype(self._precision),
            )
            total, gradient = total + weight, gradient + more
        norm = total ** (1 / recursion.POWER)
        return floor + width * norm, gradient * (width * norm / total)
