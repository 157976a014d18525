"""The interface that every algorithm shares."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Chain, Game, Trace
from psg_patrol.strategies.idle_keeper import IdleKeeper

_MOST_TRIES = 1000


class Tour(NamedTuple):
    """A closed tour from site 0, and -log2 of the chance that it had, or NaN if unknown."""

    sites: list[int]
    bits: float


class TourSource(Protocol):
    """Where ``gpn_b`` gets its tours: the network in this process, or a server."""

    def stream(
        self, costs: Floats, alpha: float, rng: np.random.Generator
    ) -> Callable[[], Tour | None]:
        """A function that returns another tour, or None if it has none now."""


class Strategy(ABC):
    """An endless stream of next sites, which is told what really happened.

    Call :meth:`next_site`, drive there, then call :meth:`visited` or :meth:`missed`. An
    algorithm picks targets; this class turns each into a route of single legs.

    Attributes:
        position: the site visited last, or None before the first visit.
        on_fallback: whether the latest target had to be picked by a simpler method.
        is_random: whether the strategy makes any random choice.
        metered: whether to add up ``bits``, the information in the random choices so far.
        choices_show: whether the targets reveal every such choice.
        keeper: puts in the detours that ``max_idle`` needs, or is None.
        avoided: sites that the robot is not sent to, though it may pass them. Never all.
    """

    def __init__(self, game: Game, rng: np.random.Generator) -> None:
        self.game = game
        self.rng = rng
        self.position: int | None = None
        self.on_fallback = False
        self.is_random = True
        self.metered = False
        self.bits = 0.0
        self.choices_show = True
        self.keeper: IdleKeeper | None = None
        self.avoided: set[int] = set()
        self._target: int | None = None
        self._now = 0
        self._last_visit = np.full(game.size, -game.travel.dwell)  # idle from the first visit on

    @abstractmethod
    def choose_target(self, position: int) -> int:
        """Pick the site to make for next. Picking ``position`` itself stays for one slot."""

    def first_hop(self, position: int, target: int) -> int:
        """The first site on the way to ``target``."""
        return int(self.game.travel.next_hop[position, target])

    def own_chain(self) -> Chain | None:
        """The Markov chain that the algorithm's choices follow, if there is one."""
        return None

    def chain(self) -> Chain | None:
        """The Markov chain that the visits follow, if there is one. Detours leave none."""
        return None if self.keeper else self.own_chain()

    def next_site(self) -> int:
        """The site to drive to. It stays the same until a visit or a miss is reported."""
        if self.position is None:
            return self._first_open(self._target or 0)
        if self._target is None or self._target in self.avoided:
            self._target = self._open_target(self.position)
        hop = self.first_hop(self.position, self._target)
        if self.keeper is None and not self.avoided:
            return hop
        trip = [hop]
        while trip[-1] != self._target:
            trip.append(self.first_hop(trip[-1], self._target))
        if self.keeper:
            trip = self.keeper.next_trip(self.position, trip, self.since_visit(), self.avoided)
        return next(site for site in trip if site not in self.avoided)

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
        if self.keeper:
            self.keeper.missed()
        self._target = (site + 1) % self.game.size if self.position is None else None

    def take_over(self, other: Strategy) -> None:
        """Continue from the position and idle times that ``other`` has reached."""
        self.position, self._now = other.position, other._now
        self._last_visit = other._last_visit.copy()

    def since_visit(self) -> Ints:
        """Slots from each site's latest visit, or failed attempt, to the robot's last arrival."""
        since: Ints = self._now - self._last_visit
        if self.avoided:  # nothing is to be gained by making for those
            since[list(self.avoided)] = 0
        return since

    def _open_target(self, position: int) -> int:
        for tries in range(_MOST_TRIES):
            target = self.choose_target(position)
            if target not in self.avoided and not (tries and target == position):
                return target
        return self._first_open(position + 1)

    def _first_open(self, start: int) -> int:
        sites = ((start + k) % self.game.size for k in range(self.game.size))
        return next(site for site in sites if site not in self.avoided)


def simulate(strategy: Strategy, visits: int) -> Trace:
    """Follow a new strategy with a robot that is always on time, from time 0."""
    return _trace(strategy, itertools.islice(_visits(strategy), visits))


def simulate_for(strategy: Strategy, slots: int) -> Trace:
    """Like :func:`simulate`, but for a length of time."""
    return _trace(strategy, itertools.takewhile(lambda visit: visit[0] <= slots, _visits(strategy)))


def _visits(strategy: Strategy) -> Iterator[tuple[int, int]]:
    travel, now = strategy.game.travel, 0
    while True:
        site = strategy.next_site()
        if strategy.position is not None:
            now += travel.leg_slots(strategy.position, site)
        strategy.visited(site, now)
        yield now, site


def _trace(strategy: Strategy, visits: Iterator[tuple[int, int]]) -> Trace:
    numbers = np.fromiter(itertools.chain.from_iterable(visits), dtype=np.int64)
    return Trace(strategy.game.to_seconds(numbers[0::2]), numbers[1::2].copy())
