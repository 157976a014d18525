"""The memory states of a chain, and the moves between them that the search may use."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.game import Game
from psg_patrol.strategies.minimax.recursion import LANES


@dataclass(frozen=True)
class Moves:
    """Moves from the states ``starts``, in order, to ``ends``. State s lies at ``sites[s]``.

    A lane is one of the game's destinations; the heaviest come first.

    Attributes:
        least_stay: a coarse clock cannot tell a short stay from none, so each is taken to last so
            many slots. It then stands for a run of true stays that is as long on average.
    """

    game: Game
    sites: Ints
    starts: Ints
    ends: Ints
    least_stay: int = 1

    @cached_property
    def slots(self) -> Ints:
        """From arrival to arrival, for each move."""
        slots = self.game.travel.steps(self.sites[self.starts], self.sites[self.ends])
        return np.where(self.starts == self.ends, slots.clip(self.least_stay), slots)

    @cached_property
    def firsts(self) -> Ints:
        """Each state's first move, and then the number of moves."""
        return np.searchsorted(self.starts, np.arange(len(self.sites) + 1))

    @cached_property
    def lane_sites(self) -> Ints:
        """Each lane's site."""
        sites = np.array(self.game.destinations)
        return sites[np.argsort(-self.game.weights[sites], kind="stable")]

    @cached_property
    def lanes(self) -> Ints:
        """The lane of each state's site, or -1."""
        lanes = np.full(self.game.size, -1)
        lanes[self.lane_sites] = np.arange(len(self.lane_sites))
        return lanes[self.sites]

    @cached_property
    def at_target(self) -> Flags:
        """Entry [state, lane]: whether the state lies at that site."""
        found: Flags = self.lanes[:, None] == np.arange(len(self.lane_sites))
        return found

    @cached_property
    def members(self) -> tuple[Ints, Flags]:
        """Each lane's states [lane, k], padded to one length, and which of them are no padding."""
        most = self.at_target.sum(axis=0).max()
        states = np.argsort(~self.at_target.T, axis=1, kind="stable")[:, :most].copy()
        return states, np.take_along_axis(self.at_target.T, states, axis=1)

    def own_lanes(self, block: int) -> Ints:
        """Each state's lane within a block of the recursion, or -1."""
        return np.where(self.lanes // LANES == block, self.lanes % LANES, -1)

    def by_state(self, values: Floats, how: np.ufunc = np.add) -> Floats:
        """For each move, the sum of ``values`` over all moves from its state."""
        totals: Floats = how.reduceat(values, self.firsts[:-1])[self.starts]
        return totals

    def matrix(self, values: Floats | Ints) -> Floats:
        """One value for each move, as a matrix [from, to]."""
        matrix = np.zeros((len(self.sites),) * 2)
        matrix[self.starts, self.ends] = values
        return matrix
