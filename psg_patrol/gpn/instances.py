"""Random instances to train on: open ground, and floor plans with walls and uneven ways."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats


def _distances(points: Floats) -> Floats:
    distances: Floats = np.linalg.norm(points[:, :, None] - points[:, None], axis=3)
    return distances


def open_ground(rng: np.random.Generator, count: int, size: int) -> Floats:
    """Straight-line distances [count, size, size] between sites uniform in the unit square."""
    return _distances(rng.random((count, size, 2)))


def floor_plans(rng: np.random.Generator, count: int, size: int) -> Floats:
    """Shortest travel times in oblong halls with up to five walls; a third are asymmetric."""
    points = rng.random((count, size, 2))
    costs = _distances(points * np.stack([np.ones(count), rng.uniform(0.3, 1, count)], 1)[:, None])
    walled = np.zeros(costs.shape, dtype=bool)
    for wall in range(rng.integers(6)):
        across = points[..., wall % 2] - rng.uniform(0.15, 0.85, (count, 1))
        along = points[..., 1 - wall % 2] - rng.random((count, 1))
        a, b = across[:, :, None], across[:, None]
        # Where the line between two sites meets the wall's line, times (a - b).
        meeting = a * along[:, None] - b * along[:, :, None]
        walled |= (a * b < 0) & (np.abs(meeting) < 0.4 * np.abs(a - b))
    uneven = (rng.random((count, 1, 1)) < 1 / 3) * rng.random(costs.shape)
    costs = costs * (1 + 0.5 * uneven) + 2 * walled
    for via in range(size):
        costs = np.minimum(costs, costs[:, :, via, None] + costs[:, None, via])
    return np.asarray(costs)
