"""``sg_optimal``: the fixed schedule that leaves an attacker the least.

That is the cycle of the state graph with the smallest bottleneck. A bound on the bottleneck
gives each site a deadline, and bisection finds the least bound for which some cycle keeps all
of them. Most deadlines are slack, so a site's idle time joins the state only once a cycle that
ignored it has turned out late there.
"""

from __future__ import annotations

import bisect
import math

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.strategies.paper.fixed import Cycle
from psg_patrol.strategies.paper.sg_optimal import state_table as table
from psg_patrol.strategies.paper.sg_optimal.deadline_search import explore

_MAX_STATES = 4_000_000
_LONGEST_DEADLINE = 2**50


def optimal_cycle(game: Game) -> list[int]:
    """The sites of the best cycle, leg by leg. Sites without utility may be left out."""
    targets = game.utilities.targets
    if len(targets) == 1:
        return targets
    best = game.loop
    low, high = 0.0, game.loop_payoff
    while low < high:
        middle = math.sqrt(low * high) if low else high / 4
        deadlines = _deadlines(game, middle if middle < high else low)
        cycle, watched = _cycle_keeping(game, deadlines)
        if cycle:
            best, high = cycle, game.cycle_payoff(cycle)
        else:  # nothing changes until one of the watched sites gets another slot
            low = float(game.utilities.gathered(watched, deadlines[watched] + 1).min())
    return best


def _deadlines(game: Game, bound: float) -> Ints:
    """The longest gap in which each site gathers no more than ``bound``."""

    def longest(site: int) -> int:
        gaps, gathered = range(_LONGEST_DEADLINE), game.utilities.gathered
        return bisect.bisect(gaps, bound, key=lambda gap: float(gathered(site, gap))) - 1

    deadlines = np.full(game.size, _LONGEST_DEADLINE)
    deadlines[game.utilities.targets] = [longest(site) for site in game.utilities.targets]
    return deadlines


def _cycle_keeping(game: Game, deadlines: Ints) -> tuple[list[int] | None, list[int]]:
    """A cycle that keeps the deadlines, or None; and the sites that had to be watched."""
    late, watched = game.utilities.targets, []
    while True:
        watched.append(min(late, key=lambda site: int(deadlines[site])))
        columns = np.searchsorted(game.destinations, watched)
        found = _watched_cycle(game, columns, (deadlines + game.travel.dwells)[watched])
        if found is None:
            return None, watched
        stops = [game.destinations[k] for k in found]
        cycle = game.travel.closed_walk([stops[-1], *stops[:-1]])
        late = np.flatnonzero(game.cycle_gaps(cycle) > deadlines).tolist()
        if not late:
            return cycle, watched


def _watched_cycle(game: Game, watched: Ints, deadlines: Ints) -> list[int] | None:
    """A cycle through all sites with utility that keeps the deadlines of the watched ones.

    Here a site's number is its place among the destinations, and a step may pass other sites.
    The first round starts with no site idle. The states in which a round can end then only get
    worse from round to round, until there are none left or they stay the same.
    """
    sites, slots = game.destinations, game.among_destinations(game.travel.slots)
    # Staying never helps, and nor does a leg that is slower than a way round.
    useful = game.travel.neighbours(sites) & ~np.eye(len(sites), dtype=bool)
    needed = sum(1 << sites.index(site) for site in game.utilities.targets)
    states = np.zeros((_MAX_STATES, table.IDLE + len(watched)), dtype=np.int64)
    starts = [(0,) * len(watched)]
    while starts:
        states[: len(starts)] = [(watched[0], 0, -1, -1, 0, *idle) for idle in starts]
        found, count = explore(
            states, len(starts), slots * useful, slots, needed, watched, deadlines
        )
        if found == table.OUT_OF_ROOM:
            raise PatrolError(
                f"sg_optimal gave up after {_MAX_STATES:,} states; raise slot, or use tour or sg"
            )
        if found != table.EXHAUSTED:
            return _way_to(states, found)[1]
        at, seen, beaten = states[:count, [table.POSITION, table.SEEN, table.BEATEN]].T
        ends = np.flatnonzero((at == watched[0]) & (seen == needed) & (beaten == 0))
        by_idle = {tuple(states[end, table.IDLE :].tolist()): int(end) for end in ends}
        if set(by_idle) == set(starts):
            return _chained_rounds([_way_to(states, by_idle[idle]) for idle in starts])
        starts = list(by_idle)
    return None


def _way_to(states: Ints, state: int) -> tuple[int, list[int]]:
    """The start that a state came from, and the sites visited since."""
    sites = []
    while states[state, table.PARENT] >= 0:
        sites.append(int(states[state, table.POSITION]))
        state = int(states[state, table.PARENT])
    return state, sites[::-1]


def _chained_rounds(ways: list[tuple[int, list[int]]]) -> list[int]:
    """Every start is the end of a round from another, so going back must lead into a cycle."""
    trail = [0]
    while (origin := ways[trail[-1]][0]) not in trail:
        trail.append(origin)
    return [site for start in reversed(trail[trail.index(origin) :]) for site in ways[start][1]]


class SgOptimal(Cycle):
    """Follows :func:`optimal_cycle`."""

    def __init__(self, game: Game, rng: np.random.Generator) -> None:
        super().__init__(game, rng, optimal_cycle(game))
