"""The built-in robot's kinematic mode: a differential drive that does as it is told."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.floor_plan import WALL
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.standing import starting_place
from psg_patrol.game import Game

STEP = 0.05
"""Simulated seconds between two poses."""


class KinematicRobot:
    """Follows ``command``, backwards too. Walls and other robots stop it.

    Args:
        place: where it starts, if not at the first explored site.

    Attributes:
        command: the forward speed and the turn rate.
        bumps: in how many steps a wall was in the way.
        collisions: in how many another robot was.
    """

    def __init__(self, game: Game, place: Floats | None = None) -> None:
        self.reload(game)
        if place is None:
            place = starting_place(game.layout, game.travel.places)
        self.pose = Pose(*place.tolist())
        self.command = 0.0, 0.0
        self.steps = 0
        self.bumps = self.collisions = 0

    def reload(self, game: Game) -> None:
        """Take up a changed sites file. The robot stays where it is."""
        self._floor, self._radius = game.layout.floor, game.layout.radius

    def step(self, others: Sequence[KinematicRobot] = ()) -> None:
        """Move on by ``STEP``."""
        way, turn = (part * STEP for part in self.command)
        ahead = self.pose.then(Pose(way * math.cos(turn / 2), way * math.sin(turn / 2), turn))
        self.steps += 1
        if way and self._gap(ahead) < min(self._radius, self._gap(self.pose)):
            self.bumps += 1
            ahead = self.pose._replace(yaw=ahead.yaw)
        elif way and any(self._runs_into(other.pose, ahead) for other in others):
            self.collisions += 1
            ahead = self.pose._replace(yaw=ahead.yaw)
        self.pose = ahead

    def _runs_into(self, other: Pose, ahead: Pose) -> bool:
        apart = math.dist(self.pose[:2], other[:2])
        return math.dist(ahead[:2], other[:2]) < min(2 * self._radius, apart)

    def _gap(self, pose: Pose) -> float:
        """Metres from the robot's centre to the edge of the nearest wall cell, if that is close."""
        floor = self._floor
        if floor is None or floor.room(pose[:2]) > self._radius + floor.resolution:
            return math.inf
        centre, cells = floor.to_grid(pose[:2]), self._radius / floor.resolution + 2
        low, high = ((centre + side).clip(0, 1e9).astype(int) for side in (-cells, cells + 1))
        walls = np.argwhere(floor.cells[low[0] : high[0], low[1] : high[1]] == WALL) + low
        gaps = np.hypot(*(np.abs(walls - centre) - 0.5).clip(0).T)
        return float(gaps.min(initial=math.inf)) * floor.resolution
