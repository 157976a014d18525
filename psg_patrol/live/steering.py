"""The direct driver's logic: velocities that take a differential drive along the map's routes."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.game import Game
from psg_patrol.game.arrays import Floats
from psg_patrol.game.poses import Pose
from psg_patrol.game.routes import Routes
from psg_patrol.live.mission import Leg, Mission

STOP = (0.0, 0.0)
_MARGIN = 0.15
"""Metres that routes keep from walls beyond the radius, for the errors of following them."""

_LOOKAHEAD = 0.08, 0.4
_OFF_ROUTE, _CLOSE, _ALIGNED = 0.5, 0.08, 0.1
_TURN_ON_THE_SPOT = 0.5
_SPEED_PER_METRE_AHEAD = 4.0
_TURN_GAIN = 3.0


class Steering:
    """Pure pursuit that looks less far ahead, and so slows down, where there is little room."""

    def __init__(self, game: Game, mission: Mission, turn_rate: float) -> None:
        self._game, self._mission, self._turn_rate = game, mission, turn_rate
        layout = self._layout = game.layout
        self._routes = None
        if layout.floor:
            self._routes = Routes(layout.floor, layout.radius, layout.visit_radius, _MARGIN)
        self._leg: Leg | None = None
        self._corners: Floats = np.zeros((0, 2))

    def command(self, pose: Pose) -> tuple[float, float]:
        """The forward speed and the turn rate. Arrivals and failures go to the mission."""
        leg = self._mission.goal
        if leg is None:
            return STOP
        if leg is not self._leg:
            self._plan(leg, pose)
            return STOP
        here = np.array(pose[:2])
        if math.dist(here, self._corners[-1]) < _CLOSE:
            return self._face(pose, self._layout.sites[leg.site].yaw)
        room = self._layout.floor.room(here) - self._layout.radius if self._layout.floor else 1
        ahead = min(max(room + _LOOKAHEAD[0], _LOOKAHEAD[0]), _LOOKAHEAD[1])
        aim = self._aim(here, ahead)
        if aim is None:
            self._leg = None
            return STOP
        distance = math.dist(here, aim)
        error = math.remainder(math.atan2(*(aim - here)[::-1]) - pose.yaw, math.tau)
        speed = min(self._layout.speed, _SPEED_PER_METRE_AHEAD * distance)
        speed *= max(0.0, 1 - abs(error) / _TURN_ON_THE_SPOT)
        return speed, self._limited(
            _TURN_GAIN * error + speed * math.sin(error) / max(distance, ahead)
        )

    def _plan(self, leg: Leg, pose: Pose) -> None:
        ends = pose[:2], self._game.travel.places[leg.site]
        corners = self._routes.way(*ends) if self._routes else np.array(ends)
        if corners is None:
            self._mission.failed(f"the map has no way from ({pose.x:.1f}, {pose.y:.1f})")
        else:
            self._leg, self._corners = leg, corners

    def _aim(self, here: Floats, ahead: float) -> Floats | None:
        """Drop the corners that are passed, and return the point to make for; None if astray."""
        nearest = _nearest(here, *self._corners[:2])
        while len(self._corners) > 2:
            onward = _nearest(here, *self._corners[1:3])
            if math.dist(here, onward) > math.dist(here, nearest) + 1e-9:
                break
            self._corners, nearest = self._corners[1:], onward
        if math.dist(here, nearest) > _OFF_ROUTE:
            return None
        way = np.vstack([nearest, self._corners[1:]])
        reached = np.concatenate([[0], np.hypot(*np.diff(way, axis=0).T).cumsum()])
        return np.array([np.interp(ahead, reached, axis) for axis in way.T])

    def _face(self, pose: Pose, yaw: float | None) -> tuple[float, float]:
        error = 0.0 if yaw is None else math.remainder(yaw - pose.yaw, math.tau)
        if abs(error) > _ALIGNED:
            return 0.0, self._limited(_TURN_GAIN * error)
        self._mission.arrived()
        return STOP

    def _limited(self, turn: float) -> float:
        return min(max(turn, -self._turn_rate), self._turn_rate)


def _nearest(point: Floats, start: Floats, end: Floats) -> Floats:
    span = end - start
    share = float((point - start) @ span) / max(float(span @ span), 1e-18)
    return start + span * min(max(share, 0), 1)
