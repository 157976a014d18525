"""Where the sites' frame lies in the robot's. They differ only for GPS sites without a datum."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

from psg_patrol.floor.poses import Pose

LANDMARKS = ((0.0, 0.0), (100.0, 0.0), (0.0, 100.0))
"""Points in the sites' frame, to ask the robot about."""

_MOST_DISTORTION = 0.02
"""UTM stretches lengths by at most 0.1% within a zone."""


@dataclass(frozen=True)
class Placement:
    """The sites' point x + iy is at ``shift + turn * (x + iy)`` in the robot's ``frame``."""

    frame: str
    shift: complex = 0j
    turn: complex = 1 + 0j

    def to_robot(self, pose: Pose) -> Pose:
        """A pose among the sites, in the robot's frame."""
        point = self.shift + self.turn * complex(pose.x, pose.y)
        return Pose(point.real, point.imag, pose.yaw + cmath.phase(self.turn))

    def to_sites(self, pose: Pose) -> Pose:
        """The reverse of :meth:`to_robot`."""
        point = (complex(pose.x, pose.y) - self.shift) / self.turn
        return Pose(point.real, point.imag, pose.yaw - cmath.phase(self.turn))


def fitted(frame: str, answers: Sequence[tuple[float, float]]) -> Placement | None:
    """The placement that puts the landmarks at ``answers``, or None if those make no sense.

    Until it has its datum, robot_localization answers every question with (0, 0).
    """
    if not all(math.isfinite(x + y) for x, y in answers):
        return None
    origin, east, north = (complex(*answer) for answer in answers)
    turn = (east - origin) / complex(*LANDMARKS[1])
    same_turn = (north - origin) / complex(*LANDMARKS[2])
    if max(abs(abs(turn) - 1), abs(same_turn - turn)) > _MOST_DISTORTION:
        return None
    return Placement(frame, origin, (turn + same_turn) / 2)
