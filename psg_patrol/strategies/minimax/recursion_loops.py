"""The hot loops of ``recursion``, in single or double precision. It explains their arrays."""

from psg_patrol.arrays import Floats, Ints
from psg_patrol.plain_loops import nogil

_TINY = 1e-18
"""Added to what may decay, because some processors crawl on denormal numbers."""


def forward(
    survival: Floats,
    firsts: Ints,
    ends: Ints,
    steps: Ints,
    chances: Floats,
    lanes: Ints,
    own: Floats,
    row: Floats,
) -> None:
    """Fill in ``survival`` and ``own``."""
    with nogil:
        for t in range(survival.shape[0]):
            for state in range(survival.shape[1]):
                under_way = _TINY
                for move in range(firsts[state], firsts[state + 1]):
                    if steps[move] > t:
                        chance = float(chances[move])
                        under_way += chance
                for j in range(row.shape[0]):
                    row[j] = under_way
                for move in range(firsts[state], firsts[state + 1]):
                    if steps[move] <= t:
                        _pull(row, chances[move], survival, t - steps[move], ends[move])
                for j in range(row.shape[0]):
                    survival[t, state, j] = row[j]
                if lanes[state] >= 0:
                    own[t, state] = row[lanes[state]]
                    survival[t, state, lanes[state]] = 0


def _pull(row: Floats, chance: float, survival: Floats, t: int, state: int) -> None:
    for j in range(row.shape[0]):
        row[j] += chance * survival[t, state, j]


def gather(survival: Floats, rates: Floats, escapes: Floats, gains: Floats, best: Floats) -> None:
    """Add up ``gains``, and keep each attack's ``best`` payoff."""
    with nogil:
        for t in range(survival.shape[0]):
            for state in range(survival.shape[1]):
                for j in range(survival.shape[2]):
                    best[state, j] = max(
                        best[state, j], gains[state, j] + escapes[t, j] * survival[t, state, j]
                    )
                    gains[state, j] += rates[t, j] * survival[t, state, j]


def backward(
    survival: Floats,
    rates: Floats,
    escapes: Floats,
    firsts: Ints,
    ends: Ints,
    steps: Ints,
    chances: Floats,
    lanes: Ints,
    by_own: Floats,
    leads: Floats,
    pending: Floats,
    later: Floats,
    row: Floats,
    total: Floats,
    by_chance: Floats,
) -> None:
    """Add up ``total`` and ``by_chance``, lane by lane.

    ``pending`` is a ring of steps, whose length is a power of two. It holds the derivatives by
    ``survival`` that later steps have passed back, and ``row`` the one in hand.
    """
    with nogil:
        ring, tiny = pending.shape[0] - 1, _TINY
        for t in range(survival.shape[0] - 1, -1, -1):
            now = t & ring
            for state in range(survival.shape[1]):
                for j in range(row.shape[0]):
                    leads[state, j] -= rates[t, j] * survival[t, state, j]
                    row[j] = max(leads[state, j] + escapes[t, j] * survival[t, state, j], 0)
                    _weigh(row[j], _slope(row[j]), t, state, j, rates, escapes, total, later, row)
                for j in range(row.shape[0]):
                    row[j] += pending[now, state, j]
                    pending[now, state, j] = tiny
                if lanes[state] >= 0:
                    row[lanes[state]] = by_own[t, state]
                for move in range(firsts[state], firsts[state + 1]):
                    before, end = t - steps[move], ends[move]
                    if before < 0:
                        for j in range(row.shape[0]):
                            by_chance[move, j] += row[j]
                    else:
                        for j in range(row.shape[0]):
                            by_chance[move, j] += row[j] * survival[before, end, j]
                        _push(row, chances[move], pending, before & ring, end)


def _slope(lead: float) -> float:
    return (lead * lead * lead) * (lead * lead * lead) * lead


def _weigh(
    lead: float,
    slope: float,
    t: int,
    state: int,
    j: int,
    rates: Floats,
    escapes: Floats,
    total: Floats,
    later: Floats,
    row: Floats,
) -> None:
    """Count one attack's weight, and put the derivative by its survival in ``row``."""
    total[state, j] += slope * lead
    row[j] = escapes[t, j] * slope + rates[t, j] * later[state, j]
    later[state, j] += slope


def _push(row: Floats, chance: float, pending: Floats, t: int, state: int) -> None:
    for j in range(row.shape[0]):
        pending[t, state, j] += chance * row[j]
