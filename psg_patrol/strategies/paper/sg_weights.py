"""The weights of the moves of ``sg``, as a hot loop."""

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import INFINITY, exp, log, nogil


def move_weights(
    coefficients: Floats,
    slots: Ints,
    next_hop: Ints,
    dwells: Ints,
    since: Ints,
    ends: Ints,
    here: int,
    alpha: float,
) -> Floats:
    """The odds of moving from ``here`` to each site. The largest is 1.

    Args:
        since: the slots since each site's last visit began.
        ends: the sites that a move may end at.
    """
    n = len(since)
    coefficients = checked(coefficients, np.float64, (n, coefficients.shape[1]))
    slots, next_hop = checked(slots, np.int64, (n, n)), checked(next_hop, np.int64, (n, n))
    dwells, since = checked(dwells, np.int64, (n,)), checked(since, np.int64, (n,))
    ends, weights, after = checked(ends, np.int64, (len(ends),)), np.zeros(n), np.empty(n)
    # The loop checks the sites that it comes to, which is quicker than checking them all.
    if not (
        0 <= here < n
        and _weigh(coefficients, slots, next_hop, dwells, since, ends, here, alpha, after, weights)
    ):
        raise ValueError(f"expected sites from 0 to {n - 1}")
    return weights


def _weigh(
    coefficients: Floats,
    slots: Ints,
    next_hop: Ints,
    dwells: Ints,
    since: Ints,
    ends: Ints,
    here: int,
    alpha: float,
    after: Floats,
    weights: Floats,
) -> bool:
    """Fill in ``weights``, unless an end or a hop is no site."""
    with nogil:
        n, top = since.shape[0], -INFINITY
        for k in range(ends.shape[0]):
            if not 0 <= ends[k] < n:
                return False
        for move in range(ends.shape[0]):
            target = ends[move]
            if target == here:
                continue
            trip = slots[here, target]
            for site in range(n):
                after[site] = max(since[site] - dwells[site] + trip, 0)  # a dwell may not be over
            passed = next_hop[here, target]
            while passed != target:
                if not 0 <= passed < n:
                    return False
                after[passed] = slots[passed, target] - dwells[passed]
                passed = next_hop[passed, target]
            after[target] = 0
            worst = 1e-300
            for site in range(n):
                gathered = 0.0
                for power in range(coefficients.shape[1] - 1, -1, -1):
                    gathered = gathered * after[site] + coefficients[site, power]
                worst = max(worst, gathered)
            weights[target] = -alpha * log(worst)
            top = max(top, weights[target])
        for k in range(ends.shape[0]):
            if ends[k] != here:
                weights[ends[k]] = exp(weights[ends[k]] - top)
        weights[here] = 1 if top == -INFINITY else 0
    return True
