"""Polynomials as rows of coefficients, and the check that one can be a utility."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError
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
    degree = coefficients.shape[-1] - 1
    total: Floats = np.multiply(
        coefficients[..., -1], t if degree else np.ones_like(t), dtype=float
    )
    for power in reversed(range(degree)):
        total += coefficients[..., power]
        if power:
            total *= t
    return total


def shifted(coefficients: Floats, offset: float) -> Floats:
    """The coefficients of p(t + offset), for each polynomial p along the last axis."""
    powers = range(coefficients.shape[-1])
    terms = [[math.comb(k, j) * float(offset) ** max(k - j, 0) for j in powers] for k in powers]
    moved: Floats = coefficients @ np.array(terms)
    return moved
