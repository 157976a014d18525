"""Backbones: how sites are split into groups, and in what order the groups take turns."""

from __future__ import annotations

import itertools
import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from psg_patrol.game import Game
from psg_patrol.strategies.base import Strategy

BACKBONES = ("tour", "bgt", "bgt_inorder")

GroupWalk = Callable[[int], Iterator[int]]
"""Endless stops within one group, given the site that the patrol starts from."""


def weight_groups(game: Game) -> tuple[list[list[int]], list[int]]:
    """Groups of sites with weights within a factor of two, lightest first; then the rest.

    The rest are those of the n destinations that have a share of at most 1 / n^2 of the weight.
    """
    groups: dict[int, list[int]] = {}
    for site in game.destinations:
        weight = game.weights[site] * len(game.destinations) ** 2
        rank = math.ceil(math.log2(weight) - 1e-9) if weight > 1 else 0
        groups.setdefault(rank, []).append(site)
    rest = groups.pop(0, [])
    return ([groups[rank] for rank in sorted(groups)], rest) if groups else ([rest], [])


def turns(group_count: int, inorder: bool) -> Iterator[int]:
    """One period of turns. ``inorder`` gives each group twice the turns of the one before it."""
    if not inorder:
        return iter(range(group_count))
    return (group_count - (k & -k).bit_length() for k in range(1, 2**group_count))


def cycle_after(tour: Sequence[int], start: int) -> Iterator[int]:
    """Go round ``tour`` for ever, from the stop after ``start`` if that is on it."""
    first = tour.index(start) + 1 if start in tour else 0
    return itertools.islice(itertools.cycle(tour), first, None)


def joined_from(game: Game, position: int, stops_after: GroupWalk) -> Iterator[int]:
    """The stops after ``position``. From a place to pass, the nearest destination comes first."""
    if position not in game.places_to_pass:
        return stops_after(position)
    nearest = min(game.destinations, key=lambda site: int(game.travel.slots[position, site]))
    return itertools.chain([nearest], stops_after(nearest))


class BackboneStrategy(Strategy):
    """Visits the stops of a backbone in order. Subclasses say how a group is walked."""

    def __init__(self, game: Game, rng: np.random.Generator, backbone: str) -> None:
        super().__init__(game, rng)
        self._inorder = backbone == "bgt_inorder"
        everything = [game.destinations], list[int]()
        self._groups, self._rest = everything if backbone == "tour" else weight_groups(game)
        self._walks = [self.prepare_walk(group) for group in self._groups]
        self._stops: Iterator[int] | None = None
        self.is_one_group = len(self._groups) == 1 and not self._rest

    @abstractmethod
    def prepare_walk(self, group: list[int]) -> GroupWalk:
        """Do the slow work for one group now, so that each later stop is quick."""

    def choose_target(self, position: int) -> int:
        """The backbone's next stop."""
        if self._stops is None:
            self._stops = joined_from(self.game, position, self._all_stops)
        return next(self._stops)

    def _all_stops(self, start: int) -> Iterator[int]:
        walks = [walk(start) for walk in self._walks]
        if self.is_one_group:
            return walks[0]
        return (site for site, _ in itertools.groupby(self._taking_turns(walks)))

    def _taking_turns(self, walks: list[Iterator[int]]) -> Iterator[int]:
        slots = self.game.travel.slots
        diameter = self.game.among_destinations(slots).max()
        rest = itertools.cycle(self._rest)
        while True:
            for turn in turns(len(walks), self._inorder):
                walked, previous = 0, None
                for site in itertools.islice(walks[turn], len(self._groups[turn])):
                    yield site
                    walked += 0 if previous is None else slots[previous, site]
                    previous = site
                    if walked >= diameter:
                        break
                if self._rest and (self._inorder or turn == len(walks) - 1):
                    yield next(rest)
