"""Quickest routes where straight legs join most sites, but some lines run through a third."""

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import nogil

_NO_LEG = 2**45
_SITE_BITS = 16


def routes_to(steps: Ints, distances: Floats, slots: Ints, next_hop: Ints) -> None:
    """Fill in ``slots`` and ``next_hop`` where ``steps`` has no leg.

    Rounding up keeps the triangle inequality, and a way round only adds dwells, so a straight leg
    is a quickest route already. Only the other pairs are searched, nearest first, until none
    improves.
    """
    sites = np.arange(len(steps))
    steps = checked(steps, np.int64, (len(sites), len(sites)))
    # A step's low bits name the site that it leads to, so one minimum gives time and way.
    coded = (np.where(steps > 0, steps, _NO_LEG) << _SITE_BITS) + sites
    # The steps there and back differ as the dwells do, and so as the stays. Rows are quick to read.
    stays = steps.diagonal() << _SITE_BITS
    for end in range(len(sites)):
        starts = np.flatnonzero(steps[end] == 0)  # straight legs run both ways
        starts = starts[np.argsort(distances[end, starts], kind="stable")]
        left = coded[end] - sites + (stays - stays[end])
        ways = slots[starts, end] << _SITE_BITS | next_hop[starts, end]
        _improve(coded, starts, left, ways)
        slots[starts, end], next_hop[starts, end] = np.divmod(ways, 1 << _SITE_BITS)


def _improve(coded: Ints, starts: Ints, left: Ints, ways: Ints) -> None:
    """``left`` is the coded time from each site to the end, and ``ways`` has each start's best."""
    with nogil:
        improved = True
        while improved:
            improved = False
            for k in range(starts.shape[0]):
                start = starts[k]
                best = left[start]
                for via in range(left.shape[0]):
                    best = min(best, coded[start, via] + left[via])
                if best < left[start]:
                    ways[k], left[start], improved = best, best >> _SITE_BITS << _SITE_BITS, True
