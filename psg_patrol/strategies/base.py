"""The interface that every algorithm shares."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

import numpy as np

from psg_patrol.game import Game, Trace
from psg_patrol.game.arrays import Floats, Ints


class TourSource(Protocol):
    """Where ``gpn_b`` gets its tours: the network in this process, or a server."""

    def stream(
        self, costs: Floats, alpha: float, rng: np.random.Generator
    ) -> Callable[[], list[int] | None]:
        """A function that returns another closed tour from site 0, or None if it has none now."""


class Strategy(ABC):
    """An endless stream of next sites, which is told what really happened.

    Call :meth:`next_site`, drive there, then call :meth:`visited` or :meth:`missed`. An
    algorithm picks targets; this class turns each into a route of single legs.

    Attributes:
        position: the site visited last, or None before the first visit.
        on_fallback: whether the latest target had to be picked by a simpler method.
    """

    def __init__(self, game: Game, rng: np.random.Generator) -> None:
        self.game = game
        self.rng = rng
        self.position: int | None = None
        self.on_fallback = False
        self._target: int | None = None
        self._now = 0
        self._last_visit = np.zeros(game.size, dtype=np.int64)

    @abstractmethod
    def choose_target(self, position: int) -> int:
        """Pick the site to make for next. Picking ``position`` itself stays for one slot."""

    def next_site(self) -> int:
        """The site to drive to. It stays the same until a visit or a miss is reported."""
        if self.position is None:
            return self._target or 0
        if self._target is None:
            self._target = self.choose_target(self.position)
        return int(self.game.travel.next_hop[self.position, self._target])

    def visited(self, site: int, slot: int) -> None:
        """Report that the robot arrived at ``site`` in ``slot``, as planned or not."""
        if self.position is None or slot < self._now:  # a first visit, or a clock that was reset
            self._last_visit += slot - self._now
        self.position, self._now = site, slot
        self._last_visit[site] = slot
        if site == self._target:
            self._target = None

    def missed(self, site: int) -> None:
        """Report that ``site`` could not be reached. The patrol goes on, and tries it later."""
        self._last_visit[site] = self._now
        self._target = (site + 1) % self.game.size if self.position is None else None

    def take_over(self, other: Strategy) -> None:
        """Continue from the position and idle times that ``other`` has reached."""
        self.position, self._now = other.position, other._now
        self._last_visit = other._last_visit.copy()

    def since_visit(self) -> Ints:
        """Slots from each site's latest visit, or failed attempt, to the robot's last arrival."""
        return self._now - self._last_visit


def simulate(strategy: Strategy, visits: int) -> Trace:
    """Follow a new strategy with a robot that is always on time, from time 0."""
    travel = strategy.game.travel
    slots, sites = np.empty(visits, dtype=np.int64), np.empty(visits, dtype=np.int64)
    now = 0
    for k in range(visits):
        site = strategy.next_site()
        if strategy.position is not None:
            now += travel.leg_slots(strategy.position, site)
        strategy.visited(site, now)
        slots[k], sites[k] = now, site
    return Trace(strategy.game.to_seconds(slots), sites)
