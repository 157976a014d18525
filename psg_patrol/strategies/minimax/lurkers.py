"""The attacks of those who see no more than one site: ``local`` and ``none``.

Both depend only on the gaps between a site's visits, mixed over the states that lie there.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.strategies.minimax.hitting import Hitting, Slopes
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.strategies.minimax.payoff_tables import PayoffTables
from psg_patrol.strategies.minimax.recursion import LANES, Recursion
from psg_patrol.strategies.minimax.softness import Softness


def _later(values: Floats) -> Floats:
    sums: Floats = values[::-1].cumsum(axis=0)[::-1] - values
    return sums


class LocalView:
    """The attacker sees the robot leave a site, but not in which of the site's states.

    Its methods are those of a watcher's view.
    """

    needs_hitting = True

    def __init__(self, moves: Moves, tables: PayoffTables, ticks: Ints) -> None:
        self._moves, self._tables = moves, tables
        self._rates, self._escapes = tables.rates, tables.escapes + tables.prizes

    def begin(self, chances: Floats, discounted: float) -> None:
        """Prepare for other chances."""
        self._by_mixture = np.zeros(self._moves.at_target.shape)
        self._by_means = np.zeros(len(self._moves.lane_sites))

    def gathered(self, hitting: Hitting) -> Floats:
        """What each unlimited attack gathers."""
        at_target, self._moments = self._moves.at_target, hitting.moments
        self._site_shares = hitting.shares @ at_target
        self._mixture = hitting.shares[:, None] * at_target / self._site_shares
        self._gap_moments = (hitting.moments * self._mixture).sum(axis=1)
        gathered: Floats = (self._tables.from_own * self._gap_moments).sum(axis=0)
        return gathered

    def limited(self, recursion: Recursion, block: int, softness: Softness) -> tuple[float, float]:
        """The worst regret and the weight of a block's attacks with a time limit."""
        moves, lines = self._moves, self._tables.lines
        own, lanes = moves.own_lanes(block), slice(block * LANES, (block + 1) * LANES)
        states = np.flatnonzero(own >= 0)
        dwells = self._tables.dwell_ticks[moves.sites[states]]
        where = recursion.offsets(states, dwells, of_return=True), own[states]
        by_state, mixture = recursion.read(*where, len(self._rates)), self._mixture[states, lanes]
        survival = self._survival(by_state @ mixture, lanes)

        rates, escapes = self._rates[:, lanes], self._escapes[:, lanes]
        added = lines[:, :1, None] * survival - lines[:, 1:, None]
        regrets = (rates * survival).cumsum(axis=0) + (escapes - rates) * survival
        regrets += added.max(axis=0)
        total, slopes = softness.weigh(regrets)
        if total:
            slopes = rates * _later(slopes) + (escapes + lines[added.argmax(axis=0), 0]) * slopes
            by_gaps = self._by_gaps(slopes, survival, lanes)
            self._by_mixture[states, lanes] = by_state.T @ by_gaps
            recursion.add_slopes(*where, by_gaps @ mixture.T * softness.width)
        return float(regrets.max()), total

    def slopes(self, by_gathered: Floats, scale: float) -> Slopes:
        """Pass back the derivative by :meth:`gathered`, and ``scale`` times those of the blocks."""
        by_moments = self._tables.from_own * by_gathered
        by_moments[1] += scale * self._by_means * self._tables.loop_slots
        by_mixture = (by_moments[:, None] * self._moments).sum(axis=0) + scale * self._by_mixture
        spread = by_mixture - (by_mixture * self._mixture).sum(axis=0)
        by_shares = (spread * self._moves.at_target / self._site_shares).sum(axis=1)
        return Slopes(by_moments[:, None] * self._mixture, by_shares, 0.0)

    def _survival(self, gaps: Floats, lanes: slice) -> Floats:
        """The chance [tick, lane] that an attack goes on, from that of a gap."""
        return gaps

    def _by_gaps(self, by_survival: Floats, survival: Floats, lanes: slice) -> Floats:
        return by_survival


class BlindView(LocalView):
    """The attacker starts in any slot of a gap."""

    def __init__(self, moves: Moves, tables: PayoffTables, ticks: Ints) -> None:
        super().__init__(moves, tables, ticks)
        # The chance of no arrival falls evenly within a tick, so the next tick's has a share.
        rates, share = tables.rates, (tables.step - 1) / (2 * tables.step)
        carried = share * (rates - np.diff(rates, axis=0, prepend=0))
        self._rates, self._escapes = (1 - share) * rates + carried, carried + tables.prizes

    def gathered(self, hitting: Hitting) -> Floats:
        """What each unlimited attack gathers."""
        totals = super().gathered(hitting)
        self._mean_gaps = self._gap_moments[1] * self._tables.loop_slots - self._tables.dwells
        gathered: Floats = totals / self._mean_gaps
        self._gathered = gathered
        return gathered

    def slopes(self, by_gathered: Floats, scale: float) -> Slopes:
        """Pass back the derivative by :meth:`gathered`, and ``scale`` times those of the blocks."""
        self._by_means -= by_gathered * self._gathered / self._mean_gaps / scale
        return super().slopes(by_gathered / self._mean_gaps, scale)

    def _survival(self, gaps: Floats, lanes: slice) -> Floats:
        arrived = (gaps.cumsum(axis=0) - gaps) * (self._tables.step / self._mean_gaps[lanes])
        survival: Floats = 1 - arrived
        return survival

    def _by_gaps(self, by_survival: Floats, survival: Floats, lanes: slice) -> Floats:
        self._by_means[lanes] = (by_survival * (1 - survival)).sum(axis=0) / self._mean_gaps[lanes]
        by_gaps: Floats = -_later(by_survival) * (self._tables.step / self._mean_gaps[lanes])
        return by_gaps
