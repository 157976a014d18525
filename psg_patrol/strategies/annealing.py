"""The hot loops of ``cycle_search``. A cycle is the first ``count`` of an array of stops."""

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import INFINITY, log, nogil

_HOT, _COLD = 0.15, 0.005
"""How much worse a trial may typically be, at the start and at the end, in shares of one stop."""


def anneal(
    stops: Ints,
    needed: Ints,
    trials: int,
    slots: Ints,
    next_hop: Ints,
    dwells: Ints,
    costs: Floats,
    by_mean: bool,
) -> Ints:
    """The best stops that ``trials`` changes lead to, at most three times as many as given."""
    size, count = len(costs), len(stops)
    needed = checked(needed, np.int64, (len(needed),), range(size))
    slots = checked(slots, np.int64, (size, size))
    next_hop = checked(next_hop, np.int64, (size, size), range(size))
    dwells = checked(dwells, np.int64, (size,))
    costs = checked(costs, np.float64, (size, costs.shape[1]))
    if count < 2 or not len(needed):
        raise ValueError("expected two stops or more, and a site that is needed")
    best = np.zeros(3 * count + 1, np.int64)
    best[:count] = checked(stops, np.int64, (count,), range(size))
    return best[: _anneal(best, count, needed, trials, slots, next_hop, dwells, costs, by_mean)]


def _anneal(
    best: Ints,
    count: int,
    needed: Ints,
    trials: int,
    slots: Ints,
    next_hop: Ints,
    dwells: Ints,
    costs: Floats,
    by_mean: bool,
) -> int:
    """Improve the cycle in ``best``, and return its number of stops."""
    stops, changed, draws = np.array(best), np.array(best), np.zeros(6)
    first, last = np.zeros((2, costs.shape[0]), np.int64)
    found, has_cost = np.zeros(costs.shape[0]), np.any(costs, axis=1)
    with nogil:
        _walk(stops, count, slots, next_hop, dwells, costs, by_mean, first, last, found)
        energy = _energy(first, found, has_cost)
        best_count, least, state = count, energy, 1
        for trial in range(trials):
            for k in range(6):  # Park and Miller's generator, so that no global state is touched
                state = state * 48271 % 2147483647
                draws[k] = state / 2147483647
            length = _change(stops, count, changed, needed, slots, draws)
            if not 2 <= length < changed.shape[0]:
                continue
            _walk(changed, length, slots, next_hop, dwells, costs, by_mean, first, last, found)
            new_energy = _energy(first, found, has_cost)
            heat = _HOT * (_COLD / _HOT) ** (trial / trials) / count
            if new_energy < energy - heat * log(draws[5]):
                count, energy = length, new_energy
                for k in range(count):
                    stops[k] = changed[k]
                if energy < least:
                    best_count, least = count, energy
                    for k in range(count):
                        best[k] = stops[k]
    return best_count


def _walk(
    stops: Ints,
    count: int,
    slots: Ints,
    next_hop: Ints,
    dwells: Ints,
    costs: Floats,
    by_mean: bool,
    first: Ints,
    last: Ints,
    found: Floats,
) -> None:
    """Note when each site is ``first`` (or -1) and ``last`` reached, and the cost ``found``."""
    for site in range(costs.shape[0]):
        first[site], found[site] = -1, 0
    now, here = 0, stops[count - 1]
    for k in range(count):
        while here != stops[k]:
            ahead = next_hop[here, stops[k]]
            now += slots[here, ahead]
            here = ahead
            if first[here] < 0:
                first[here] = now
            else:
                gap = now - last[here] - dwells[here]
                found[here] = _with_gap(found[here], costs, here, gap, by_mean)
            last[here] = now
    for site in range(costs.shape[0]):
        if first[site] >= 0:
            gap = now - last[site] + first[site] - dwells[site]
            found[site] = _with_gap(found[site], costs, site, gap, by_mean)
            if by_mean:
                found[site] /= now


def _with_gap(so_far: float, costs: Floats, site: int, gap: int, by_mean: bool) -> float:
    cost = 1e-300
    for power in range(costs.shape[1] - 1, -1, -1):
        cost = cost * gap + costs[site, power]
    return so_far + cost if by_mean else max(so_far, cost)


def _energy(first: Ints, found: Floats, has_cost: Flags) -> float:
    """The logarithm of a soft maximum of the sites' costs: their norm to the power 32."""
    worst, total = -INFINITY, 0.0
    for site in range(found.shape[0]):
        if first[site] < 0 and has_cost[site]:
            return INFINITY
        worst = max(worst, found[site])
    for site in range(found.shape[0]):
        share = found[site] / worst
        for _ in range(5):
            share *= share
        total += share
    return log(worst) + log(total) / 32


def _change(stops: Ints, count: int, out: Ints, needed: Ints, slots: Ints, draws: Floats) -> int:
    """Reverse a stretch, drop a stop, or add or move one to a place that is near it.

    Writes the cycle to ``out``, from a random stop on, and returns its number of stops.
    """
    shift = int(draws[0] * count)
    for k in range(count):
        out[k] = stops[k - shift if k >= shift else k - shift + count]
    if draws[1] < 0.25:
        extra = int(draws[2] * draws[2] * min(count - 2, needed.shape[0]))
        for k in range(extra // 2 + 1):
            out[k], out[extra + 1 - k] = out[extra + 1 - k], out[k]
        return count
    choice = int(draws[2] * needed.shape[0])
    site = needed[choice]
    if draws[1] < 0.75:
        site, count = out[0], count - 1
        for k in range(count):
            out[k] = out[k + 1]
        if draws[1] < 0.45:
            return count
    best, least = 0, INFINITY
    extra, shift = int(draws[3] * min(count - 1, needed.shape[0])), int(draws[4] * count)
    for k in range(1 + extra):
        place = (k + shift) % count
        before, after = out[place - 1 if place else count - 1], out[place]
        detour = slots[before, site] + slots[site, after] - slots[before, after]
        if detour < least and site != before and site != after:
            best, least = place, detour
    for k in range(count, best, -1):
        out[k] = out[k - 1]
    out[best] = site
    return count + 1
