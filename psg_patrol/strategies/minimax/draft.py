"""A chain in the making: its first form, and the ways in which it gains states and loses moves."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.game import Chain, Game
from psg_patrol.strategies.minimax.moves import Moves

_AHEAD = 6
_STRAY = 0.15
"""The chance of leaving the walk, before any optimising."""


@dataclass(frozen=True)
class Draft:
    """Takes each of a state's ``moves`` in proportion to ``chances``."""

    moves: Moves
    chances: Floats

    def chain(self) -> Chain:
        """The same, as a chain."""
        true = self.with_stays_of(1)
        return Chain(true.moves.game, true.moves.matrix(true.chances), true.moves.sites)

    def with_stays_of(self, slots: int) -> Draft:
        """The same mean waits, made of stays that last at least ``slots``."""
        moves = replace(self.moves, least_stay=slots)
        chances = self.chances * self.moves.slots / moves.slots
        return Draft(moves, chances / moves.by_state(chances))

    @property
    def coarsest_step(self) -> int:
        """In slots. On a coarser clock, the usual legs would be lost."""
        moving = self.chances * (self.moves.starts != self.moves.ends)
        return max(1, round(0.6 * float(np.average(self.moves.slots, weights=moving))))

    def ticks(self, step: int) -> Ints:
        """Each move's length on a clock that ticks every ``step`` slots.

        Rounding each alone would add up the errors along a path. So each state has an offset
        from the clock, which makes them cancel along a tree of the busiest moves.
        """
        from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

        if step == 1:
            return self.moves.slots
        moves, offsets = self.moves, np.zeros(len(self.moves.sites))
        busy, slots = moves.matrix(self._flows() + 1e-12), moves.matrix(moves.slots)
        tree = minimum_spanning_tree(np.where(busy > 0, 2 - busy, 0))
        order, parents = breadth_first_order(tree, 0, directed=False)
        for state, parent in zip(order[1:], parents[order[1:]], strict=True):
            onward = busy[parent, state] >= busy[state, parent]
            time = offsets[parent] + (slots[parent, state] if onward else -slots[state, parent])
            offsets[state] = time - step * round(time / step)
        ticks: Ints = np.rint((offsets[moves.starts] + moves.slots - offsets[moves.ends]) / step)
        return ticks.astype(int)

    def without_rare_moves(self, rare: float) -> Draft:
        """A rare move is kept if it matters to the state that it leads to, as at a light site."""
        from scipy.sparse.csgraph import connected_components

        flows, ends = self._flows(), self.moves.ends
        fewer = self._only((self.chances > rare) | (flows >= 0.02 * np.bincount(ends, flows)[ends]))
        parts, _ = connected_components(fewer.moves.matrix(fewer.chances) > 0, connection="strong")
        return fewer if parts == 1 else self

    def with_more_states(self, count: int) -> Draft:
        """The same patrol, in which the busiest side entrances to states lead to copies of them.

        A copy remembers how the robot came, and can then learn to go on differently.
        """
        moves, flows, states = self.moves, self._flows(), len(self.moves.sites)
        busiest = moves.matrix(flows).max(axis=0)[moves.ends]
        side = np.flatnonzero((flows < busiest) & (flows > 1e-5) & (moves.starts != moves.ends))
        side = side[np.argsort(-flows[side], kind="stable")[:count]]
        ends = moves.ends.copy()
        ends[side] = states + np.arange(len(side))
        originals = np.concatenate([np.arange(states), moves.ends[side]])
        starts, copied = np.nonzero(originals[:, None] == moves.starts)
        ends = np.where(moves.starts[copied] == moves.ends[copied], starts, ends[copied])
        more = replace(moves, sites=moves.sites[originals], starts=starts, ends=ends)
        return Draft(more, self.chances[copied])

    def _flows(self) -> Floats:
        moves, count = self.moves, len(self.moves.sites)
        chances = self.chances / moves.by_state(self.chances)
        shares = np.linalg.solve((np.eye(count) - moves.matrix(chances) + 1).T, np.ones(count))
        flows: Floats = shares[moves.starts].clip(0) * chances
        return flows

    def _only(self, kept: Flags) -> Draft:
        moves = replace(self.moves, starts=self.moves.starts[kept], ends=self.moves.ends[kept])
        return Draft(moves, self.chances[kept])


def around_walk(
    game: Game, walk: list[int], width: int, stay: bool, rng: np.random.Generator
) -> Draft:
    """One state for each visit of a closed walk, and chances that mostly follow the walk.

    A state gets up to ``width`` moves: those that skip a few visits, those to near sites, and a
    few that are drawn in favour of heavy sites. With ``stay``, it may also stay where it is.
    """
    sites, count = np.array(walk), len(walk)
    legs = game.travel.legs[np.ix_(sites, sites)]
    skipped = (np.arange(count) - np.arange(count)[:, None] - 1) % count
    allowed = (legs > 0) & (sites != sites[:, None])
    if game.places_to_pass:
        allowed &= _on_the_way(game, sites)

    def ranks(keys: Floats | Ints) -> Ints:
        return np.where(allowed, keys, np.inf).argsort(axis=1, kind="stable").argsort(axis=1)

    drawn = rng.exponential(size=legs.shape) / (game.weights[sites] + 1e-12)
    keys = np.minimum(np.minimum(ranks(skipped), ranks(legs) + 0.3), 1.5 * ranks(drawn) + 0.6)
    stays = np.diag(stay & np.isin(sites, game.destinations))
    starts, ends = np.nonzero(allowed & (ranks(keys) < width) | stays)
    moves = Moves(game, sites, starts, ends, max(1, round(legs[skipped == 0].mean() / 2)))
    is_ahead = (skipped[starts, ends] < _AHEAD) & (starts != ends)
    stray = np.where(is_ahead, 10.0, 1.0) / moves.slots
    chances = (skipped[starts, ends] == 0) + _STRAY * stray / moves.by_state(stray)
    return Draft(moves, chances / moves.by_state(chances))


def _on_the_way(game: Game, walk: Ints) -> Flags:
    """Mark the moves [from, to] to a destination, or on a quickest route to the walk's next."""
    is_destination, slots = np.isin(walk, game.destinations), game.travel.slots
    visits = np.flatnonzero(is_destination)
    ahead = walk[visits[np.searchsorted(visits, np.arange(len(walk))) % len(visits)]]
    via = game.travel.steps(walk[:, None], walk) + slots[walk, ahead]
    on_the_way: Flags = is_destination | (via <= slots[walk[:, None], ahead])
    return on_the_way
