"""Iterated 3-opt search for short closed tours, as hot loops.

A tour is an array of sites, and ``place`` is its inverse. A move cuts three legs and joins the
pieces in another order. With asymmetric costs only the move that reverses no piece is tried.
All arithmetic is on integers and the work is a fixed count of kicks, so a matrix always gives
the same tour, on any machine, compiled or not.
"""

import numpy as np

from psg_patrol.arrays import Flags, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import nogil

_KICK_REACH = 50
"""A kick reorders three neighbouring pieces of at most this many sites each."""

_PATIENCE = 10
"""After this many fruitless kicks for each site, the search walks on from a worse tour."""


def _beside(tour: Ints, place: Ints, site: int, way: int) -> int:
    at = place[site] + way
    return int(tour[0 if at == tour.shape[0] else at])


def _between(place: Ints, first: int, site: int, last: int, way: int) -> bool:
    """Whether a walk from ``first`` to ``last`` includes ``site``."""
    a, b, c = int(way * place[first]), int(way * place[site]), int(way * place[last])
    return a <= b <= c if a <= c else b >= a or b <= c


def _copy(tour: Ints, place: Ints, out: Ints, filled: int, first: int, last: int, way: int) -> int:
    """Append the sites from ``first`` to ``last`` to ``out``, and return its new length."""
    at = place[first]
    count = (way * (place[last] - at)) % tour.shape[0] + 1
    for k in range(filled, filled + count):
        out[k] = tour[at]
        at += way
        if at == tour.shape[0]:
            at = 0
        elif at < 0:
            at = tour.shape[0] - 1
    return int(filled + count)


def _write(tour: Ints, place: Ints, sites: Ints, count: int, at: int, way: int) -> None:
    """Write the first ``count`` of ``sites`` into the tour, from place ``at`` on."""
    for k in range(count):
        tour[at] = sites[k]
        place[sites[k]] = at
        at += way
        if at == tour.shape[0]:
            at = 0
        elif at < 0:
            at = tour.shape[0] - 1


def _rejoin(tour: Ints, place: Ints, spare: Ints, pieces: Ints) -> None:
    """Chain three pieces, each (first, last, way), leaving the longest where it lies."""
    keep, longest = 0, -1
    for k in range(3):
        length = (pieces[k, 2] * (place[pieces[k, 1]] - place[pieces[k, 0]])) % tour.shape[0]
        if length > longest:
            keep, longest = k, length
    filled = 0
    for k in range(keep + 1, keep + 3):
        row = k % 3
        filled = _copy(tour, place, spare, filled, pieces[row, 0], pieces[row, 1], pieces[row, 2])
    way = pieces[keep, 2]
    _write(tour, place, spare, filled, (place[pieces[keep, 1]] + way) % tour.shape[0], way)


def _set(pieces: Ints, row: int, first: int, last: int, way: int) -> None:
    pieces[row, 0], pieces[row, 1], pieces[row, 2] = first, last, way


def _find_move(
    cost: Ints, near: Ints, tour: Ints, place: Ints, a: int, way: int, ways: int, pieces: Ints
) -> int:
    """Look for a move that cuts legs a-b, c-d and e-f, and adds c-b, e-d and a-f.

    Pieces may be reversed if ``ways`` is 2. Fills ``pieces`` and returns the gain, or 0.
    """
    b = _beside(tour, place, a, way)
    for c_rank in range(near.shape[1]):
        c = near[b, c_rank]
        first_gain = cost[a, b] - cost[c, b]
        if first_gain <= 0:
            break
        for d_turned in range(ways):
            d_side = -way if d_turned else way
            d = _beside(tour, place, c, d_side)
            if d == b:
                continue
            if d_side != way and first_gain + cost[c, d] > cost[a, d]:  # 2-opt is enough
                _set(pieces, 0, c, a, way)
                _set(pieces, 1, d, d, way)
                _set(pieces, 2, _beside(tour, place, d, -way), b, -way)
                return int(first_gain + cost[c, d] - cost[a, d])
            for e_rank in range(near.shape[1]):
                e = near[d, e_rank]
                second_gain = first_gain + cost[c, d] - cost[e, d]
                if second_gain <= 0:
                    break
                if e == c:
                    continue
                inside = _between(place, b, e, c, way)
                for f_turned in range(ways):
                    f_side = -way if f_turned else way
                    f = _beside(tour, place, e, f_side)
                    gain = second_gain + cost[e, f] - cost[a, f]
                    if gain <= 0:
                        continue
                    if d_side == way and inside and f_side == way:
                        _set(pieces, 0, d, a, way)
                        _set(pieces, 1, f, c, way)
                        _set(pieces, 2, b, e, way)
                    elif d_side == way and inside and e != b:
                        _set(pieces, 0, d, a, way)
                        _set(pieces, 1, f, b, -way)
                        _set(pieces, 2, c, e, -way)
                    elif d_side != way and inside and f_side == way:
                        _set(pieces, 0, c, a, way)
                        _set(pieces, 1, f, d, way)
                        _set(pieces, 2, e, b, -way)
                    elif d_side != way and not inside and f_side != way:
                        _set(pieces, 0, e, a, way)
                        _set(pieces, 1, f, c, -way)
                        _set(pieces, 2, b, d, way)
                    else:
                        continue
                    return int(gain)
    return 0


def _enlist(todo: Ints, count: int, due: Flags, site: int) -> int:
    """Add ``site`` to the first ``count`` of ``todo`` unless it is there; return the new count."""
    if due[site]:
        return count
    due[site], todo[count] = True, site
    return count + 1


def _descend(
    cost: Ints,
    near: Ints,
    tour: Ints,
    place: Ints,
    ways: int,
    todo: Ints,
    count: int,
    due: Flags,
    spare: Ints,
    pieces: Ints,
) -> int:
    """Make moves around the first ``count`` sites of ``todo`` until none gains; return the gain."""
    total = 0
    while count:
        count -= 1
        site = todo[count]
        due[site] = False
        for turned in range(ways):
            gain = _find_move(cost, near, tour, place, site, -1 if turned else 1, ways, pieces)
            if gain:
                total += gain
                _rejoin(tour, place, spare, pieces)
                for k in range(6):
                    count = _enlist(todo, count, due, pieces[k // 2, k % 2])
                break
    return total


def search(cost: Ints, near: Ints, start: Ints, turn: bool, kicks: Ints) -> Ints:
    """Improve the tour ``start``, of five sites or more.

    Args:
        near: for each site, the sites that it is cheapest to come from, cheapest first.
        turn: whether the costs are symmetric, so that pieces may be reversed.
        kicks: four random numbers for each double-bridge kick.
    """
    n, sites = len(start), np.arange(len(start))
    cost = checked(cost, np.int64, (n, n))
    near = checked(near, np.int64, (n, near.shape[1]), range(n))
    kicks = checked(kicks, np.int64, (len(kicks), 4))
    if n < 5 or not np.array_equal(np.sort(start), sites) or (near == sites[:, None]).any():
        raise ValueError("expected a tour of five sites or more, none of them its own neighbour")
    tour = np.array(start, np.int64)
    best, place, ways = tour.copy(), np.argsort(tour), 2 if turn else 1
    _iterate(cost, near, tour, place, ways, kicks, best)
    return best


def _iterate(
    cost: Ints, near: Ints, tour: Ints, place: Ints, ways: int, kicks: Ints, best: Ints
) -> None:
    """Kick and descend, and keep the shortest tour in ``best``."""
    n = tour.shape[0]
    todo, due = np.array(tour), np.ones(n, np.bool_)
    saved, saved_place, spare = np.empty((3, n), np.int64)
    pieces, cuts = np.empty((3, 3), np.int64), np.empty(4, np.int64)
    with nogil:
        _descend(cost, near, tour, place, ways, todo, n, due, spare, pieces)
        for k in range(n):
            best[k], saved[k], saved_place[k] = tour[k], tour[k], place[k]
        excess = 0  # of the saved tour's length over the best one's
        fruitless = 0
        reach = min(_KICK_REACH, (n - 1) // 3)
        for kick in range(kicks.shape[0]):
            cuts[0] = kicks[kick, 0] % n
            for k in range(1, 4):
                cuts[k] = (cuts[k - 1] + 1 + kicks[kick, k] % reach) % n
            change, count, filled = 0, 0, 0
            for k in range(4):
                last, first = tour[cuts[k] - 1], tour[cuts[k]]
                change += cost[last, tour[cuts[(k + 2) % 4]]] - cost[last, first]
                count = _enlist(todo, count, due, last)
                count = _enlist(todo, count, due, first)
            for k in range(2, -1, -1):
                filled = _copy(tour, place, spare, filled, tour[cuts[k]], tour[cuts[k + 1] - 1], 1)
            _write(tour, place, spare, filled, cuts[0], 1)
            change -= _descend(cost, near, tour, place, ways, todo, count, due, spare, pieces)

            fruitless = 0 if change < 0 else fruitless + 1
            if change > 0 and fruitless < _PATIENCE * n:
                for k in range(n):
                    tour[k], place[k] = saved[k], saved_place[k]
                continue
            if change > 0:
                fruitless = 0
            for k in range(n):
                saved[k], saved_place[k] = tour[k], place[k]
            excess += change
            if excess < 0:
                excess = 0
                for k in range(n):
                    best[k] = tour[k]
