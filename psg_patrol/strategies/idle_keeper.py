"""Keeps ``max_idle`` for any strategy, by holding a fixed cycle in reserve.

The cycle keeps every limit. A trip is allowed only if the robot can afterwards still join the
cycle in time. Otherwise the robot joins it now, and follows it until the trip is allowed. The
cycle passes every site that matters, so the trip's end is always reached.
"""

from __future__ import annotations

import itertools
from functools import lru_cache

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game import Game

_ROUNDS = (1, 2, 4)


@lru_cache(maxsize=4)
def reserve_cycle(game: Game) -> list[int]:
    """A closed walk through the game's destinations, which keeps the limits."""
    limits = game.idle_limits
    if (game.cycle_gaps(game.loop) <= limits).all():
        return game.loop
    from psg_patrol.strategies.cycle_search import annealed_cycle

    needed = np.array(game.destinations)
    _require_round_trips(game, needed)
    costs = np.zeros((game.size, 2))
    costs[needed, 1] = 1 / np.minimum(limits[needed], 20 * game.loop_slots)
    found = []
    for rounds in _ROUNDS:
        cycle = annealed_cycle(game, costs, rounds)
        found.append(game.cycle_gaps(cycle))
        if (found[-1] <= limits).all():
            return cycle
    gaps = min(found, key=lambda gaps: (gaps / limits).max())
    site = int((gaps / limits).argmax())
    raise _cannot_keep(game, site, gaps[site], "the best schedule that was found leaves it")


def _require_round_trips(game: Game, needed: Ints) -> None:
    trips = game.travel.absences[np.ix_(needed, needed)]
    np.fill_diagonal(trips, 1)
    for site, row in zip(needed.tolist(), trips, strict=True):
        if row.max() > game.idle_limits[site]:
            cause = f"any trip to '{game.names[needed[row.argmax()]]}' and back leaves it"
            raise _cannot_keep(game, site, row.max(), cause)


def _cannot_keep(game: Game, site: int, gap: int, cause: str) -> PatrolError:
    limit, idle = game.to_seconds([game.idle_limits[site], gap])
    return PatrolError(
        f"max_idle of {limit:g} s cannot be kept at '{game.names[site]}': {cause} idle for "
        f"{idle:g} s; raise the limit or the speed"
    )


class IdleKeeper:
    """Decides, leg by leg, whether the robot goes its own way or along the reserve cycle."""

    def __init__(self, game: Game) -> None:
        self._travel = game.travel
        self._cycle = [site for site in reserve_cycle(game) if site not in game.places_to_pass]
        self._limited = np.flatnonzero(np.isfinite(game.idle_limits))
        self._deadlines = (game.idle_limits + game.travel.dwells)[self._limited]
        self._cursor: int | None = None
        self._places = np.array(self._cycle)
        # Entry [place, k]: from arriving at that place on the cycle to reaching limited site k.
        self._until = np.zeros((len(self._cycle), len(self._limited)))
        until, places = np.full(len(self._limited), np.inf), range(len(self._cycle) - 1, -1, -1)
        for place in itertools.chain(places, places):
            site, ahead = self._cycle[place], self._cycle[(place + 1) % len(self._cycle)]
            until = np.where(self._limited == site, 0, until + game.travel.slots[site, ahead])
            self._until[place] = until

    def next_trip(
        self, position: int, trip: list[int], since_visit: Ints, avoided: set[int]
    ) -> list[int]:
        """``trip`` if there is time for all of it, and else the way to the cycle's next place."""
        nowhere_else = bool(avoided) and avoided.issuperset(set(self._cycle) - {position})
        if nowhere_else or self.allows(position, trip, since_visit):
            self._cursor = None
            return trip
        if self._cursor is None:
            way, spare = self._ways_in(position, since_visit[self._limited])
            self._cursor = int(np.lexsort((way, -spare.clip(max=0)))[0])
        for _ in self._cycle:  # a cycle of one site ends where it began
            if self._cycle[self._cursor] != position and self._cycle[self._cursor] not in avoided:
                break
            self._advance()
        return self._travel.route(position, self._cycle[self._cursor])

    @property
    def is_on_detour(self) -> bool:
        """Whether the latest trip was one along the reserve cycle."""
        return self._cursor is not None

    def missed(self) -> None:
        """Pass over the place on the cycle that the robot was making for."""
        self._advance()

    def _advance(self) -> None:
        if self._cursor is not None:
            self._cursor = (self._cursor + 1) % len(self._cycle)

    def allows(self, position: int, trip: list[int], since_visit: Ints) -> bool:
        """Whether every limit can still be kept on the trip, and after it."""
        since = since_visit[self._limited]
        for start, end in itertools.pairwise([position, *trip]):
            since = since + self._travel.leg_slots(start, end)
            if (since > self._deadlines).any():
                return False
            since[self._limited == end] = 0
        return bool(self._ways_in(trip[-1], since)[1].max() >= 0)

    def _ways_in(self, position: int, since: Ints) -> tuple[Ints, Floats]:
        """For each place on the cycle, the slots to get there and the slots then to spare."""
        way = self._travel.slots[position, self._places] * (self._places != position)
        return way, (self._deadlines - since - self._until).min(axis=1) - way
