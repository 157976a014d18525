"""Simulated annealing for a fixed cycle in which urgent sites come more than once."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Game
from psg_patrol.jit import jit

_MOST_VISITS_WALKED = 4e8
"""The work that one search may do: trials times the cycle's length."""

_TRIALS_PER_STOP = 4000
_HOT, _COLD = 0.15, 0.005
"""How much worse a trial may typically be, at the start and at the end, in shares of one stop."""


def annealed_cycle(game: Game, costs: Floats, rounds: int, by_mean: bool = False) -> list[int]:
    """A closed walk, leg by leg, that keeps the largest cost of any site low.

    Args:
        costs: for each site, a polynomial in the length of a gap. A site with none is optional.
        rounds: how many copies of the shortest tour to start from.
        by_mean: a site's cost is the total of its gaps for each slot, and not their largest.
    """
    travel, needed = game.travel, np.flatnonzero(costs.any(axis=1))
    stops = np.array(game.tour(needed.tolist()) * rounds)
    if len(needed) > 2:
        trials = min(
            _TRIALS_PER_STOP * len(stops), _MOST_VISITS_WALKED // (rounds * len(game.loop))
        )
        tables = travel.slots, travel.next_hop, travel.dwell, np.ascontiguousarray(costs), by_mean
        stops = _anneal(stops, needed, int(trials), *tables)
    return travel.closed_walk(stops.tolist())


@jit
def _energy(
    stops: Ints, slots: Ints, next_hop: Ints, dwell: int, costs: Floats, by_mean: bool
) -> float:
    """The logarithm of a soft maximum of the sites' costs."""
    size = len(costs)
    first, last, found = np.full(size, -1), np.zeros(size, np.int64), np.zeros(size)
    now, here = 0, stops[-1]
    for stop in stops:
        while here != stop:
            ahead = next_hop[here, stop]
            now += slots[here, ahead]
            here = ahead
            if first[here] < 0:
                first[here] = now
            else:
                found[here] = _with_gap(found[here], costs, here, now - last[here] - dwell, by_mean)
            last[here] = now
    for site in range(size):
        if first[site] >= 0:
            gap = now - last[site] + first[site] - dwell
            found[site] = _with_gap(found[site], costs, site, gap, by_mean) / (
                now if by_mean else 1
            )
        elif costs[site].any():
            return math.inf
    worst, total = found.max(), 0.0
    for site in range(size):
        total += (found[site] / worst) ** 32
    return math.log(worst) + math.log(total) / 32


@jit
def _with_gap(so_far: float, costs: Floats, site: int, gap: int, by_mean: bool) -> float:
    cost = 1e-300
    for power in range(costs.shape[1] - 1, -1, -1):
        cost = cost * gap + costs[site, power]
    return so_far + cost if by_mean else max(so_far, cost)


@jit
def _changed(stops: Ints, needed: Ints, slots: Ints, draws: Floats) -> Ints:
    """Reverse a stretch, drop a stop, or add or move one to a place that is near it."""
    count = len(stops)
    stops = np.roll(stops, int(draws[0] * count))
    if draws[1] < 0.25:
        length = 2 + int(draws[2] ** 2 * min(count - 2, len(needed)))
        return np.concatenate((stops[:length][::-1], stops[length:]))
    site = needed[int(draws[2] * len(needed))]
    if draws[1] < 0.75:
        site, stops = stops[0], stops[1:]
        if draws[1] < 0.45:
            return stops.copy()
    best, least = 0, math.inf
    for k in range(1 + int(draws[3] * min(len(stops) - 1, len(needed)))):
        place = (k + int(draws[4] * len(stops))) % len(stops)
        before, after = stops[place - 1], stops[place]
        detour = slots[before, site] + slots[site, after] - slots[before, after]
        if detour < least and site != before and site != after:
            best, least = place, detour
    return np.concatenate((stops[:best], np.array([site]), stops[best:]))


@jit
def _anneal(
    stops: Ints,
    needed: Ints,
    trials: int,
    slots: Ints,
    next_hop: Ints,
    dwell: int,
    costs: Floats,
    by_mean: bool,
) -> Ints:
    energy = _energy(stops, slots, next_hop, dwell, costs, by_mean)
    best, least, longest = stops, energy, 3 * len(stops)
    draws, state = np.zeros(6), 1
    for trial in range(trials):
        for k in range(6):  # Park and Miller's generator, so that no global state is touched
            state = state * 48271 % 2147483647
            draws[k] = state / 2147483647
        changed = _changed(stops, needed, slots, draws)
        if not 2 <= len(changed) <= longest:
            continue
        found = _energy(changed, slots, next_hop, dwell, costs, by_mean)
        heat = _HOT * (_COLD / _HOT) ** (trial / trials) / len(stops)
        if found < energy - heat * math.log(draws[5]):
            stops, energy = changed, found
            if energy < least:
                best, least = stops, energy
    return best
