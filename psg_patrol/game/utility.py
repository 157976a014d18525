"""Polynomial utilities: what an attack gathers in each slot, and their sums in closed form."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.values.polynomials import evaluate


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
