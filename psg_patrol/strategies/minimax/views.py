"""What attacks gather under each visibility model, and how their derivatives pass back.

A view has ``unlimited`` attacks, and ``limited`` ones that follow from the chance of no return to
a site. Both still include the penalty, as if it were not due. A watcher's limited attacks from
other sites are too many to store, so the recursion handles those.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.minimax.hitting import Hitting
from psg_patrol.strategies.minimax.moves import Moves
from psg_patrol.strategies.minimax.payoff_tables import PayoffTables


class Slopes(NamedTuple):
    """Derivatives by the delays' moments, the stationary shares, and the chances of no return."""

    moments: Floats
    shares: Floats
    own: Floats


def _later(values: Floats) -> Floats:
    sums: Floats = values[::-1].cumsum(axis=0)[::-1] - values
    return sums


class _Limits(NamedTuple):
    """Attacks that end at each tick, as a linear function of the survival [tick, column]."""

    rates: Floats
    escapes: Floats

    def payoffs(self, survival: Floats) -> Floats:
        gains: Floats = (self.rates * survival).cumsum(axis=0)
        return gains + (self.escapes - self.rates) * survival

    def by_survival(self, by_payoffs: Floats) -> Floats:
        return self.rates * _later(by_payoffs) + self.escapes * by_payoffs


class FullView:
    """The attacker picks any state. ``own`` [tick, state] is the chance of no return yet."""

    def __init__(self, moves: Moves, tables: PayoffTables, hitting: Hitting, own: Floats) -> None:
        terms = tables.from_own[:, None], tables.from_afar[:, None]
        self._polynomials = np.where(moves.at_target, *terms)
        self.unlimited: Floats = (self._polynomials * hitting.moments).sum(axis=0)
        both, lanes = (tables.rates, tables.escapes), moves.lanes
        self._limits = _Limits(*(table[: len(own), lanes] * (lanes >= 0) for table in both))
        self.limited = self._limits.payoffs(own)

    def slopes(self, by_unlimited: Floats, by_limited: Floats) -> Slopes:
        """Pass back the derivatives by the two kinds of attack."""
        by_own = self._limits.by_survival(by_limited)
        return Slopes(self._polynomials * by_unlimited, np.zeros(len(by_unlimited)), by_own)


class LocalView:
    """The attacker sees the robot leave a site, but not in which of the site's states."""

    def __init__(self, moves: Moves, tables: PayoffTables, hitting: Hitting, own: Floats) -> None:
        self._at_target, self._tables, self._own = moves.at_target, tables, own
        self._moments = hitting.moments
        self._site_shares = hitting.shares @ moves.at_target
        self._mixture = hitting.shares[:, None] * moves.at_target / self._site_shares
        lanes = len(self._site_shares)
        self._limits = _Limits(tables.rates[: len(own), :lanes], tables.escapes[: len(own), :lanes])
        self.unlimited, self.limited = self._payoffs(
            (hitting.moments * self._mixture).sum(axis=1), own @ self._mixture
        )

    def slopes(self, by_unlimited: Floats, by_limited: Floats) -> Slopes:
        """Pass back the derivatives by the two kinds of attack."""
        by_moments, by_survival = self._by_gaps(by_unlimited, by_limited)
        by_mixture = (by_moments[:, None] * self._moments).sum(axis=0) + self._own.T @ by_survival
        spread = by_mixture - (by_mixture * self._mixture).sum(axis=0)
        by_shares = (spread * self._at_target / self._site_shares).sum(axis=1)
        return Slopes(by_moments[:, None] * self._mixture, by_shares, by_survival @ self._mixture.T)

    def _payoffs(self, moments: Floats, survival: Floats) -> tuple[Floats, Floats]:
        """From the moments [power, lane] and the survival [tick, lane] of each site's gaps."""
        return (self._tables.from_own * moments).sum(axis=0), self._limits.payoffs(survival)

    def _by_gaps(self, by_unlimited: Floats, by_limited: Floats) -> tuple[Floats, Floats]:
        return self._tables.from_own * by_unlimited, self._limits.by_survival(by_limited)


class BlindView(LocalView):
    """The attacker starts in any slot of a gap."""

    def _payoffs(self, moments: Floats, survival: Floats) -> tuple[Floats, Floats]:
        tables, rates = self._tables, self._limits.rates
        self._mean_gaps = moments[1] * tables.loop_slots - tables.dwells
        self._arrived = (survival.cumsum(axis=0) - survival) * (tables.step / self._mean_gaps)
        # The chance of no arrival falls evenly within a tick, so the next tick's has a share.
        share = (tables.step - 1) / (2 * tables.step)
        carried = share * (rates - np.diff(rates, axis=0, prepend=0))
        self._limits = _Limits((1 - share) * rates + carried, tables.penalty + carried)
        totals, limited = super()._payoffs(moments, 1 - self._arrived)
        return totals / self._mean_gaps, limited

    def _by_gaps(self, by_unlimited: Floats, by_limited: Floats) -> tuple[Floats, Floats]:
        by_moments, by_waiting = super()._by_gaps(by_unlimited / self._mean_gaps, by_limited)
        by_means = (by_waiting * self._arrived).sum(axis=0) - by_unlimited * self.unlimited
        by_moments[1] += by_means * self._tables.loop_slots / self._mean_gaps
        return by_moments, -_later(by_waiting) * (self._tables.step / self._mean_gaps)


View = FullView | LocalView
VIEWS: dict[str, type[View]] = {"full": FullView, "local": LocalView, "none": BlindView}
