"""A game in the search's units: payoffs in loop payoffs, lengths in loops, and a coarse clock."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.values.polynomials import shifted

_HIGHEST_PENALTY = 1000.0
"""Beyond this, single precision would lose the gains beside the penalty."""


class PayoffTables:
    """What attacks pay, on a clock that ticks every ``step`` slots up to ``horizon`` slots.

    Attributes:
        lines: for each penalty, the slope and the drop of what it adds to an attack's regret, as
            a function of the chance of an escape.
        dwell_ticks: each site's dwell on the coarse clock.
        dwells: each lane's dwell in slots, by the clock that its unlimited attacks use.
        from_afar: polynomials [power, lane] in the delay, for what an unlimited attack gathers.
        from_own: the same from an arrival at the site itself, whose dwell does not count.
        rates: [tick, lane], what is gathered during the tick.
        escapes: what an escape just before the tick's end gathers beyond a capture at its start.
        prizes: what a break-in gains that ends in the tick.
    """

    def __init__(self, moves: Moves, aim: Aim, step: int, horizon: int) -> None:
        game, sites, blind = moves.game, moves.lane_sites, aim.visibility == "none"
        utilities, unit = game.utilities, math.inf if aim.break_ins else game.loop_payoff or 1.0
        penalties = np.minimum(aim.penalties, _HIGHEST_PENALTY)
        self.lines: Floats = np.column_stack([penalties, penalties + aim.allowances])
        self.step, self.loop_slots = step, game.loop_slots
        self.dwell_ticks: Ints = np.rint(game.travel.dwells / step).astype(np.int64)
        self.dwells: Ints = (self.dwell_ticks * step if blind else game.travel.dwells)[sites]

        totals = (utilities.sum_coefficients if blind else utilities.coefficients)[sites]
        if aim.break_ins:  # only the mean delay is needed
            totals = totals[:, :2]
        scale = float(game.loop_slots) ** np.arange(totals.shape[1])[:, None] / unit
        self.from_afar: Floats = totals.T * scale
        after_dwell = np.empty_like(totals)
        for dwell in set(self.dwells.tolist()):
            after_dwell[self.dwells == dwell] = shifted(totals[self.dwells == dwell], -dwell)
        self.from_own: Floats = after_dwell.T * scale

        ticks = math.ceil(horizon / step) + 1 if aim.has_time_limits else 0
        borders = np.arange(ticks + 1)[:, None] * step
        gathered = utilities.gathered(sites, borders) / unit
        self.rates: Floats = np.diff(gathered, axis=0)
        self.escapes: Floats = utilities.gathered(sites, borders[1:] - 1) / unit - gathered[:-1]
        self.prizes: Floats = np.zeros_like(self.rates)
        if aim.break_ins:
            # An arrival that is in time on the coarse clock must be so on the true one.
            ends = ((game.break_in_slots[sites] - step + 1) // step).clip(0, ticks - 1)
            self.prizes[ends, np.arange(len(sites))] = game.break_in_gains[sites]

    @property
    def least_drop(self) -> float:
        """What is taken off the gains of an attack that is sure to be caught."""
        return float(self.lines[:, 1].min())

    @property
    def ceilings(self) -> Floats:
        """For each lane, a regret that no attack with a time limit exceeds."""
        most = self.rates.sum(axis=0) + self.prizes.max(axis=0, initial=0)
        ceilings: Floats = most + (self.lines[:, 0] - self.lines[:, 1]).max()
        return ceilings
