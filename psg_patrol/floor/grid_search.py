"""Shortest paths on a grid, and pulling them taut, as hot loops."""

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import hypot, nogil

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
    ],
    np.int64,
)
_BUCKETS = 64  # a power of two, and more than the dearest step
_UNSEEN = 2**31 - 1


def spread(costs: Ints, width: int, source: int, goals: Ints) -> Ints:
    """Dijkstra's search with buckets on a flattened grid, until it has reached all ``goals``.

    A cell's cost multiplies the steps into it, and 0 closes it. Returns the step by which each
    cell was reached, or -1.
    """
    cells = len(costs)
    costs = checked(costs, np.int8, (cells,), range(MOST_COST + 1))
    goals = checked(goals, np.int64, (len(goals),), range(cells))
    reach = BORDER * width + BORDER
    if width < 1 or costs[:reach].any() or costs[-reach:].any() or cells > _UNSEEN:
        raise ValueError("expected a grid with a closed border")
    checked([source], np.int64, (1,), range(reach, cells - reach))
    rows, columns, fifths = _STEPS.T
    # With the offset to one of the two cells that a step brushes past. The other mirrors it.
    halves = (_STEPS[:, :2] / 2).astype(np.int64)
    brushed = np.where(fifths == 7, columns, halves[:, 0] * width + halves[:, 1])
    steps = np.column_stack([rows * width + columns, fifths, brushed])
    lengths, came = np.full(cells, _UNSEEN, np.int32), np.full(cells, -1, np.int8)
    buckets, counts = np.empty((_BUCKETS, 1024), np.int32), np.zeros(_BUCKETS, np.int64)
    lengths[source], buckets[0, 0], counts[0] = 0, source, 1
    length = 0
    while length >= 0:
        buckets = np.concatenate([buckets, np.empty_like(buckets)], axis=1)
        length = _search(costs, steps, goals, lengths, came, buckets, counts, length)
    return came


def _search(
    costs: Ints,
    steps: Ints,
    goals: Ints,
    lengths: Ints,
    came: Ints,
    buckets: Ints,
    counts: Ints,
    length: int,
) -> int:
    """Go on from ``length``. Returns -1 when done, or the length that needs larger buckets."""
    with nogil:
        settled = 0
        while True:
            while settled < goals.shape[0] and lengths[goals[settled]] < length:
                settled += 1
            fullest, now = 0, length & (_BUCKETS - 1)
            for bucket in range(_BUCKETS):
                fullest = max(fullest, counts[bucket])
            if settled == goals.shape[0] or not fullest:
                return -1
            if fullest + steps.shape[0] * counts[now] > buckets.shape[1]:
                return length
            for place in range(counts[now]):
                cell = buckets[now, place]
                if lengths[cell] != length:
                    continue
                for k in range(steps.shape[0]):
                    ahead, brushed = cell + steps[k, 0], steps[k, 2]
                    total = length + steps[k, 1] * costs[ahead]
                    open_way = costs[ahead] > 0 and total < lengths[ahead]
                    if open_way and costs[cell + brushed] and costs[ahead - brushed]:
                        lengths[ahead], came[ahead], bucket = total, k, total & (_BUCKETS - 1)
                        buckets[bucket, counts[bucket]] = ahead
                        counts[bucket] += 1
            counts[now] = 0
            length += 1


def taut_path(came: Ints, width: int, goal: int, clearance: Floats, wanted: float) -> Floats:
    """The corners (row, column) of the way from ``goal`` back to the source of ``came``.

    A short cut keeps ``wanted`` cells of ``clearance``, or as much as the stretch that it cuts.
    """
    came, cells = checked(came, np.int8, (len(came),)), np.empty(len(came), np.int64)
    count = _walk_back(came, _STEPS[:, 0] * width + _STEPS[:, 1], goal, cells)
    if count < 0:
        raise ValueError("expected a goal on the grid, and steps that lead back from it")
    path = np.column_stack(np.divmod(cells[:count], width)).astype(float) - BORDER
    # One pass overshoots each corner, and a pass the other way takes that back.
    onward = _pulled(path, clearance, wanted)
    return _pulled(_in_small_steps(onward[::-1]), clearance, wanted)[::-1].copy()


def _walk_back(came: Ints, offsets: Ints, cell: int, cells: Ints) -> int:
    """Fill ``cells`` with the way from ``cell``. Returns their number, or -1 if it has no end."""
    for count in range(cells.shape[0]):
        if not 0 <= cell < came.shape[0] or came[cell] >= offsets.shape[0]:
            break
        cells[count] = cell
        if came[cell] < 0:
            return count + 1
        cell -= offsets[came[cell]]
    return -1


def _in_small_steps(corners: Floats) -> Floats:
    spans = np.diff(corners, axis=0)
    parts = (np.hypot(spans[:, 0], spans[:, 1]) / 2).astype(np.int64) + 1
    leg = np.repeat(np.arange(len(spans)), parts)
    back = (parts.cumsum()[leg] - 1 - np.arange(len(leg))) / parts[leg]
    return np.concatenate([corners[:1], corners[leg + 1] - back[:, None] * spans[leg]])


def _pulled(points: Floats, clearance: Floats, wanted: float) -> Floats:
    path = checked(points, np.float64, (len(points), 2))
    clearance = checked(clearance, np.float32, clearance.shape)
    if path.min() < -0.25 or (path > np.array(clearance.shape) - 0.75).any():
        raise ValueError("expected a way that stays on the grid")
    kept = np.zeros(len(path) + 1, np.int64)
    count = _keep_corners(path, clearance, wanted, kept)
    corners: Floats = path[kept[:count]]
    return corners


def _keep_corners(path: Floats, clearance: Floats, wanted: float, kept: Ints) -> int:
    """List in ``kept`` the points that no short cut passes by, and return their number."""
    with nogil:
        last, least = 0, wanted
        for k in range(1, path.shape[0]):
            room = min(wanted, _room(clearance, path[k, 0], path[k, 1]))
            least = min(least, room)
            if k - kept[last] > 1 and not _clear(path, kept[last], k, clearance, least):
                last += 1
                kept[last] = k - 1
                least = min(room, _room(clearance, path[k - 1, 0], path[k - 1, 1]))
        kept[last + 1] = path.shape[0] - 1
    return last + 2


def _clear(path: Floats, start: int, end: int, clearance: Floats, needed: float) -> bool:
    """Whether a line keeps its clearance. Open space is crossed in strides."""
    rows, columns = path[end, 0] - path[start, 0], path[end, 1] - path[start, 1]
    length, done = hypot(rows, columns), 0.5
    while done < length:
        share = done / length
        room = _room(clearance, path[start, 0] + share * rows, path[start, 1] + share * columns)
        if room < needed:
            return False
        done += max(0.5, room - needed - 1.5)
    return True


def _room(clearance: Floats, row: float, column: float) -> float:
    i, j = int(row + 0.5), int(column + 0.5)
    return float(clearance[i, j])
