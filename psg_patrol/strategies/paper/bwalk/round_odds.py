"""The probability of one Bwalk round, summed over all the trees that give its order."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats

_MOST_CHILDREN = 12
"""Trees in which a vertex has more children are left out. They carry next to no weight."""


def log_order_weight(log_weights: Floats) -> float:
    """Sum, over trees, a tree's weight times the chance that its walk meets 0, 1, 2, ... in order.

    A subtree covers a stretch of that order, so stretches are built from shorter ones.
    """
    from scipy.special import gammaln

    n = len(log_weights)
    children = np.arange(min(n, _MOST_CHILDREN + 1))
    # Entry [i, j, k]: trees over i..j whose root i has k children. Each order of them has 1 / k!.
    by_children = np.full((n, n, len(children)), -np.inf)
    by_children[np.arange(n), np.arange(n), 0] = 0
    whole = np.zeros((n, n))
    for span in range(1, n):
        first = np.arange(n - span)
        root, last_child = first[:, None], first[:, None] + np.arange(1, span + 1)
        branch = log_weights[root, last_child] + whole[last_child, root + span]
        ways = by_children[root, last_child - 1, :-1] + branch[..., None]
        by_children[first, first + span, 1:] = np.logaddexp.reduce(ways, axis=1)
        orders = by_children[first, first + span] - gammaln(children + 1)
        whole[first, first + span] = np.logaddexp.reduce(orders, axis=1)
    return float(whole[0, -1])
