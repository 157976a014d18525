"""The search for a fixed round that charges enough and keeps every ``max_idle``."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.errors import PatrolError, listing
from psg_patrol.game import Game
from psg_patrol.game.charging import Reach
from psg_patrol.strategies.charging.rounds import Round, top_up_loop, with_a_dock
from psg_patrol.strategies.idle_keeper import reserve_cycle

_ROUNDS = (1, 2, 4)
_LENGTHS_TRIED = 5


@lru_cache(maxsize=4)
def reserve_round(game: Game) -> Round:
    """The first round that is found to keep the limits. If none is, the game is refused."""
    limits, tried = game.idle_limits, []
    for found in _candidates(top_up_loop(game)):
        tried.append(found.gaps)
        if (tried[-1] <= limits).all():
            return found
    gaps = min(tried, key=lambda gaps: (gaps / limits).max())
    raise _cannot_keep(game, gaps, "the best schedule that was found leaves")


def _candidates(loop: Round) -> Iterator[Round]:
    yield loop
    reach, game = loop.reach, loop.reach.game
    cycle = [s for s in reserve_cycle(game.without_docks) if s not in game.places_to_pass]
    absences = game.travel.absences[:, reach.docks] + reach.docking
    if (absences.min(axis=1) >= game.idle_limits).any():
        raise _cannot_keep(game, absences.min(axis=1) + 1, "the shortest stop at a dock leaves")
    for dock in reach.docks:
        yield Round(reach, with_a_dock(reach, cycle, dock))

    spare = (game.idle_limits[:, None] - absences).min(axis=0)
    dock, ratio = reach.docks[int(spare.argmax())], reach.drain / reach.gain
    longest = min(float(spare.max()), 1.5 * float(loop.charges.max()))
    shortest = max(longest / 8, ratio * (reach.docking + 2))
    if longest < shortest:
        return
    lengths = np.geomspace(longest, shortest, _LENGTHS_TRIED)
    for rounds in _ROUNDS:
        for charge in sorted({max(1, int(length)) for length in lengths}, reverse=True):
            stops = _annealed(reach, dock, charge, rounds)
            yield Round(reach, stops, evenly=True)
            yield Round(reach, stops)


def _annealed(reach: Reach, dock: int, charge: int, rounds: int) -> list[int]:
    """A dock with top-ups of one length is like a site with a long dwell and a limit."""
    from psg_patrol.strategies.cycle_search import annealed_cycle

    game, limits = copy.copy(reach.game), reach.game.idle_limits.copy()
    stay = (reach.docking + charge) * (np.arange(game.size) == dock)
    travel = game.travel
    game.travel = replace(travel, dwells=travel.dwells + stay, slots=travel.slots + stay[:, None])
    limits[dock] = max(1, charge * reach.gain / reach.drain - reach.docking)
    needed, costs = [*game.destinations, dock], np.zeros((game.size, 2))
    costs[needed, 1] = 1 / np.minimum(limits[needed], 20 * (game.loop_slots + stay.max()))
    return [site for site in annealed_cycle(game, costs, rounds) if site in needed]


def _cannot_keep(game: Game, gaps: Ints, cause: str) -> PatrolError:
    late = np.flatnonzero(gaps > game.idle_limits).tolist()
    sites = (
        f"'{game.names[site]}' idle for {idle:g} s against {limit:g} s"
        for site in late
        for idle, limit in [game.to_seconds([gaps[site], game.idle_limits[site]])]
    )
    return PatrolError(
        f"max_idle cannot be kept together with charging: {cause} {listing(sites, 8)}; raise "
        "the limits, or add a dock near those sites"
    )
