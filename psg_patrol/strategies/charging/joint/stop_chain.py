"""A chain with stops at the docks: as a patrol follows it, and as ``minimax``'s search sees it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.moves import Moves

LEAVING = -1
"""In place of a site: the state in which a robot has undocked. Nobody logs a visit there."""


@dataclass(frozen=True, eq=False)
class StopChain:
    """A Markov chain as a list of moves, in the order of their ``starts``.

    A stop is two states: one at the dock, whose moves are top-ups of different lengths, and
    one for leaving it.

    Attributes:
        sites: the site of each state, or :data:`LEAVING`.
        charges: for each move, the slots of charging.
    """

    sites: Ints
    starts: Ints
    ends: Ints
    charges: Ints
    chances: Floats


@dataclass(frozen=True, kw_only=True)
class StopMoves(Moves):
    """Both states of a stop lie at its dock, and several top-ups lead from one to the other.

    Attributes:
        lengths: each move's slots, docking and charging included.
        charges: how many of those are spent charging.
    """

    lengths: Ints
    charges: Ints

    @cached_property
    def slots(self) -> Ints:
        """From arrival to arrival, for each move."""
        return np.where(self.starts == self.ends, self.lengths.clip(self.least_stay), self.lengths)

    def matrix(self, values: Floats | Ints) -> Floats:
        """The sum over the moves from each state to each other."""
        size = len(self.sites)
        sums = np.bincount(self.starts * size + self.ends, values, size * size)
        return sums.reshape(size, size).astype(float)


def stop_moves(draft: Draft) -> StopMoves:
    """The moves of a draft that has stops."""
    assert isinstance(draft.moves, StopMoves)
    return draft.moves


def stop_chain(draft: Draft) -> StopChain:
    """The patrol that a draft with stops stands for."""
    draft = draft.with_stays_of(1)
    moves = stop_moves(draft)
    sites = moves.sites.copy()
    sites[moves.ends[moves.charges > 0]] = LEAVING
    return StopChain(sites, moves.starts, moves.ends, moves.charges, draft.chances)
