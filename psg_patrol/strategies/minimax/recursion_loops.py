"""The hot loops of ``recursion``, which explains their arrays.

Each works on 16 lanes at a time. Its lists become C arrays, which the compiler keeps in registers.
"""

from psg_patrol.arrays import Floats, Ints
from psg_patrol.plain_loops import nogil


def forward(
    survival: Floats,
    nows: Ints,
    firsts: Ints,
    offsets: Ints,
    chances: Floats,
    own: Ints,
    tiny: float,
) -> None:
    """Fill in ``survival``, tick by tick."""
    row = [0.0] * 16
    with nogil:
        states = own.shape[0]
        for t in range(nows.shape[0]):
            now = nows[t]
            for state in range(states):
                for j in range(16):
                    row[j] = tiny
                for move in range(firsts[state], firsts[state + 1]):
                    at, chance = now + offsets[move], chances[move]
                    for j in range(16):
                        row[j] += chance * survival[at, j]
                at = now + state
                for j in range(16):
                    survival[at, j] = row[j]
                if own[state] >= 0:
                    for j in range(16):
                        survival[at + states, j] = row[j]
                    survival[at, own[state]] = 0


def gather(
    survival: Floats,
    nows: Ints,
    offsets: Ints,
    rates: Floats,
    escapes: Floats,
    lines: Floats,
    gains: Floats,
    best: Floats,
) -> None:
    """Add up each start's ``gains``, and keep its ``best`` payoff."""
    row, most, rate, escape = [0.0] * 16, [0.0] * 16, [0.0] * 16, [0.0] * 16
    with nogil:
        for t in range(rates.shape[0]):
            for j in range(16):
                rate[j], escape[j] = rates[t, j], escapes[t, j]
            for start in range(offsets.shape[0]):
                at, slope, drop = nows[t] + offsets[start], lines[0, 0], lines[0, 1]
                for j in range(16):
                    row[j] = survival[at, j]
                    most[j] = slope * row[j] - drop
                for line in range(1, lines.shape[0]):
                    slope, drop = lines[line, 0], lines[line, 1]
                    for j in range(16):
                        most[j] = max(most[j], slope * row[j] - drop)
                for j in range(16):
                    most[j] += gains[start, j] + escape[j] * row[j]
                    gains[start, j] += rate[j] * row[j]
                for j in range(16):
                    best[start, j] = max(best[start, j], most[j])


def weigh(
    survival: Floats,
    nows: Ints,
    offsets: Ints,
    rates: Floats,
    escapes: Floats,
    lines: Floats,
    sums: Floats,
    by_survival: Floats,
    per_width: float,
) -> None:
    """Go back through the attacks of some starts, and add their derivatives to ``by_survival``.

    A start has three vectors in ``sums``. The first is its gains at the horizon, less the floor.
    The others add up the slopes of its attacks, and their weights.
    """
    row, most, steepness, out = [0.0] * 16, [0.0] * 16, [0.0] * 16, [0.0] * 16
    rate, escape = [0.0] * 16, [0.0] * 16
    with nogil:
        zero = per_width - per_width
        for t in range(rates.shape[0] - 1, -1, -1):
            for j in range(16):
                rate[j], escape[j] = rates[t, j], escapes[t, j]
            for start in range(offsets.shape[0]):
                at, slope, drop = nows[t] + offsets[start], lines[0, 0], lines[0, 1]
                for j in range(16):
                    row[j] = survival[at, j]
                    most[j], steepness[j] = slope * row[j] - drop, slope
                for line in range(1, lines.shape[0]):
                    slope, drop = lines[line, 0], lines[line, 1]
                    for j in range(16):
                        value = slope * row[j] - drop
                        steepness[j] = slope if value > most[j] else steepness[j]
                        most[j] = max(most[j], value)
                for j in range(16):
                    sums[start, j] -= rate[j] * row[j]
                    lead = max((sums[start, j] + escape[j] * row[j] + most[j]) * per_width, zero)
                    value = (lead * lead * lead) * (lead * lead * lead) * lead
                    out[j] = (escape[j] + steepness[j]) * value + rate[j] * sums[start, 16 + j]
                    sums[start, 16 + j] += value
                    sums[start, 32 + j] += value * lead
                for j in range(16):
                    by_survival[at, j] += out[j]


def backward(
    survival: Floats,
    nows: Ints,
    firsts: Ints,
    offsets: Ints,
    chances: Floats,
    own: Ints,
    tiny: float,
    by_survival: Floats,
    by_chance: Floats,
) -> None:
    """Add up ``by_chance``, and leave ``by_survival`` clear for the next use."""
    row, pulled = [0.0] * 16, [0.0] * 16
    with nogil:
        states = own.shape[0]
        for t in range(nows.shape[0] - 1, -1, -1):
            now = nows[t]
            for state in range(states):
                at = now + state
                if own[state] >= 0:
                    by_survival[at, own[state]] = 0
                    for j in range(16):
                        row[j] = by_survival[at + states, j]
                        by_survival[at + states, j] = 0
                    for j in range(16):
                        by_survival[at, j] += row[j]
                for j in range(16):
                    row[j] = by_survival[at, j] + tiny
                    by_survival[at, j] = 0
                for move in range(firsts[state], firsts[state + 1]):
                    at, chance = now + offsets[move], chances[move]
                    for j in range(16):
                        pulled[j] = row[j] * survival[at, j]
                    for j in range(16):
                        by_chance[move, j] += pulled[j]
                    for j in range(16):
                        by_survival[at, j] += chance * row[j]
