"""The built-in robot's kinematic mode: a differential drive that does as it is told."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.floor.floor_plan import WALL
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.standing import starting_place
from psg_patrol.game import Game

STEP = 0.05
"""Simulated seconds between two poses."""


class KinematicRobot:
    """Starts at the first explored site, and follows ``command``, backwards too. Walls stop it.

    Attributes:
        command: the forward speed and the turn rate.
        bumps: in how many steps a wall was in the way.
    """

    def __init__(self, game: Game) -> None:
        self.reload(game)
        self.pose = Pose(*starting_place(game.layout, game.travel.places).tolist())
        self.command = 0.0, 0.0
        self.steps = 0
        self.bumps = 0

    def reload(self, game: Game) -> None:
        """Take up a changed sites file. The robot stays where it is."""
        self._floor, self._radius = game.layout.floor, game.layout.radius

    def step(self) -> None:
        """Move on by ``STEP``."""
        way, turn = (part * STEP for part in self.command)
        ahead = self.pose.then(Pose(way * math.cos(turn / 2), way * math.sin(turn / 2), turn))
        self.steps += 1
        if way and self._gap(ahead) < min(self._radius, self._gap(self.pose)):
            self.bumps += 1
            ahead = self.pose._replace(yaw=ahead.yaw)
        self.pose = ahead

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
