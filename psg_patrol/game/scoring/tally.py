"""The delays that followed each state, and what attacks of each duration made of them."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from psg_patrol.arrays import Floats, Ints


class Tally:
    """One row for each distinct pair of a state and a delay, in order. A state's rows are a group.

    Attributes:
        delay, count, group: each row's delay, how often it occurred, and its group.
        is_first: whether each row has its group's shortest delay.
        states, chances: each group's state, and its number of samples.
        firsts, lasts: each group's first and last row.
    """

    def __init__(self, states: Ints, delays: Ints) -> None:
        bits = 62 - int(states.max()).bit_length()
        mask = (1 << bits) - 1
        keys = states << bits
        keys |= np.minimum(delays, mask)
        keys.sort()
        starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        state = keys[starts] >> bits
        self.delay: Ints = keys[starts] & mask
        self.count: Ints = np.diff(starts, append=len(keys))
        self.is_first = np.diff(state, prepend=-1) > 0
        self.firsts = np.flatnonzero(self.is_first)
        self.lasts = np.append(self.firsts[1:], len(starts)) - 1
        self.group: Ints = np.cumsum(self.is_first) - 1
        self.states: Ints = state[self.firsts]
        self.chances: Ints = np.add.reduceat(self.count, self.firsts)

    @cached_property
    def escapes(self) -> Floats:
        """For each row, how many attacks escape if they end one slot before its delay."""
        escapes: Floats = self.chances[self.group] - self._before(self.count)
        return escapes

    def unlimited(
        self, gathered: Callable[[Ints], Floats], penalty: float
    ) -> tuple[Floats, Floats]:
        """For each group, the mean payoff and mean square of an attack with no time limit."""
        caught = gathered(self.delay) - penalty
        return (
            np.add.reduceat(self.count * caught, self.firsts) / self.chances,
            np.add.reduceat(self.count * caught**2, self.firsts) / self.chances,
        )

    def limited(self, gathered: Callable[[Ints], Floats], penalty: float) -> tuple[Floats, Floats]:
        """For each row, the same for an attack that ends one slot before its delay."""
        caught, prize = gathered(self.delay) - penalty, gathered(self.delay - 1)
        chances = self.chances[self.group]
        return (
            (self._before(self.count * caught) + self.escapes * prize) / chances,
            (self._before(self.count * caught**2) + self.escapes * prize**2) / chances,
        )

    def _before(self, values: Floats | Ints) -> Floats:
        """Sum ``values`` over the shorter delays of the same state."""
        running = np.cumsum(values) - values
        within: Floats = running - running[self.firsts][self.group]
        return within
