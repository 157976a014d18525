"""Quickest routes where straight legs join most sites, but some lines run through a third."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.jit import jit

_NO_LEG = 2**45
_SITE_BITS = 16


@jit
def routes_to(steps: Ints, distances: Floats, slots: Ints, next_hop: Ints) -> None:
    """Fill in ``slots`` and ``next_hop`` where ``steps`` has no leg.

    Rounding up keeps the triangle inequality, so a straight leg is a quickest route already. Only
    the other pairs are searched, nearest first, until none improves.
    """
    size = len(steps)
    # A step's low bits name the site that it leads to, so one minimum gives time and way.
    coded = (np.where(steps > 0, steps, _NO_LEG) << _SITE_BITS) + np.arange(size)
    for end in range(size):
        left = np.where(steps[end] > 0, steps[end], _NO_LEG) << _SITE_BITS
        starts, improved = np.flatnonzero(steps[end] == 0), True  # straight legs run both ways
        starts = starts[np.argsort(distances[end][starts])]
        while improved:
            improved = False
            for start in starts:
                row, best = coded[start], left[start]
                for via in range(size):
                    best = min(best, row[via] + left[via])
                if best < left[start]:
                    slots[start, end], next_hop[start, end] = divmod(best, 1 << _SITE_BITS)
                    left[start], improved = slots[start, end] << _SITE_BITS, True
