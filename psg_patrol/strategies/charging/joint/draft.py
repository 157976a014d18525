"""A chain with stops at the docks, and the first draft of one."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Chain
from psg_patrol.game.charging import Reach

LEAVING = -1
"""In place of a site: the state in which a robot has undocked. Nobody logs a visit there."""

_STOPS, _MOST_STOPS = 12, 30
"""For each dock, and in all."""

_NEAR_STATES = 12
_CHARGES = (0.2, 0.35, 0.5, 0.7, 1.0, 1.4)
"""The lengths of a top-up to choose from, as multiples of the usual one."""

_LEAST_CHANCE = 0.01


@dataclass(frozen=True, eq=False)
class StopChain:
    """A Markov chain as a list of moves, in the order of their ``starts``.

    A stop is two states: one at the dock, whose moves are top-ups of different lengths, and
    one for leaving it.

    Attributes:
        sites: the site of each state, or :data:`LEAVING`.
        slots: how long each move takes.
        charges: how many of those slots are spent charging.
    """

    sites: Ints
    starts: Ints
    ends: Ints
    slots: Ints
    charges: Ints
    chances: Floats

    def per_state(self, by_move: Floats) -> Floats:
        """The sum over each state's moves."""
        firsts = np.searchsorted(self.starts, np.arange(len(self.sites)))
        sums: Floats = np.add.reduceat(by_move, firsts)
        return sums

    def matrix(self, by_move: Floats) -> Floats:
        """The sum over the moves from each state to each other."""
        size = len(self.sites)
        sums = np.bincount(self.starts * size + self.ends, by_move, size * size)
        return sums.reshape(size, size).astype(float)


def first_draft(chain: Chain, reach: Reach, usual_charge: float, widen: bool) -> StopChain:
    """``chain`` without its stays, and with a stop after each state that is handy for a dock.

    Args:
        widen: also offer moves to the nearest states, which the chain had no use for.
    """
    travel, kept = reach.game.travel, chain.long_run
    sites, matrix = chain.sites[kept], chain.matrix[kept][:, kept]
    np.fill_diagonal(matrix, 0)
    matrix /= matrix.sum(axis=1, keepdims=True)
    if widen:
        legs = travel.legs[np.ix_(sites, sites)] * (sites[:, None] != sites)
        nearest = np.argsort(np.where(legs > 0, legs, np.inf), axis=1, kind="stable")
        matrix += _LEAST_CHANCE * ((nearest.argsort(axis=1) < _NEAR_STATES) & (legs > 0))
    moves = [
        (start, end, travel.leg_slots(sites[start], sites[end]), 0, matrix[start, end])
        for start, end in np.argwhere(matrix).tolist()
    ]
    states, scale = sites.tolist(), max(1.0, reach.game.loop_slots / 30)
    charges = sorted({max(1, round(share * usual_charge)) for share in _CHARGES})
    for start, dock, detour in _handy_stops(reach, sites, matrix):
        docked, leaving = len(states), len(states) + 1
        states += [dock, LEAVING]
        moves.append((start, docked, travel.slots[sites[start], dock], 0, np.exp(-detour / scale)))
        for charge in charges:
            moves.append((docked, leaving, reach.docking + charge, charge, 1 / len(charges)))
        away = travel.slots[dock, sites]
        for end in {
            *np.argsort(away, kind="stable")[:_NEAR_STATES],
            *np.flatnonzero(matrix[start]),
        }:
            moves.append((leaving, end, away[end], 0, matrix[start, end] + 1 / _NEAR_STATES))
    starts, ends, slots, charging, odds = map(np.array, zip(*sorted(moves), strict=True))
    return StopChain(np.array(states), starts, ends, slots, charging, odds.clip(_LEAST_CHANCE))


def _handy_stops(reach: Reach, sites: Ints, matrix: Floats) -> list[tuple[int, int, float]]:
    """The states from which a dock is the least out of the way; that dock; and by how much more."""
    slots, stops = reach.game.travel.slots, []
    onward = (matrix * slots[np.ix_(sites, sites)]).sum(axis=1)
    for dock in reach.docks:
        detours = slots[sites, dock] + matrix @ slots[dock, sites] - onward
        for rank, state in enumerate(np.argsort(detours, kind="stable")[:_STOPS].tolist()):
            stops.append((rank, float(detours[state]), state, dock))
    least = min(detour for _, detour, _, _ in stops)
    return [(state, dock, detour - least) for _, detour, state, dock in sorted(stops)[:_MOST_STOPS]]
