"""The memory states of a chain, and the moves between them that the search may use."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.game import Game


@dataclass(frozen=True)
class Moves:
    """Moves from the states ``starts``, in order, to ``ends``. State s lies at ``sites[s]``."""

    game: Game
    sites: Ints
    starts: Ints
    ends: Ints

    @cached_property
    def slots(self) -> Ints:
        """From arrival to arrival, for each move."""
        return self.game.travel.steps(self.sites[self.starts], self.sites[self.ends])

    @cached_property
    def firsts(self) -> Ints:
        """Each state's first move, and then the number of moves."""
        return np.searchsorted(self.starts, np.arange(len(self.sites) + 1))

    @cached_property
    def lanes(self) -> Ints:
        """The place of each state's site among the sites with utility, or -1."""
        lanes = np.full(self.game.size, -1)
        lanes[self.game.utilities.targets] = np.arange(len(self.game.utilities.targets))
        return lanes[self.sites]

    @cached_property
    def at_target(self) -> Flags:
        """Entry [state, lane]: whether the state lies at that site."""
        found: Flags = self.lanes[:, None] == np.arange(len(self.game.utilities.targets))
        return found

    def by_state(self, values: Floats, how: np.ufunc = np.add) -> Floats:
        """For each move, the sum of ``values`` over all moves from its state."""
        totals: Floats = how.reduceat(values, self.firsts[:-1])[self.starts]
        return totals

    def matrix(self, values: Floats | Ints) -> Floats:
        """One value for each move, as a matrix [from, to]."""
        matrix = np.zeros((len(self.sites),) * 2)
        matrix[self.starts, self.ends] = values
        return matrix
