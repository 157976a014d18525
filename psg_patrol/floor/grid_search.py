"""Shortest paths on a grid, and pulling them taut, as loops for Numba."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.jit import jit

BORDER = 2
"""Closed cells around a grid of costs, so that no step needs to check the bounds."""

MOST_COST = 5

# Steps to 16 neighbours: rows, columns, and a length in fifths of a cell that is within 2%.
_STEPS = np.array(
    [
        (rows, columns, {1: 5, 2: 7, 5: 11}[rows**2 + columns**2])
        for rows in range(-2, 3)
        for columns in range(-2, 3)
        if rows**2 + columns**2 in (1, 2, 5)
    ]
)
_BUCKETS = 64
_UNSEEN = 2**31 - 1


@jit
def spread(costs: Ints, width: int, source: int, goals: Ints) -> Ints:
    """Dijkstra's search with buckets on a flattened grid, until it has reached all ``goals``.

    A cell's cost multiplies the steps into it, and 0 closes it. Returns the step by which each
    cell was reached, or -1.
    """
    offsets = _STEPS[:, 0] * width + _STEPS[:, 1]
    # The two cells that a step brushes past.
    halves = (_STEPS[:, :2] / 2).astype(np.int64)
    brushed = np.where(_STEPS[:, 2] == 7, _STEPS[:, 1], halves[:, 0] * width + halves[:, 1])
    lengths, came = np.full(len(costs), _UNSEEN, np.int32), np.full(len(costs), -1, np.int8)
    buckets, counts = np.empty((_BUCKETS, 1024), np.int32), np.zeros(_BUCKETS, np.int64)
    lengths[source], buckets[0, 0], counts[0] = 0, source, 1
    length, waiting, settled = 0, 1, 0
    while waiting and settled < len(goals):
        now = length % _BUCKETS
        needed = counts.max() + len(offsets) * counts[now]
        if needed > buckets.shape[1]:
            buckets = np.concatenate((buckets, np.empty((_BUCKETS, needed), np.int32)), axis=1)
        waiting += _relax(costs, lengths, came, buckets, counts, length, offsets, brushed)
        length += 1
        while settled < len(goals) and lengths[goals[settled]] < length:
            settled += 1
    return came


@jit
def _relax(
    costs: Ints,
    lengths: Ints,
    came: Ints,
    buckets: Ints,
    counts: Ints,
    length: int,
    offsets: Ints,
    brushed: Ints,
) -> int:
    """Empty the bucket for ``length``. Returns by how much all buckets have grown."""
    now = length % _BUCKETS
    growth, counts[now] = -counts[now], 0
    for place in range(-growth):
        cell = buckets[now, place]
        if lengths[cell] != length:
            continue
        for k in range(len(offsets)):
            ahead = cell + offsets[k]
            total = length + _STEPS[k, 2] * costs[ahead]
            open_way = costs[ahead] > 0 and total < lengths[ahead]
            if open_way and costs[cell + brushed[k]] and costs[ahead - brushed[k]]:
                lengths[ahead], came[ahead], bucket = total, k, total % _BUCKETS
                buckets[bucket, counts[bucket]] = ahead
                counts[bucket] += 1
                growth += 1
    return int(growth)


@jit
def taut_path(came: Ints, width: int, goal: int, clearance: Floats, wanted: float) -> Floats:
    """The corners (row, column) of the way from ``goal`` back to the source of ``came``.

    A short cut keeps ``wanted`` cells of ``clearance``, or as much as the stretch that it cuts.
    """
    cells = [goal]
    while came[cells[-1]] >= 0:
        step = _STEPS[came[cells[-1]]]
        cells.append(cells[-1] - step[0] * width - step[1])
    path = np.empty((len(cells), 2))
    for k, cell in enumerate(cells):
        path[k, 0], path[k, 1] = cell // width - BORDER, cell % width - BORDER
    # One pass overshoots each corner, and a pass the other way takes that back.
    onward = _pulled(path, clearance, wanted)
    return _pulled(_in_small_steps(onward[::-1]), clearance, wanted)[::-1].copy()


@jit
def _in_small_steps(corners: Floats) -> Floats:
    points = [(corners[0, 0], corners[0, 1])]
    for k in range(1, len(corners)):
        rows, columns = corners[k, 0] - corners[k - 1, 0], corners[k, 1] - corners[k - 1, 1]
        parts = int(math.hypot(rows, columns) / 2) + 1
        for part in range(parts - 1, -1, -1):
            back = part / parts
            points.append((corners[k, 0] - back * rows, corners[k, 1] - back * columns))
    return np.array(points)


@jit
def _pulled(path: Floats, clearance: Floats, wanted: float) -> Floats:
    kept, least = [0], wanted
    for k in range(1, len(path)):
        room = min(wanted, clearance[int(path[k, 0] + 0.5), int(path[k, 1] + 0.5)])
        least = min(least, room)
        if k - kept[-1] > 1 and not _clear(path[kept[-1]], path[k], clearance, least):
            kept.append(k - 1)
            least = min(room, clearance[int(path[k - 1, 0] + 0.5), int(path[k - 1, 1] + 0.5)])
    kept.append(len(path) - 1)
    corners: Floats = path[np.array(kept)]
    return corners


@jit
def _clear(start: Floats, end: Floats, clearance: Floats, needed: float) -> bool:
    """Whether a line keeps its clearance. Open space is crossed in strides."""
    rows, columns = end[0] - start[0], end[1] - start[1]
    length, done = math.hypot(rows, columns), 0.5
    while done < length:
        share = done / length
        room = clearance[int(start[0] + share * rows + 0.5), int(start[1] + share * columns + 0.5)]
        if room < needed:
            return False
        done += max(0.5, room - needed - 1.5)
    return True
