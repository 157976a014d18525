"""The game on one layout: everything that strategies and scorers need to know."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError, listing, unknown
from psg_patrol.floor.sites import Layout, name_key
from psg_patrol.floor.tours import shortest_tour, tour_length
from psg_patrol.floor.travel import Travel
from psg_patrol.floor.travel_times import work_out_travel
from psg_patrol.game.utility import Utilities
from psg_patrol.values.penalty import UNKNOWN_PENALTY, Penalty

_Matrix = TypeVar("_Matrix", Flags, Floats, Ints)


class Game:
    """A layout with its travel times and utilities. Sites are numbered in the layout's order.

    Args:
        travel: the layout's trips, if they have been worked out already.
        tour: likewise, its shortest tour through all destinations.

    Attributes:
        destinations: the sites that a patrol makes for: those with utility or a ``max_idle``.
        places_to_pass: all others, which are visited only on the way; and the docks.
        docks: the last sites, at which the robot charges or parks. No route passes one.
    """

    def __init__(
        self, layout: Layout, travel: Travel | None = None, tour: Iterable[int] | None = None
    ) -> None:
        self.layout = layout
        self.names = [site.name for site in layout.sites]
        self.size = len(self.names)
        self.docks = list(range(layout.site_count, self.size))
        self.travel = travel or work_out_travel(layout)
        self.utilities = Utilities([site.utility for site in layout.sites])
        self.destinations: list[int] = np.flatnonzero(
            self.utilities.rates.any(axis=1) | np.isfinite(self.idle_limits)
        ).tolist()
        self.places_to_pass = frozenset(range(self.size)).difference(self.destinations)
        self._index = {name_key(name): i for i, name in enumerate(self.names)}
        self._tours: dict[tuple[int, ...], tuple[int, ...]] = {}
        if tour is not None:
            self._tours[tuple(self.destinations)] = tuple(tour)

    def index(self, name: str) -> int:
        """The number of the site called ``name``."""
        try:
            return self._index[name_key(name)]
        except KeyError:
            raise unknown("site", name, self.names) from None

    @cached_property
    def without_docks(self) -> Game:
        """What the algorithms play: the same sites, by the same numbers, and no battery."""
        if not self.docks:
            return self
        other = Game(self.layout.without_docks(), self.travel.without_docks())
        other._tours = self._tours
        return other

    def among_destinations(self, matrix: _Matrix) -> _Matrix:
        """The destinations' rows and columns of a matrix [from, to]."""
        if not self.places_to_pass:
            return matrix
        return matrix[np.ix_(self.destinations, self.destinations)]

    def with_legs(self, legs: Ints) -> Game:
        """The same game for a chain on other legs. Chains and cycles read no other travel time."""
        other = copy.copy(self)
        other.travel = replace(self.travel, legs=legs)
        vars(other).pop("without_docks", None)
        return other

    def to_slots(self, seconds: Any) -> Ints:
        """The slot nearest to each time."""
        # The excess sends every time that lies on a half slot the same way.
        slots: Ints = np.floor(np.asarray(seconds) / self.layout.slot + 0.5001).astype(np.int64)
        return slots

    def to_seconds(self, slots: Any) -> Floats:
        """The length of each count of slots, to the nanosecond."""
        seconds: Floats = np.round(np.asarray(slots) * self.layout.slot, 9)
        return seconds

    def tour(self, sites: Iterable[int] | None = None) -> tuple[int, ...]:
        """The shortest closed tour found through ``sites``, or through all destinations."""
        group = tuple(self.destinations if sites is None else sorted(sites))
        if group not in self._tours:
            # Each stop's own dwell is the same in any order, and would only hide the symmetry.
            costs = self.travel.slots[np.ix_(group, group)]
            costs -= self.travel.dwells[list(group), None]
            order = shortest_tour(costs)
            self._tours[group] = tuple(group[k] for k in order)
        return self._tours[group]

    @cached_property
    def loop_slots(self) -> int:
        """The length of the fixed loop through all destinations, dwell included."""
        return tour_length(self.travel.slots, self.tour())

    @cached_property
    def loop(self) -> list[int]:
        """The visits of the fixed loop, leg by leg, with the sites that it passes."""
        return self.travel.closed_walk(self.tour())

    @property
    def sites_on_loop(self) -> int:
        """How many sites the fixed loop visits, which is what the work on a patrol grows with."""
        return len(set(self.loop)) if self.places_to_pass else self.size

    @cached_property
    def loop_payoff(self) -> float:
        """The most that an attacker gathers between two visits of the fixed loop."""
        return self.cycle_payoff(self.loop)

    def cycle_gaps(self, cycle: list[int]) -> Ints:
        """Each site's longest gap if ``cycle``, a list of legs' ends, repeats; 0 if not on it."""
        now, last_seen, longest = 0, {}, np.zeros(self.size, dtype=np.int64)
        for start, end in itertools.pairwise(cycle * 2 + cycle[:1]):
            last_seen[start] = now
            now += self.travel.leg_slots(start, end)
            if end in last_seen:
                longest[end] = max(longest[end], now - last_seen[end])
        gaps: Ints = np.maximum(0, longest - self.travel.dwells)
        return gaps

    def cycle_payoff(self, cycle: list[int]) -> float:
        """The most that an attacker gathers in a gap of a cycle through all sites with utility."""
        return float(self.utilities.gathered(np.arange(self.size), self.cycle_gaps(cycle)).max())

    @cached_property
    def lower_bound(self) -> float:
        """What an attacker with full visibility gathers before any patrol can arrive."""
        targets = self.utilities.targets  # a patrol need not go to any other site
        farthest = self.travel.slots[np.ix_(targets, targets)]
        np.fill_diagonal(farthest, 1)
        return float(self.utilities.gathered(targets, farthest.max(axis=0) - 1).max())

    @cached_property
    def idle_limits(self) -> Floats:
        """The longest gap that each site may have, in whole slots; infinite if it has no limit."""
        seconds = [site.max_idle or self.layout.max_idle or np.inf for site in self.layout.sites]
        limits: Floats = np.floor(np.array(seconds) / self.layout.slot + 1e-9)
        limits[self.docks] = np.inf
        return limits

    @property
    def has_idle_limits(self) -> bool:
        """Whether any site has a ``max_idle``."""
        return bool(np.isfinite(self.idle_limits).any())

    @property
    def has_break_ins(self) -> bool:
        """Whether the attacker needs a fixed time, and so plays the game of break-ins."""
        return any(site.break_in or self.layout.break_in for site in self.layout.sites)

    @cached_property
    def break_in_slots(self) -> Ints:
        """The whole slots within which an arrival catches a break-in; 0 where there is none."""
        seconds = [site.break_in or self.layout.break_in or 0 for site in self.layout.sites]
        if lacking := [repr(self.names[k]) for k in self.utilities.targets if not seconds[k]]:
            raise PatrolError(
                f"there is no break_in for {listing(lacking)}; give one to every site with "
                "utility, or one for all with --break-in"
            )
        slots: Ints = np.floor(np.array(seconds) / self.layout.slot + 1e-9).astype(np.int64)
        slots[self.docks] = 0
        return slots

    @property
    def break_in_span(self) -> tuple[float, float]:
        """The seconds of the shortest and of the longest break-in."""
        seconds = self.to_seconds(self.break_in_slots[self.utilities.targets])
        return float(seconds.min()), float(seconds.max())

    @cached_property
    def break_in_gains(self) -> Floats:
        """What a break-in that is not caught gains: the leading coefficient over the largest."""
        leading = np.array([np.trim_zeros(row, "b")[-1:].sum() for row in self.utilities.rates])
        gains: Floats = leading / leading.max()
        return gains

    @cached_property
    def weights(self) -> Floats:
        """Each site's share of what all sites gather during one fixed loop.

        For utilities ``b * t^d`` of one degree this is the paper's weight, b. It also ranks
        sites whose degrees differ.
        """
        gathered = self.utilities.gathered(np.arange(self.size), self.loop_slots).clip(0)
        if not gathered.any():
            gathered[self.utilities.targets] = 1
        shares: Floats = gathered / gathered.sum()
        return shares

    def penalty_range(self, given: Penalty | float | str | None = None) -> tuple[float, float]:
        """The least and the largest penalty to plan for. With none named, 0 and the loop payoff."""
        named = self.layout.penalty if given is None else Penalty.parse(given)
        return (named or UNKNOWN_PENALTY).ends(lambda: self.loop_payoff)

    def penalty(self, given: Penalty | float | str | None = None) -> float:
        """The penalty in units of utility: the one given, else the layout's, else the default.

        Of a range, it is the middle.
        """
        if isinstance(given, float) and 0 <= given < np.inf:  # it may be one that this returned
            return given
        return sum(self.penalty_range(given)) / 2
