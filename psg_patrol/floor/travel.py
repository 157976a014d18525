"""How long each trip between two sites takes, and which sites it passes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints

UNIT_SQUARE_MEAN_DISTANCE = 0.521405
"""Between two random points. The paper's alphas are for a square, so times are scaled to this."""


@dataclass(eq=False)
class Travel:
    """The trips between all sites. Matrices are indexed [from, to].

    A leg goes from one visit straight to the next. A route is a chain of legs, and the robot
    dwells at each site along it.

    Attributes:
        places: x and y of where the robot stands for each site.
        seconds: the shortest driving time, with turns, not rounded and without dwell.
        dwells: slots spent at a visit to each site.
        legs: slots of driving on each leg; 1 for staying, and 0 where there is no leg.
        slots: from arriving at one site to arriving at another by the quickest route.
        next_hop: the first site after the start on that route.
        spots: for each site, all those that a robot visits together with it, itself included.
        headings: the direction in which each way ends; None if all are straight.
        dock_count: how many of the last sites are docks, which no route passes.
    """

    places: Floats
    seconds: Floats
    dwells: Ints
    legs: Ints
    slots: Ints
    next_hop: Ints
    spots: list[tuple[int, ...]]
    headings: Floats | None
    dock_count: int = 0

    @property
    def dwell(self) -> int:
        """The slots that every visit takes: the shortest of ``dwells``, the docks' aside."""
        return int(self.dwells[: len(self.dwells) - self.dock_count].min())

    def without_docks(self) -> Travel:
        """The trips between the other sites."""
        count = len(self.dwells) - self.dock_count

        def cut(matrix: Any) -> Any:
            return None if matrix is None else np.ascontiguousarray(matrix[:count, :count])

        return Travel(
            self.places[:count],
            cut(self.seconds),
            self.dwells[:count],
            cut(self.legs),
            cut(self.slots),
            cut(self.next_hop),
            self.spots[:count],
            cut(self.headings),
        )

    @property
    def direct(self) -> Flags:
        """Which quickest routes are a single leg, and so pass no other site."""
        direct: Flags = self.next_hop == np.arange(len(self.next_hop))
        return direct

    @property
    def under_way(self) -> Ints:
        """As ``slots``, but from leaving the start. Only one-way legs make it asymmetric."""
        return self.slots - self.dwells[:, None]

    @property
    def absences(self) -> Ints:
        """The gap that a site is left with by the quickest trip to another site and back."""
        return self.under_way + self.slots.T

    def neighbours(self, sites: Sequence[int]) -> Flags:
        """Among ``sites``, which quickest routes pass none of the others."""
        ends, hops = np.array(sites), self.next_hop[np.ix_(sites, sites)]
        is_passed = ~np.isin(np.arange(len(self.next_hop)), ends)
        while (going_on := is_passed[hops]).any():
            hops = np.where(going_on, self.next_hop[hops, ends], hops)
        neighbours: Flags = hops == ends
        return neighbours

    def route(self, start: int, end: int) -> list[int]:
        """The sites visited after ``start`` on the quickest route, ending with ``end``."""
        sites = [int(self.next_hop[start, end])]
        while sites[-1] != end:
            sites.append(int(self.next_hop[sites[-1], end]))
        return sites

    def closed_walk(self, stops: Sequence[int]) -> list[int]:
        """The visits of the closed walk through ``stops``, with the sites that it passes."""
        legs = [(a, b) for a, b in itertools.pairwise([*stops, stops[0]]) if a != b]
        return [site for start, end in legs for site in self.route(start, end)] or [stops[0]]

    def heading(self, start: int, end: int) -> float:
        """The direction in which the robot arrives at ``end``, in radians."""
        if self.headings is not None:
            return float(self.headings[start, end])
        x, y = self.places[end] - self.places[start]
        return math.atan2(y, x)

    def leg_slots(self, start: int, end: int) -> int:
        """Slots from arriving at ``start`` to arriving at ``end`` along the leg between them."""
        return int(self.legs.item(start, end) + self.dwells.item(start))

    def steps(self, starts: Ints, ends: Ints) -> Ints:
        """:meth:`leg_slots` for arrays, which broadcast against each other."""
        steps: Ints = self.legs[starts, ends] + self.dwells[starts]
        return steps

    def shares_wait(self, first: int, other: int) -> bool:
        """Whether the dwell at ``first`` also serves ``other``, if they are visited together."""
        return self.dwells[other] in (0, self.dwells[first])
