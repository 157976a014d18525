"""Positions and headings on the plane."""

from __future__ import annotations

import math
from typing import NamedTuple


class Pose(NamedTuple):
    """Metres, and radians from the x axis."""

    x: float
    y: float
    yaw: float = 0.0

    def then(self, other: Pose) -> Pose:
        """Where ``other`` lies if it is measured from this pose."""
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        x, y = self.x + cos * other.x - sin * other.y, self.y + sin * other.x + cos * other.y
        return Pose(x, y, math.remainder(self.yaw + other.yaw, math.tau))


def yaw_of(w: float, x: float, y: float, z: float) -> float:
    """The heading of a quaternion, which need not have length 1."""
    return math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z)
