"""One round of the search for a cycle that keeps every deadline, as a hot loop.

A state is a position, the sites seen so far in this round, and the time since each of the
*watched* sites was visited. A round ends at watched site 0, once all needed sites are seen. Of two
states that differ only in their times, one that is nowhere better is dropped.
"""

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import nogil
from psg_patrol.strategies.paper.sg_optimal.state_table import (
    BEATEN,
    EXHAUSTED,
    IDLE,
    NEXT_IN_BUCKET,
    OUT_OF_ROOM,
    PARENT,
    POSITION,
    SEEN,
)


def _can_keep(states: Ints, new: int, slots: Ints, watched: Ints, deadlines: Ints) -> bool:
    """Whether every two watched sites can still both be reached in time, in some order."""
    at = states[new, POSITION]
    for a in range(watched.shape[0]):
        if watched[a] == at:
            continue
        to_a, idle_a = slots[at, watched[a]], states[new, IDLE + a]
        if idle_a + to_a > deadlines[a]:
            return False
        for b in range(a):
            idle_b = states[new, IDLE + b]
            late_at_b = idle_b + to_a + slots[watched[a], watched[b]] > deadlines[b]
            via_b = slots[at, watched[b]] + slots[watched[b], watched[a]]
            if watched[b] != at and late_at_b and idle_a + via_b > deadlines[a]:
                return False
    return True


def _admit(states: Ints, heads: Ints, new: int) -> bool:
    """Put a state in its bucket unless one there is as good; take out those that it beats."""
    at, seen = states[new, POSITION], states[new, SEEN]
    previous, other = -1, heads[at, seen]
    while other >= 0:
        better, worse = False, False
        for column in range(IDLE, states.shape[1]):
            better |= states[new, column] < states[other, column]
            worse |= states[new, column] > states[other, column]
        following = states[other, NEXT_IN_BUCKET]
        if not better:
            return False
        if worse:
            previous = other
        elif previous < 0:
            states[other, BEATEN], heads[at, seen] = 1, following
        else:
            states[other, BEATEN], states[previous, NEXT_IN_BUCKET] = 1, following
        other = following
    states[new, NEXT_IN_BUCKET], heads[at, seen] = heads[at, seen], new
    return True


def _repeats(states: Ints, last: int, steps: Ints, watched: Ints, deadlines: Ints) -> bool:
    """Whether the round that ends in ``last`` keeps the deadlines when it follows itself."""
    for k in range(watched.shape[0]):
        state, since_first = last, 0
        while states[state, PARENT] >= 0:
            parent = states[state, PARENT]
            if states[state, POSITION] == watched[k]:
                since_first = 0
            since_first += steps[states[parent, POSITION], states[state, POSITION]]
            state = parent
        if states[last, IDLE + k] + since_first > deadlines[k]:
            return False
    return True


def explore(
    states: Ints, count: int, steps: Ints, slots: Ints, needed: int, watched: Ints, deadlines: Ints
) -> tuple[int, int]:
    """Search breadth-first from the first ``count`` of ``states``, and append what is found.

    Returns the end of a round that can be repeated for ever, or else ``EXHAUSTED`` or
    ``OUT_OF_ROOM``; and the number of states.
    """
    size, shape = len(steps), (len(watched),)
    steps, slots = checked(steps, np.int64, (size, size)), checked(slots, np.int64, (size, size))
    watched = checked(watched, np.int64, shape, range(size))
    deadlines = checked(deadlines, np.int64, shape)
    if not len(watched) or states.shape[1] != IDLE + len(watched) or not 0 < needed < 1 << size:
        raise ValueError("expected needed sites, watched sites, and a column for each of those")
    checked(states[:count, POSITION], np.int64, (count,), range(size))
    checked(states[:count, SEEN], np.int64, (count,), range(1))
    checked(states[:count, PARENT], np.int64, (count,), range(-1, 0))
    heads = np.full((size, needed + 1), -1, np.int64)
    return _explore(states, count, heads, steps, slots, needed, watched, deadlines)


def _explore(
    states: Ints,
    count: int,
    heads: Ints,
    steps: Ints,
    slots: Ints,
    needed: int,
    watched: Ints,
    deadlines: Ints,
) -> tuple[int, int]:
    with nogil:
        state, found = -1, EXHAUSTED
        while found == EXHAUSTED and state + 1 < count:
            state += 1
            here, seen = states[state, POSITION], states[state, SEEN]
            if states[state, BEATEN] or (here == watched[0] and seen == needed):
                continue
            for site in range(steps.shape[0]):
                if not steps[here, site]:
                    continue
                if count == states.shape[0]:
                    found = OUT_OF_ROOM
                    break
                on_time = True
                for k in range(watched.shape[0]):
                    idle = states[state, IDLE + k] + steps[here, site]
                    on_time &= idle <= deadlines[k]
                    states[count, IDLE + k] = 0 if watched[k] == site else idle
                states[count, POSITION] = site
                if not (on_time and _can_keep(states, count, slots, watched, deadlines)):
                    continue
                states[count, SEEN] = seen | (needed >> site & 1) << site
                states[count, PARENT], states[count, BEATEN] = state, 0
                ends_round = site == watched[0] and states[count, SEEN] == needed
                if ends_round and _repeats(states, count, steps, watched, deadlines):
                    found, count = count, count + 1
                    break
                count += _admit(states, heads, count)
    return found, count
