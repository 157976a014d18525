"""Fixed rounds through the sites and the docks, which charge as much as they use."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.errors import PatrolError
from psg_patrol.floor.tours import tour_length
from psg_patrol.game import Game
from psg_patrol.game.charging import SLACK, Reach

_DOCKS_TRIED = 3


class Round:
    """A closed walk through ``stops``, with further stops at docks where the battery needs them.

    Args:
        evenly: charge equally long at each dock, if the battery allows. Otherwise, each top-up
            makes up for what was used since the one before.

    Attributes:
        stops: as they are made, from a dock.
        walk: every visit, from that dock.
        charges: for each visit, the slots of charging.
        steps: the slots from each visit to the next.
        needs: the least level with which to arrive for each visit, so as to go round for ever.
    """

    def __init__(self, reach: Reach, stops: Sequence[int], evenly: bool = False) -> None:
        self.reach, self.evenly = reach, evenly
        travel = reach.game.travel
        self.stops = _with_enough_docks(reach, stops)
        self.walk = np.roll(travel.closed_walk(self.stops), 1)
        is_dock = np.isin(self.walk, reach.docks)
        self._running = travel.steps(self.walk, np.roll(self.walk, -1)) + reach.docking * is_dock
        used = reach.drain * np.roll(np.add.reduceat(self._running, np.flatnonzero(is_dock)), 1)
        for amounts in [np.full(len(used), used.mean()), used] if evenly else [used]:
            self.charges: Ints = np.zeros(len(self.walk), dtype=np.int64)
            self.charges[is_dock] = np.ceil((amounts - SLACK) / reach.gain)
            self.needs = self._least_levels()
            leaving = np.roll(self.needs, -1) + reach.drain * (self._running - reach.docking)
            if (leaving[is_dock] <= reach.high + SLACK).all():
                break
        self.steps: Ints = self._running + self.charges

    @property
    def gaps(self) -> Ints:
        """Each site's longest gap; 0 if it is not on the round."""
        game, times = self.reach.game, self.steps.cumsum() - self.steps
        gaps = np.zeros(game.size, dtype=np.int64)
        for site in set(self.walk.tolist()):
            visits = times[self.walk == site]
            longest = np.diff(visits, append=visits[0] + self.steps.sum()).max()
            gaps[site] = longest - game.travel.dwells[site]
        return gaps

    def _least_levels(self) -> list[float]:
        reach, needs = self.reach, [self.reach.needs[site] for site in self.walk]
        spent = (reach.drain * self._running - reach.gain * self.charges).tolist()
        for place in 2 * list(reversed(range(len(needs)))):
            needs[place] = max(needs[place], needs[(place + 1) % len(needs)] + spent[place])
        return needs


def full_reach(game: Game) -> Reach:
    """The game's own battery with all its docks. One that is too small is refused."""
    if game.layout.battery is None:
        raise PatrolError("the sites have no battery; add one, and docks")
    reach = Reach(game, game.layout.battery)
    reach.require_enough()
    return reach


@lru_cache(maxsize=4)
def top_up_loop(game: Game) -> Round:
    """The shortest loop that was found through all destinations and a dock."""
    reach = full_reach(game)
    loops = sorted(
        (with_a_dock(reach, game.tour(), dock) for dock in reach.docks),
        key=lambda loop: tour_length(game.travel.slots, loop),
    )[:_DOCKS_TRIED]
    loops += [list(game.tour(loop)) for loop in loops]
    return min((Round(reach, loop) for loop in loops), key=lambda found: int(found.steps.sum()))


def with_a_dock(reach: Reach, stops: Sequence[int], dock: int) -> list[int]:
    """A loop through ``stops``, with ``dock`` where it adds the least."""
    slots, starts, ends = reach.game.travel.slots, np.roll(stops, 1), np.array(stops)
    place = int((slots[starts, dock] + slots[dock, ends] - slots[starts, ends]).argmin())
    return [*stops[:place], dock, *stops[place:]]


def _with_enough_docks(reach: Reach, wanted: Sequence[int]) -> list[int]:
    """Those of the stops that can be made, from a dock. A blocked one gives way to another."""
    slots, docks = reach.game.travel.slots, reach.game.docks
    stops = [reach.nearest_dock(site) if site in docks else site for site in wanted]
    first = next(place for place, site in enumerate(stops) if site in docks)
    made, level = [stops[first]], reach.high
    for target in stops[first + 1 :] + stops[: first + 1]:
        while target != made[-1] and reach.leads_to(made[-1], level, target):
            if reach.allows(level, slots[made[-1], target], target):
                level -= reach.drain * slots[made[-1], target]
                made.append(target)
            else:
                made.append(reach.dock_on_the_way(made[-1], level, target))
            if made[-1] in docks:
                level = reach.high
    return made[:-1] if len(made) > 1 and made[-1] == made[0] else made
