"""A game in the search's units: payoffs in loop payoffs, lengths in loops, and a coarse clock."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Game
from psg_patrol.values.polynomials import shifted

_HIGHEST_PENALTY = 1000.0
"""Beyond this, single precision would lose the gains beside the penalty."""

_VECTOR = 8


class PayoffTables:
    """What attacks pay, on a clock that ticks every ``step`` slots up to ``horizon`` slots.

    A lane is a site with utility.

    Attributes:
        dwell_ticks: each site's dwell on the coarse clock.
        dwells: each lane's dwell in slots, by the clock that its unlimited attacks use.
        limits: how many of the ticks are left for time limits after any lane's dwell.
        from_afar: polynomials [power, lane] in the delay, for what an unlimited attack gathers.
        from_own: the same from an arrival at the site itself, whose dwell does not count.
        rates: [tick, lane], what is gathered during the tick. Lanes are padded to whole vectors.
        escapes: what an escape just before the tick's end gains over a capture at its start.
    """

    def __init__(self, game: Game, blind: bool, penalty: float, step: int, horizon: int) -> None:
        utilities, targets = game.utilities, game.utilities.targets
        unit = game.loop_payoff or 1.0
        self.penalty = min(penalty / unit, _HIGHEST_PENALTY)
        self.step, self.loop_slots = step, game.loop_slots
        self.dwell_ticks: Ints = np.rint(game.travel.dwells / step).astype(np.int64)
        self.dwells: Ints = (self.dwell_ticks * step if blind else game.travel.dwells)[targets]

        totals = (utilities.sum_coefficients if blind else utilities.coefficients)[targets]
        scale = float(game.loop_slots) ** np.arange(totals.shape[1])[:, None] / unit
        self.from_afar: Floats = totals.T * scale
        after_dwell = np.empty_like(totals)
        for dwell in set(self.dwells.tolist()):
            after_dwell[self.dwells == dwell] = shifted(totals[self.dwells == dwell], -dwell)
        self.from_own: Floats = after_dwell.T * scale

        # Without a penalty, no time limit helps.
        self.limits = math.ceil(horizon / step) + 1 if penalty else 0
        ticks = self.limits + int(self.dwell_ticks[targets].max()) if penalty else 0
        borders = np.arange(ticks + 1)[:, None] * step
        gathered = utilities.gathered(targets, borders) / unit
        nearly = utilities.gathered(targets, borders[1:] - 1) / unit
        padding = (0, 0), (0, -len(targets) % _VECTOR)
        self.rates: Floats = np.pad(np.diff(gathered, axis=0), padding)
        self.escapes: Floats = np.pad(nearly - gathered[:-1] + self.penalty, padding)
