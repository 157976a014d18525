"""Spots: groups of sites that lie too close together for a robot's pose to tell them apart."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Flags
from psg_patrol.floor.sites import Layout

SPOT_WIDTH = 0.5
"""In visit radii."""


def find_spots(layout: Layout, close: Flags) -> list[tuple[int, ...]]:
    """For each site, the sites of its spot, itself included.

    Every two sites of a spot are close, so a long row of close sites makes many spots.

    Args:
        close: which sites a short way joins.
    """
    points = [(site.x, site.y) for site in layout.sites]
    width = SPOT_WIDTH * layout.visit_radius
    spots: dict[int, tuple[int, ...]] = {}
    for first in range(len(points)):
        if first in spots:
            continue
        spot = [first]
        for site in np.flatnonzero(close[first]).tolist():
            if site == first or site in spots or not close[site, spot].all():
                continue
            # A short way joins the places where the robot stands, which a wall can move.
            if not layout.floor or all(math.dist(points[site], points[k]) <= width for k in spot):
                spot.append(site)
        spots.update(dict.fromkeys(spot, tuple(spot)))
    return [spots[site] for site in range(len(points))]
