"""The quantile of Student's t that the scorer's 95% intervals need.

SciPy has it, but the adversaries run the scorer on a robot, and loading SciPy for this one
function would cost each of them tens of megabytes.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from psg_patrol.arrays import Floats, Ints

_COVERED = 0.95
_NORMAL = 1.959963984540054
"""The same quantile of the normal distribution, which is the limit for many degrees."""

_MOST_SOLVED = 256
"""With more degrees of freedom than this, the expansion is right to 1e-12."""

_NEWTON_STEPS = 4


def t_quantile(degrees: Ints | int) -> Floats:
    """The 97.5% quantile, for whole ``degrees`` of freedom from 1 up."""
    solved = _solved_quantiles()[np.minimum(degrees, _MOST_SOLVED) - 1]
    return np.where(np.asarray(degrees) <= _MOST_SOLVED, solved, _expansion(degrees))


def _expansion(degrees: Ints | int) -> Floats:
    """Fisher's expansion around the normal quantile, to the fourth power of 1 / degrees."""
    z, small = _NORMAL, 1 / np.asarray(degrees)
    first = (z**3 + z) / 4
    second = (5 * z**5 + 16 * z**3 + 3 * z) / 96
    third = (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384
    fourth = (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160
    quantile: Floats = z + small * (first + small * (second + small * (third + small * fourth)))
    return quantile


@cache
def _solved_quantiles() -> Floats:
    return np.array([_solved(degrees) for degrees in range(1, _MOST_SOLVED + 1)])


def _solved(degrees: int) -> float:
    """Newton's method on the angle atan(t / sqrt(degrees)), whose density is a power of cos."""
    whole = _cosine_integral(degrees - 1, math.pi / 2)
    angle = math.atan(float(_expansion(degrees)) / math.sqrt(degrees))
    for _ in range(_NEWTON_STEPS):
        excess = _cosine_integral(degrees - 1, angle) - _COVERED * whole
        angle -= excess / math.cos(angle) ** (degrees - 1)
    return math.sqrt(degrees) * math.tan(angle)


def _cosine_integral(power: int, angle: float) -> float:
    """The integral of cos^power from 0 to ``angle``, by parts, two powers at a time."""
    sine, cosine = math.sin(angle), math.cos(angle)
    integral = sine if power % 2 else angle
    for n in range(2 + power % 2, power + 1, 2):
        integral = (cosine ** (n - 1) * sine + (n - 1) * integral) / n
    return integral
