"""The starts that each visibility leaves an attacker on one site to pick from."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.chains.chain import Chain
from psg_patrol.game.chains.moves import Moves


class Starts:
    """A start is an arrival in a state, or else a row of ``extra``, which leads into the states.

    A ``blind`` attacker has one row, which is that of the site's gaps.

    Attributes:
        rows: for each start, its state, or the number of states plus its row of ``extra``. There
            is none for a local attacker whom the robot never leaves.
    """

    def __init__(self, chain: Chain, site: int, visibility: str, from_arrival: bool) -> None:
        self._chain, self._site, self._visibility = chain, site, visibility
        self.blind = visibility == "none" and not from_arrival
        self._on_leaving = visibility == "local" and not from_arrival
        here, moves = chain.sites == site, chain.moves
        # An attack on the robot's own site starts when the dwell ends.
        from_here = here[moves.starts]
        moves = moves._replace(steps=moves.steps - chain.game.travel.dwells[site] * from_here)
        self._origins: Ints = np.arange(moves.rows)
        if visibility == "full":
            own, places = moves.only(from_here), here.cumsum() - 1
            self.extra = own._replace(rows=int(here.sum()), starts=places[own.starts])
            self.rows: Ints = np.where(here, moves.rows + places, self._origins)
            return
        if visibility == "tracking":
            self._origins, self.extra = _longest_ways_in(moves)
        elif self._on_leaving:
            self.extra = _mixture(chain, moves.only(from_here & ~here[moves.ends]))
        elif visibility == "none" and from_arrival:
            self.extra = _mixture(chain, moves)
        else:
            self.extra = _mixture(chain, moves.only(from_here))
        self.rows = moves.rows + np.arange(self.extra.rows)

    def moments(self, onward: Floats) -> Floats:
        """E[delay ** k] [k, start], from the site's :func:`onward_moments`."""
        moments: Floats = np.hstack([onward, self.extra.moments(onward)])[:, self.rows]
        return moments

    def attack(self, start: int, slots: int | None) -> Attack:
        """The attack from one of the starts."""
        site, sites = self._site, self._chain.sites
        if self._visibility == "none":
            return Attack(site, slots)
        if self._visibility == "local":
            return Attack(site, slots, (site,), self._on_leaving)
        toward = int(sites[start]) if self._visibility == "tracking" else None
        return Attack(site, slots, (int(sites[self._origins[start]]),), toward=toward)


def _longest_ways_in(moves: Moves) -> tuple[Ints, Moves]:
    """For each state, where its longest move in comes from; and those moves, each as a certainty.

    The same delay follows every move into a state, so no shorter one makes a better start.
    """
    states, count = np.arange(moves.rows), moves.rows
    keys = np.zeros(count, dtype=np.int64)
    np.maximum.at(keys, moves.ends, moves.steps * count + moves.starts)
    return keys % count, Moves(count, states, states, np.ones(count), keys // count)


def _mixture(chain: Chain, moves: Moves) -> Moves:
    """One row that takes each of ``moves`` as often as the chain does, if there is any."""
    rates = chain.stationary[moves.starts].clip(1e-100) * moves.chances
    rows = min(1, len(rates))
    return Moves(rows, np.zeros_like(moves.starts), moves.ends, rates / rates.sum(), moves.steps)


class BlindDelay:
    """The delay from a random slot of a gap: it is d with the chance P(gap >= d) / E[gap]."""

    def __init__(self, mean_gap: float) -> None:
        self._mean_gap = mean_gap
        self._gap_survival, self._survival = 1.0, 1.0

    def advance(self, gap_survival: Floats) -> Floats:
        """Turn the next chunk of P(gap > t), as one row, into that of P(delay > t)."""
        at_least = np.append(self._gap_survival, gap_survival[0, :-1])
        later: Floats = (self._survival - at_least.cumsum() / self._mean_gap).clip(0)
        self._gap_survival, self._survival = gap_survival[0, -1], later[-1]
        return later[None]
