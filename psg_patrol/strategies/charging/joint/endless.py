"""Attacks that go on until they are caught: their payoffs, from the moments of the delay."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Flags, Floats
from psg_patrol.strategies.charging.joint.draft import StopChain


def fundamental(matrix: Floats) -> Floats:
    """The inverse of I - P + 1/n. The means of its columns are the stationary shares."""
    inverse: Floats = np.linalg.inv(np.eye(len(matrix)) - matrix + 1 / len(matrix))
    return inverse


class _UntilArrival:
    """Solves x = r + P x for every target at once, where x counts as 0 at the target's states.

    Each target's system differs from the fundamental matrix's in a few columns, so one inverse
    serves all (the Woodbury identity).
    """

    def __init__(self, matrix: Floats, at_target: Flags) -> None:
        size, count = at_target.shape
        states = np.argsort(~at_target, axis=0, kind="stable")[: at_target.sum(axis=0).max()].T
        picks = np.eye(size)[states] * np.take_along_axis(at_target.T, states, 1)[..., None]
        self._inverse = fundamental(matrix)
        columns = (self._inverse @ matrix).T[states] * picks.any(axis=2, keepdims=True)
        self._columns = np.concatenate([columns, np.full((count, 1, size), -1.0)], axis=1)
        rows = np.concatenate([picks, np.full((count, 1, size), 1 / size)], axis=1)
        small = np.eye(rows.shape[1]) + rows @ self._columns.transpose(0, 2, 1)
        self._rows = np.linalg.solve(small, rows)

    def solve(self, right: Floats) -> Floats:
        plain = self._inverse @ right
        weights = np.einsum("jas,sj->ja", self._rows, plain)
        solved: Floats = plain - np.einsum("jas,ja->sj", self._columns, weights)
        return solved

    def solve_transposed(self, right: Floats) -> Floats:
        weights = np.einsum("jas,sj->ja", self._columns, right)
        solved: Floats = self._inverse.T @ (right - np.einsum("jas,ja->sj", self._rows, weights))
        return solved


class EndlessAttacks:
    """What is gathered until the robot arrives. Arrays are indexed [state, target].

    Args:
        coefficients: those of each target's H, constant term first.
    """

    def __init__(
        self, chain: StopChain, chances: Floats, at_target: Flags, coefficients: Floats
    ) -> None:
        self._chain, self._chances, self._away = chain, chances, ~at_target
        self._coefficients = coefficients
        self._system = _UntilArrival(chain.matrix(chances), at_target)
        self._slots = chain.slots.astype(float)[:, None]
        self._onward: list[Floats] = [np.ones(at_target.shape)]  # each moment, but 0 on arrival
        self.gathered = np.zeros(at_target.shape)
        for power in range(1, coefficients.shape[1]):
            known = chain.per_state(chances[:, None] * self._by_move(power, power))
            moment = self._system.solve(known)
            self._onward.append(moment * self._away)
            self.gathered += coefficients[:, power] * moment

    def slope(self, weights: Floats) -> Floats:
        """The gradient of the weighted sum of ``gathered``, by each move's chance."""
        chain, slope = self._chain, np.zeros(len(self._chances))
        pulls = [weights * column for column in self._coefficients.T]
        for power in range(len(pulls) - 1, 0, -1):
            pull = self._system.solve_transposed(pulls[power])
            slope += (pull[chain.starts] * self._by_move(power, power + 1)).sum(axis=1)
            for lower in range(1, power):
                steps = chain.matrix(self._chances * self._slots[:, 0] ** (power - lower))
                pulls[lower] += math.comb(power, lower) * (steps.T @ pull) * self._away
        return slope

    def _by_move(self, power: int, terms: int) -> Floats:
        """The first ``terms`` of the mean of (a move's slots + the delay after it) ** power."""
        ends, total = self._chain.ends, np.zeros((len(self._chances), self._away.shape[1]))
        for k in range(terms):
            total += math.comb(power, k) * self._slots ** (power - k) * self._onward[k][ends]
        return total
