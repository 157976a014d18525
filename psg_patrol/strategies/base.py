"""The interface that every algorithm shares."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game import Chain, Game, Trace
from psg_patrol.strategies.idle_keeper import IdleKeeper
from psg_patrol.strategies.released_names import ReleasedNames

if TYPE_CHECKING:
    from psg_patrol.strategies.charging.patrol import ChargingPatrol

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


@dataclass
class Randomness:
    """What an algorithm tells of its random choices, so that its entropy can be measured.

    Attributes:
        is_present: whether it makes any random choice.
        shows_in_targets: whether the targets reveal every such choice.
        is_counted: whether it is to add up ``bits``, which costs time.
        bits: the information in the choices so far.
    """

    is_present: bool = True
    shows_in_targets: bool = True
    is_counted: bool = False
    bits: float = 0.0


class Strategy(ReleasedNames, ABC):
    """An endless stream of next sites, which is told what really happened.

    Call :meth:`next_site`, drive there, then call :meth:`visited` or :meth:`missed`. An
    algorithm picks targets; this class turns each into a route of single legs. Callers
    only read its attributes.

    Attributes:
        position: the site visited last, or None before the first visit.
        on_fallback: whether the latest target had to be picked by a simpler method.
    """

    def __init__(self, game: Game, rng: np.random.Generator) -> None:
        self.game = game
        self.rng = rng
        self.position: int | None = None
        self.on_fallback = False
        self.randomness = Randomness()
        self._idle_keeper: IdleKeeper | None = None
        self._avoided_sites: set[int] = set()
        self._target: int | None = None
        self._now = 0
        self._last_visit = -game.travel.dwells  # idle from the first visit on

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
        return None if self.makes_detours else self.own_chain()

    @property
    def makes_detours(self) -> bool:
        """Whether it leaves the algorithm's route at times, to keep ``max_idle``."""
        return self._idle_keeper is not None

    @property
    def charging(self) -> ChargingPatrol | None:
        """The side of it that knows of the battery, if the game has one."""
        return None

    def stay(self) -> int:
        """The slots that the robot spends at its position beyond the dwell, as at a dock."""
        return 0

    def keep_idle_limits(self) -> None:
        """From now on, put in the detours that the game's ``max_idle`` needs."""
        self._idle_keeper = IdleKeeper(self.game) if self.game.has_idle_limits else None

    def avoid(self, sites: Iterable[int]) -> None:
        """Send the robot to none of ``sites``, though it may pass them.

        If they include all the game's destinations, the robot stays where it is.
        """
        self._avoided_sites = set(sites)

    def bits_in(self, visits: int) -> float:
        """Run a new strategy for so many visits, and return the information in its choices."""
        self.randomness.is_counted = True
        simulate(self, visits)
        return self.randomness.bits

    def next_site(self) -> int:
        """The site to drive to. It stays the same until a visit or a miss is reported."""
        if self._avoided_sites and self._avoided_sites.issuperset(self.game.destinations):
            if self.position is None:
                raise PatrolError("every site that is worth a visit is avoided; open one")
            return self.position
        if self.position is None:
            return self._first_open(self._target or 0)
        if self._target is None or self._target in self._avoided_sites:
            self._target = self.open_target(self.position)
        if self._idle_keeper is None and not self._avoided_sites:
            return self.first_hop(self.position, self._target)
        trip = self._trip(self.position, self._target)
        if self._idle_keeper:
            trip = self._idle_keeper.next_trip(
                self.position, trip, self.since_visit(), self._avoided_sites
            )
        return next(site for site in trip if site not in self._avoided_sites)

    def visited(self, site: int, slot: int) -> None:
        """Report that the robot arrived at ``site`` in ``slot``, as planned or not."""
        if self.position is None or slot < self._now:  # a first visit, or a clock that was reset
            self._last_visit += slot - self._now
        self.position, self._now = site, slot
        self._last_visit[site] = slot
        if site == self._target:
            self._target = None

    def visited_by_another(self, site: int, slot: int) -> None:
        """Report a teammate's visit. It counts as no later than this robot's last arrival."""
        if self.position is not None:
            self._last_visit[site] = max(self._last_visit[site], min(slot, self._now))

    def missed(self, site: int) -> None:
        """Report that ``site`` could not be reached. The patrol goes on, and tries it later."""
        self._last_visit[site] = self._now
        if self._idle_keeper:
            self._idle_keeper.missed()
        self._target = self._destinations_from(site + 1)[0] if self.position is None else None

    def take_over(self, other: Strategy) -> None:
        """Continue from the position and idle times that ``other`` has reached."""
        self.position, self._now = other.position, other._now
        self._last_visit = other._last_visit.copy()

    def since_visit(self) -> Ints:
        """Slots from each site's latest visit, or failed attempt, to the robot's last arrival."""
        since: Ints = self._now - self._last_visit
        if self._avoided_sites:  # nothing is to be gained by making for those
            since[list(self._avoided_sites)] = 0
        return since

    def open_target(self, position: int) -> int:
        """The algorithm's next target that is not avoided."""
        skipped, places = self._avoided_sites, self.game.places_to_pass
        if places and not skipped <= places:
            skipped = skipped | places  # a chain may be passing them toward a closed site
        for tries in range(_MOST_TRIES):
            target = self.choose_target(position)
            if target not in skipped and not (tries and target == position):
                return target
        return self._first_open(position + 1)

    def _trip(self, position: int, target: int) -> list[int]:
        trip = [self.first_hop(position, target)]
        while trip[-1] != target:
            trip.append(self.first_hop(trip[-1], target))
        return trip

    def _first_open(self, start: int) -> int:
        return next(s for s in self._destinations_from(start) if s not in self._avoided_sites)

    def _destinations_from(self, start: int) -> list[int]:
        return sorted(self.game.destinations, key=lambda site: (site - start) % self.game.size)


def simulate(strategy: Strategy, visits: int) -> Trace:
    """Follow a new strategy with a robot that is always on time, from time 0."""
    return _trace(strategy, itertools.islice(visits_of(strategy), visits))


def simulate_for(strategy: Strategy, slots: int) -> Trace:
    """Like :func:`simulate`, but for a length of time."""
    return _trace(
        strategy, itertools.takewhile(lambda visit: visit[0] <= slots, visits_of(strategy))
    )


def visits_of(strategy: Strategy) -> Iterator[tuple[int, int]]:
    """The slot and the site of each visit of :func:`simulate`, without end."""
    travel, now = strategy.game.travel, 0
    while True:
        site = strategy.next_site()
        if strategy.position is not None:
            now += strategy.stay() + travel.leg_slots(strategy.position, site)
        strategy.visited(site, now)
        yield now, site


def _trace(strategy: Strategy, visits: Iterator[tuple[int, int]]) -> Trace:
    numbers = np.fromiter(itertools.chain.from_iterable(visits), dtype=np.int64)
    return Trace(strategy.game.to_seconds(numbers[0::2]), numbers[1::2].copy())
