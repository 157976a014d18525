"""A Markov chain on the legs of a game, and its classical quantities."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game.chains.moments import onward_moments
from psg_patrol.game.chains.moves import Moves
from psg_patrol.game.game import Game


class Chain:
    """A patrol that moves from state to state with the probabilities in ``matrix``.

    Args:
        sites: the site of each state. By default the states are the sites. Several states at
            one site give the chain a memory.

    Attributes:
        moves: the entries of ``matrix`` that are not zero.
    """

    def __init__(self, game: Game, matrix: Any, sites: Any = None) -> None:
        self.game = game
        self.matrix: Floats = np.array(matrix, dtype=float)
        self.sites: Ints = np.arange(game.size) if sites is None else np.array(sites, dtype=int)
        if self.matrix.shape != self.sites.shape * 2 or self.sites.ndim != 1:
            raise PatrolError(f"the matrix needs {self.sites.size} rows and columns, one a state")
        if not np.isin(self.sites, np.arange(game.size)).all():
            raise PatrolError(f"a state's site must be numbered from 0 to {game.size - 1}")
        totals = self.matrix.sum(axis=1, keepdims=True)
        if not ((self.matrix >= 0).all() and np.allclose(totals, 1, rtol=0, atol=1e-6)):
            raise PatrolError("each row of the matrix must hold probabilities that add up to 1")
        self.matrix /= totals
        starts, ends = np.divmod(np.flatnonzero(self.matrix > 0), len(self.sites))
        legs = np.column_stack([self.sites[starts], self.sites[ends]])
        for start, end in legs[game.travel.legs[tuple(legs.T)] == 0]:
            raise PatrolError(f"there is no leg from '{game.names[start]}' to '{game.names[end]}'")
        steps = game.travel.steps(*legs.T)
        self.moves = Moves(len(self.sites), starts, ends, self.matrix[starts, ends], steps)

    @cached_property
    def steps(self) -> Ints:
        """Slots from arriving in one state to arriving in the next, dwell included."""
        return self.game.travel.steps(self.sites[:, None], self.sites)

    @property
    def is_fixed(self) -> bool:
        """Whether each state has only one move, so that nothing is left to chance."""
        return len(self.moves.starts) == len(self.sites)

    @cached_property
    def classes(self) -> list[Flags]:
        """The sets of states that the chain can end up in for ever."""
        from scipy.sparse.csgraph import connected_components

        count, labels = connected_components(self.moves.matrix(), connection="strong")
        starts, ends = labels[self.moves.starts], labels[self.moves.ends]
        return [labels == label for label in np.setdiff1d(range(count), starts[starts != ends])]

    @property
    def long_run(self) -> Flags:
        """The states that the chain keeps coming back to."""
        if len(self.classes) > 1:
            raise PatrolError("the chain splits into parts, so its long run depends on its start")
        return self.classes[0]

    def without_transients(self) -> Chain:
        """The same chain on the states of its long run."""
        inside = self.long_run
        if inside.all():
            return self
        return Chain(self.game, self.matrix[np.ix_(inside, inside)], self.sites[inside])

    @cached_property
    def stationary(self) -> Floats:
        """Each state's share of the visits in the long run."""
        inside = self.long_run
        balance = np.eye(inside.sum()) - self.matrix[inside][:, inside] + 1
        shares = np.zeros(len(self.sites))
        shares[inside] = np.linalg.solve(balance.T, np.ones(len(balance))).clip(0)
        return shares

    @property
    def visit_shares(self) -> Floats:
        """Each site's share of the visits in the long run."""
        return np.bincount(self.sites, self.stationary, self.game.size).astype(float)

    @property
    def entropy_rate(self) -> float:
        """In bits a visit. With memory states that visits do not reveal, it is an upper bound."""
        from scipy.special import entr

        return float(self.stationary[self.moves.starts] @ entr(self.moves.chances) / np.log(2))

    @cached_property
    def hitting_times(self) -> Floats:
        """Mean slots from arriving in each state to the next arrival at each site; may be inf."""
        from scipy.sparse.csgraph import shortest_path

        times = np.full((len(self.sites), self.game.size), np.inf)
        mean_step = self._mean_steps
        if self.classes[0].all():
            visited = np.unique(self.sites)
            means = onward_moments(self.moves, self.sites, visited, 1)[:, 1]
            times[:, visited] = mean_step[:, None] + self.moves.matrix() @ means.T
            return times
        for site in range(self.game.size):
            onward = self.matrix * (self.sites != site)
            sure = np.ones(len(onward), dtype=bool)
            for inside in self.classes:
                if site not in self.sites[inside]:  # a trap: no state that can lead there is sure
                    sure &= np.isinf(shortest_path(onward.T > 0, indices=inside.argmax()))
            system = np.eye(sure.sum()) - onward[sure][:, sure]
            times[sure, site] = np.linalg.solve(system, mean_step[sure])
        return times

    @property
    def _mean_steps(self) -> Floats:
        return self.moves.totals(self.moves.chances * self.moves.steps)

    @property
    def return_times(self) -> Floats:
        """Mean slots from one arrival at each site to the next, in the long run."""
        mean_step = self.stationary @ self._mean_steps
        with np.errstate(divide="ignore"):
            times: Floats = mean_step / self.visit_shares
        return times

    @property
    def kemeny(self) -> float:
        """The weighted Kemeny constant: mean slots from a random visit to a random visit's site."""
        states, sites = self.stationary > 0, self.visit_shares > 0
        times = self.hitting_times[states][:, sites]
        return float(self.stationary[states] @ times @ self.visit_shares[sites])

    def first_visits(self, site: int, horizon: int) -> Floats:
        """Entry [t - 1, s]: the chance of next reaching ``site`` t slots after arriving in s."""
        from psg_patrol.game.chains.passage import Passage

        passage = Passage(self.moves, self.sites == site, self.moves, horizon)
        survival = passage.advance()[len(self.sites) :, :horizon]
        chances: Floats = -np.diff(survival, axis=1, prepend=1).T
        return chances
