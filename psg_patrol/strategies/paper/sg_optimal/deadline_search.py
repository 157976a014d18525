"""One round of the search for a cycle that keeps every deadline, as a loop for Numba.

A state is a position, the sites seen so far in this round, and the time since each of the
*watched* sites was visited. A round ends at watched site 0, once all needed sites are seen. Of two
states that differ only in their times, one that is nowhere better is dropped.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.jit import jit

POSITION, SEEN, PARENT, NEXT_IN_BUCKET, BEATEN, IDLE = range(6)
"""The columns of the table of states. The idle times take up the rest."""

EXHAUSTED, OUT_OF_ROOM = -1, -2


@jit
def _can_keep(idle: Ints, at: int, slots: Ints, watched: Ints, deadlines: Ints) -> bool:
    """Whether every two watched sites can still both be reached in time, in some order."""
    for a in range(len(watched)):
        if watched[a] == at:
            continue
        to_a = slots[at, watched[a]]
        if idle[a] + to_a > deadlines[a]:
            return False
        for b in range(a):
            late_at_b = idle[b] + to_a + slots[watched[a], watched[b]] > deadlines[b]
            via_b = slots[at, watched[b]] + slots[watched[b], watched[a]]
            if watched[b] != at and late_at_b and idle[a] + via_b > deadlines[a]:
                return False
    return True


@jit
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


@jit
def _repeats(states: Ints, last: int, steps: Ints, watched: Ints, deadlines: Ints) -> bool:
    """Whether the round that ends in ``last`` keeps the deadlines when it follows itself."""
    for k in range(len(watched)):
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


@jit
def explore(
    states: Ints, count: int, steps: Ints, slots: Ints, needed: int, watched: Ints, deadlines: Ints
) -> tuple[int, int]:
    """Search breadth-first from the first ``count`` of ``states``, and append what is found.

    Returns the end of a round that can be repeated for ever, or else ``EXHAUSTED`` or
    ``OUT_OF_ROOM``; and the number of states.
    """
    heads = np.full((len(steps), needed + 1), -1)
    state = -1
    while state + 1 < count:
        state += 1
        here, seen = states[state, POSITION], states[state, SEEN]
        if states[state, BEATEN] or (here == watched[0] and seen == needed):
            continue
        for site in range(len(steps)):
            if not steps[here, site]:
                continue
            if count == len(states):
                return OUT_OF_ROOM, count
            new, on_time = states[count], True
            for k in range(len(watched)):
                new[IDLE + k] = states[state, IDLE + k] + steps[here, site]
                on_time &= new[IDLE + k] <= deadlines[k]
                if watched[k] == site:
                    new[IDLE + k] = 0
            if not (on_time and _can_keep(new[IDLE:], site, slots, watched, deadlines)):
                continue
            new[POSITION], new[SEEN] = site, seen | (needed & (1 << site))
            new[PARENT], new[BEATEN] = state, 0
            ends_round = site == watched[0] and new[SEEN] == needed
            if ends_round and _repeats(states, count, steps, watched, deadlines):
                return count, count + 1
            count += _admit(states, heads, count)
    return EXHAUSTED, count
