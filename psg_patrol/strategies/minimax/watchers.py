"""The attacks of those who see the robot wherever it is: ``full`` and ``tracking``."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.strategies.minimax.hitting import Hitting, Slopes
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.strategies.minimax.payoff_tables import PayoffTables
from psg_patrol.strategies.minimax.recursion import LANES, Payoffs, Recursion
from psg_patrol.strategies.minimax.softness import Softness

_RULED_OUT = -1e4
"""The head start of an attack that a start does not offer."""

_COMMON = 0.1
_DISCOUNT = 0.1
"""A move that is rarer than ``_COMMON`` may be taken to pay less: so many widths of the soft
maximum, times the square of the logarithm by which it is rarer."""


class _Block(NamedTuple):
    """For each start: its offset, the state or move that it follows, and its head starts."""

    offsets: Ints
    choices: Ints
    head_starts: Floats
    payoffs: Payoffs


class FullView:
    """The attacker picks any state. An attack on the state's own site starts after its dwell."""

    needs_hitting = False

    def __init__(self, moves: Moves, tables: PayoffTables, ticks: Ints) -> None:
        self._moves, self._tables, self._ticks = moves, tables, ticks
        terms = tables.from_own[:, None], tables.from_afar[:, None]
        self._polynomials = np.where(moves.at_target, *terms)
        self._dwells = tables.dwell_ticks[moves.sites]
        self._blocks: dict[int, _Block] = {}

    def begin(self, chances: Floats, discounted: float) -> None:
        """Prepare for other chances. Rare moves count for less, by widths of ``discounted``."""

    def gathered(self, hitting: Hitting) -> Floats:
        """What each unlimited attack gathers."""
        gathered: Floats = (self._polynomials * hitting.moments).sum(axis=0)
        return gathered

    def limited(self, recursion: Recursion, block: int, softness: Softness) -> tuple[float, float]:
        """The worst regret and the weight of a block's attacks with a time limit."""
        starts = self._block(recursion, block)
        return recursion.attack(starts.offsets, starts.head_starts, starts.payoffs, *softness)[:2]

    def slopes(self, by_gathered: Floats, scale: float) -> Slopes:
        """Pass back the derivative by :meth:`gathered`, and ``scale`` times those of the blocks."""
        return Slopes(self._polynomials * by_gathered, np.zeros(len(self._moves.sites)), 0.0)

    def _block(self, recursion: Recursion, block: int) -> _Block:
        if block not in self._blocks:
            tables, lanes = self._tables, slice(block * LANES, (block + 1) * LANES)
            padding = (0, 0), (0, LANES - tables.rates[:, lanes].shape[1])
            parts = (
                np.pad(tables.rates[:, lanes], padding),
                np.pad(tables.escapes[:, lanes] + tables.prizes[:, lanes], padding),
            )
            real = recursion.precision
            payoffs = Payoffs(*(part.astype(real) for part in (*parts, tables.lines)))
            offsets, choices, offered = self._starts(recursion, self._moves.own_lanes(block))
            offered[:, LANES - padding[1][1] :] = False
            head_starts = np.where(offered, 0, _RULED_OUT).astype(real)
            self._blocks[block] = _Block(offsets, choices, head_starts, payoffs)
        return self._blocks[block]

    def _starts(self, recursion: Recursion, own: Ints) -> tuple[Ints, Ints, Floats]:
        """One start for all lanes from each state, and one for its own lane if that has a dwell."""
        states, is_own = np.arange(len(own)), own[:, None] == np.arange(LANES)
        at_once = np.where(own >= 0, recursion.offsets(states, 0, of_return=True), states)
        later = np.flatnonzero((own >= 0) & (self._dwells > 0))
        offered = ~is_own | (self._dwells == 0)[:, None]
        return (
            np.concatenate([at_once, recursion.offsets(later, self._dwells[later], True)]),
            np.concatenate([states, later]),
            np.concatenate([offered, is_own[later]]),
        )


class TrackingView(FullView):
    """The attacker picks any move."""

    def __init__(self, moves: Moves, tables: PayoffTables, ticks: Ints) -> None:
        super().__init__(moves, tables, ticks)
        # Turn each polynomial in the delay into one in the delay after the move.
        terms = self._polynomials[:, moves.starts]
        lengths = moves.slots[:, None] / tables.loop_slots
        for lowest in range(len(terms) - 1):
            for power in range(len(terms) - 2, lowest - 1, -1):
                terms[power] += lengths * terms[power + 1]
        terms[1:] *= ~moves.at_target[moves.ends]
        self._polynomials = terms
        self._by_end = np.argsort(moves.ends, kind="stable")
        self._entered, self._entries = np.unique(moves.ends[self._by_end], return_index=True)

    def begin(self, chances: Floats, discounted: float) -> None:
        """Prepare for other chances. Rare moves count for less, by widths of ``discounted``."""
        rarity = np.log(_COMMON / chances).clip(0)
        self._discounts = discounted * _DISCOUNT * rarity**2
        self._relief = 2 * discounted * _DISCOUNT * rarity / chances
        self._by_payoffs: dict[int, Floats] = {}

    def gathered(self, hitting: Hitting) -> Floats:
        """What each unlimited attack gathers."""
        gathered: Floats = (self._polynomials * hitting.moments[:, self._moves.ends]).sum(axis=0)
        gathered -= self._discounts[:, None]
        return gathered

    def limited(self, recursion: Recursion, block: int, softness: Softness) -> tuple[float, float]:
        """The worst regret and the weight of a block's attacks with a time limit."""
        starts = self._block(recursion, block)
        head_starts = starts.head_starts - self._discounts[starts.choices, None]
        worst, total, slopes = recursion.attack(
            starts.offsets, head_starts, starts.payoffs, *softness
        )
        by_payoffs = np.bincount(starts.choices, slopes, len(self._ticks))
        self._by_payoffs[block] = by_payoffs / softness.width
        return worst, total

    def slopes(self, by_gathered: Floats, scale: float) -> Slopes:
        """Pass back the derivative by :meth:`gathered`, and ``scale`` times those of the blocks."""
        moves = self._moves
        by_moments = np.zeros((len(self._polynomials), *moves.at_target.shape))
        by_moves = (self._polynomials * by_gathered)[:, self._by_end]
        by_moments[:, self._entered] = np.add.reduceat(by_moves, self._entries, axis=1)
        by_payoffs = by_gathered.sum(axis=1)
        for block in sorted(self._by_payoffs):
            by_payoffs += scale * self._by_payoffs[block]
        return Slopes(by_moments, np.zeros(len(moves.sites)), by_payoffs * self._relief)

    def _starts(self, recursion: Recursion, own: Ints) -> tuple[Ints, Ints, Floats]:
        """One start for each move, and one for the lane that it leaves if that has a dwell."""
        moves = self._moves
        own, dwells = own[moves.starts], self._dwells[moves.starts]
        is_own, later = own[:, None] == np.arange(LANES), np.flatnonzero((own >= 0) & (dwells > 0))
        choices = np.concatenate([np.arange(len(own)), later])
        ticks = np.concatenate([-self._ticks, (dwells - self._ticks)[later]])
        offered = np.concatenate([~is_own | (dwells == 0)[:, None], is_own[later]])
        return recursion.offsets(moves.ends[choices], ticks), choices, offered
