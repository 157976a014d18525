"""Notices a robot that is told to move, and does not."""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple

from psg_patrol.floor.poses import Pose

_LEAST_SHARE = 0.1
"""Of the commanded motion. It is small, since a base may be far slower than the model."""

_METRES_PER_RADIAN = 0.25
_LONGEST_SILENCE = 1.0


class _Sample(NamedTuple):
    driven: float
    pose: Pose
    turned: float
    commanded: float


class StallWatch:
    """Compares the motion of the last ``timeout`` seconds of driving with what was commanded.

    Only the net motion counts, so a robot that rocks against an obstacle has stalled too. The time
    in which it is told to stand does not count, so a base may be slow to start after a wait.
    """

    def __init__(self, timeout: float) -> None:
        self._timeout, self._seen_at = timeout, -math.inf
        self._samples: deque[_Sample] = deque()

    def reset(self) -> None:
        """Start afresh."""
        self._samples.clear()

    def has_stalled(self, pose: Pose, now: float, command: tuple[float, float]) -> bool:
        """Take in a pose, and the speed and turn rate that were commanded since the last one."""
        samples, passed, self._seen_at = self._samples, now - self._seen_at, now
        if not (samples and 0 <= passed <= _LONGEST_SILENCE):
            self._samples = deque([_Sample(0.0, pose, 0.0, 0.0)])
            return False
        rate = abs(command[0]) + _METRES_PER_RADIAN * abs(command[1])
        if not rate:
            return False
        last = samples[-1]
        driven = last.driven + passed
        turned = last.turned + math.remainder(pose.yaw - last.pose.yaw, math.tau)
        samples.append(_Sample(driven, pose, turned, last.commanded + rate * passed))
        while samples[1].driven <= driven - self._timeout:
            samples.popleft()
        first = samples[0]
        if first.driven > driven - self._timeout:
            return False
        moved = math.dist(first.pose[:2], pose[:2])
        moved += _METRES_PER_RADIAN * abs(turned - first.turned)
        return moved < _LEAST_SHARE * (samples[-1].commanded - first.commanded)
