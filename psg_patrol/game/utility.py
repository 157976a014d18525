"""Polynomial utilities: what an attack gathers in each slot, and their sums in closed form."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game.arrays import Floats
from psg_patrol.values import number

MAX_DEGREE = 6


def checked_utility(value: Any) -> tuple[float, ...]:
    """Return the coefficients of h(t), constant term first, from a number or a list of them."""
    terms = value if isinstance(value, (list, tuple, np.ndarray)) else [value]
    if not 1 <= len(terms) <= MAX_DEGREE + 1:
        raise PatrolError(f"utility needs 1 to {MAX_DEGREE + 1} coefficients, not {len(terms)}")
    coefficients = [number("utility", term) for term in terms]
    while len(coefficients) > 1 and coefficients[-1] == 0:
        coefficients.pop()
    if min(coefficients) < 0 and _goes_negative(coefficients):
        shown = coefficients if len(coefficients) > 1 else coefficients[0]
        raise PatrolError(f"utility {shown} is negative; it must be 0 or more in every slot")
    return tuple(coefficients)


def _goes_negative(coefficients: list[float]) -> bool:
    if coefficients[-1] < 0:
        return True
    # The smallest value over whole slots is at the first slot or beside a turning point.
    turns = np.roots(np.polyder(coefficients[::-1])).real
    slots = np.maximum(1, np.concatenate([[1], np.floor(turns), np.ceil(turns)]))
    rounding = 1e-12 * evaluate(np.abs(coefficients), slots)
    return bool((evaluate(np.array(coefficients), slots) < -rounding).any())


def evaluate(coefficients: Floats, t: Any) -> Floats:
    """Evaluate polynomials whose coefficients lie along the last axis, constant term first."""
    total: Floats = coefficients[..., -1] * np.ones_like(t, dtype=float)
    for power in range(coefficients.shape[-1] - 2, -1, -1):
        total *= t
        total += coefficients[..., power]
    return total


def shifted(coefficients: Floats, offset: float) -> Floats:
    """The coefficients of p(t + offset), for each polynomial p along the last axis."""
    powers = range(coefficients.shape[-1])
    terms = [[math.comb(k, j) * float(offset) ** max(k - j, 0) for j in powers] for k in powers]
    moved: Floats = coefficients @ np.array(terms)
    return moved


@cache
def _power_sum(power: int) -> tuple[Fraction, ...]:
    """Coefficients of 1^p + ... + t^p, from telescoping (s + 1)^(p + 1) - s^(p + 1)."""
    terms = [Fraction(math.comb(power + 1, k)) for k in range(power + 2)]
    terms[0] -= 1
    for lower in range(power):
        for k, term in enumerate(_power_sum(lower)):
            terms[k] -= math.comb(power + 1, lower) * term
    return tuple(term / (power + 1) for term in terms)


def _summed(coefficients: Floats) -> Floats:
    width = coefficients.shape[1]
    sums = np.zeros((width, width + 1))
    for power in range(width):
        sums[power, : power + 2] = [float(term) for term in _power_sum(power)]
    return coefficients @ sums


class Utilities:
    """The utilities of all sites. ``site`` and ``slots`` broadcast against each other.

    Attributes:
        rates: the coefficients of h, one row for each site, constant term first.
        coefficients: those of H.
        sum_coefficients: those of H(1) + ... + H(t).
        targets: the sites whose utility is not zero.
    """

    def __init__(self, utilities: Sequence[Sequence[float]]) -> None:
        rates = np.zeros((len(utilities), max(map(len, utilities))))
        for row, utility in zip(rates, utilities, strict=True):
            row[: len(utility)] = utility
        self.rates: Floats = rates
        self.coefficients = _summed(rates)
        self.targets: list[int] = np.flatnonzero(rates.any(axis=1)).tolist()
        self.sum_coefficients = _summed(self.coefficients)

    def gathered(self, site: Any, slots: Any) -> Floats:
        """H(slots) = h(1) + ... + h(slots): what an attack of that length gathers."""
        return evaluate(self.coefficients[site], slots)

    def gathered_sum(self, site: Any, slots: Any) -> Floats:
        """H(1) + ... + H(slots)."""
        return evaluate(self.sum_coefficients[site], slots)
