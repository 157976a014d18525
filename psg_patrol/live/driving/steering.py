"""The direct driver's logic: velocities that take a differential drive along the map's routes."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.routes import point_along
from psg_patrol.game import Game, Layout
from psg_patrol.live.driving.detours import Detours
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.stall import StallWatch
from psg_patrol.live.driving.traffic import Traffic
from psg_patrol.live.driving.velocity import STOP, Command

LEAD = 0.5
"""Seconds short of a site at which the robot makes for the next."""

_LOOKAHEAD = 0.08, 0.4
_OFF_ROUTE, _CLOSE, _ALIGNED = 0.5, 0.08, 0.1
_TURN_ON_THE_SPOT = 0.5
_SPEED_PER_METRE_AHEAD = 4.0
_TURN_GAIN = 3.0
_BACKING_SPEED, _BACKING_SECONDS = 0.2, 2.0
_LEAST_BACKING = 0.02
_WARNING_LASTS = 10.0
_MOST_STALLS = 4
"""On one leg. After that, the site is given up."""


class Steering:
    """Pure pursuit that looks less far ahead, and so slows down, where there is little room.

    A robot that makes no progress for ``stall_timeout`` seconds backs off, and seeks another way.

    Args:
        traffic: the other robots, in a team.

    Attributes:
        problem: where the robot got stuck, until it has got away and reached a site.
    """

    def __init__(
        self,
        game: Game,
        mission: Mission,
        turn_rate: float,
        stall_timeout: float = 3.0,
        traffic: Traffic | None = None,
    ) -> None:
        self._game, self._mission, self._turn_rate = game, mission, turn_rate
        self._layout, self._traffic = game.layout, traffic
        self._detours, self._stall = Detours(game.layout), StallWatch(stall_timeout)
        self._leg: Leg | None = None
        self._corners: Floats | None = None
        self._command = STOP
        self._stalls = 0
        self._stalled_at = -math.inf
        self._stuck_at: Pose | None = None  # while the robot backs off from an obstacle ahead
        self.problem = ""

    def reload(self, game: Game) -> None:
        """Take up a changed sites file, and seek the way anew."""
        self._game, self._layout, self._corners = game, game.layout, None
        self._detours.reload(game.layout)
        if self._traffic:
            self._traffic.layout, self._traffic.aside = game.layout, None

    def way_from(self, pose: Pose) -> Floats:
        """The robot's position, and the corners that it has yet to drive to."""
        corners = self._corners if self._mission.goal is self._leg else None
        if self._traffic and self._traffic.aside is not None and self._mission.goal:
            corners = self._traffic.aside
        if corners is None or math.dist(pose[:2], corners[-1]) < _CLOSE:
            return np.array([pose[:2]])
        return np.vstack([pose[:2], corners[1:]])

    def command(self, pose: Pose, now: float) -> Command:
        """The forward speed and the turn rate. Arrivals and failures go to the mission."""
        leg = self._mission.goal
        if self._leg and self._leg.visited and abs(now - self._stalled_at) > _WARNING_LASTS:
            self.problem = ""
        if leg is not self._leg:
            self._leg, self._corners, self._stalls = leg, None, 0
            self._stall.reset()
            if self._traffic:
                self._traffic.begin_leg(now)
        if leg is None:
            self._command = STOP
        elif 0 <= now - self._stalled_at < _BACKING_SECONDS:
            self._command = self._back_off(pose, now)
        elif self._stuck_at:
            self._judge_backing(self._stuck_at, pose, now)
            self._command, self._stuck_at = STOP, None
        elif self._stall.has_stalled(pose, now, self._command):
            self._note_stall(pose, now)
            self._command = STOP
        else:
            self._command = self._drive(leg, pose, now)
        return self._command

    def _note_stall(self, pose: Pose, now: float) -> None:
        self.problem = f"the robot got stuck at ({pose.x:.1f}, {pose.y:.1f})"
        if self._command[0]:  # a robot that cannot turn does not show where the obstacle is
            self._stuck_at = pose
        self._corners, self._stalled_at, self._stalls = None, now, self._stalls + 1
        self._stall.reset()

    def _back_off(self, pose: Pose, now: float) -> Command:
        if not can_back(self._layout, self._traffic, pose, now):
            return STOP
        return -min(_BACKING_SPEED, self._layout.speed), 0.0

    def _judge_backing(self, stuck_at: Pose, pose: Pose, now: float) -> None:
        """A robot that cannot go back either has met no obstacle: its motors may be off."""
        has_backed = math.dist(stuck_at[:2], pose[:2]) > _LEAST_BACKING
        if has_backed or not can_back(self._layout, self._traffic, pose, now):
            self._detours.block(stuck_at, now)
        else:
            self.problem += ", and cannot back off"
            self._mission.failed(self.problem)

    def _drive(self, leg: Leg, pose: Pose, now: float) -> Command:
        here, traffic = np.array(pose[:2]), self._traffic
        if traffic:
            aside = traffic.aside
            traffic.give_way(here, now)
            if traffic.aside is not aside:  # a robot that turns there and back has not stalled
                self._stall.reset()
            if traffic.aside is not None:
                self._corners = None
                traffic.aside, nearest = _rest_of(traffic.aside, here)
                if math.dist(here, traffic.aside[-1]) < _CLOSE:
                    return STOP
                return self._follow(np.vstack([nearest, traffic.aside[1:]]), pose, now)
        if self._corners is None:
            if self._command != STOP and not self._detours.is_quick:
                return STOP
            self._corners = self._plan(leg, pose, now)
            if self._corners is None:
                return STOP
        if math.dist(here, self._corners[-1]) < _CLOSE:
            return self._face(pose, self._layout.sites[leg.site].yaw)
        self._corners, nearest = _rest_of(self._corners, here)
        if math.dist(here, nearest) > _OFF_ROUTE:
            self._corners = None
            return STOP
        way = np.vstack([nearest, self._corners[1:]])
        if traffic:
            own = np.vstack([here, self._corners[1:]])
            free = traffic.way_round(own, leg.site in self._game.docks, now)
            if free is None:
                return STOP
            if free is not own:
                way = self._corners = free
                self._stall.reset()
        return self._follow(way, pose, now)

    def _follow(self, way: Floats, pose: Pose, now: float) -> Command:
        here, floor = np.array(pose[:2]), self._detours.floor
        room = floor.room(here) - self._layout.radius if floor else 1
        ahead = min(max(room + _LOOKAHEAD[0], _LOOKAHEAD[0]), _LOOKAHEAD[1])
        aim = point_along(way, ahead)
        distance = math.dist(here, aim)
        error = math.remainder(math.atan2(*(aim - here)[::-1]) - pose.yaw, math.tau)
        speed = min(self._layout.speed, _SPEED_PER_METRE_AHEAD * distance)
        speed *= max(0.0, 1 - abs(error) / _TURN_ON_THE_SPOT)
        if self._traffic:
            speed = self._traffic.safe_speed(pose, speed, now)
        return speed, self._limited(
            _TURN_GAIN * error + speed * math.sin(error) / max(distance, ahead)
        )

    def _plan(self, leg: Leg, pose: Pose, now: float) -> Floats | None:
        """The way to the site, which is given up if there is none."""
        if self._stalls >= (_MOST_STALLS if self._layout.floor else 1):
            self._mission.failed(self.problem)
            return None
        corners = self._detours.way(pose[:2], self._game.travel.places[leg.site], now)
        if corners is None:
            way = "way round what the robot ran into," if self._detours.has_obstacles else "way"
            self._mission.failed(f"the map has no {way} from ({pose.x:.1f}, {pose.y:.1f})")
        return corners

    def _face(self, pose: Pose, yaw: float | None) -> Command:
        error = 0.0 if yaw is None else math.remainder(yaw - pose.yaw, math.tau)
        if abs(error) > _ALIGNED:
            return 0.0, self._limited(_TURN_GAIN * error)
        self._mission.arrived()
        return STOP

    def _limited(self, turn: float) -> float:
        return min(max(turn, -self._turn_rate), self._turn_rate)


def can_back(layout: Layout, traffic: Traffic | None, pose: Pose, now: float) -> bool:
    """Whether backing keeps the robot clear of the walls and of its team."""
    if traffic and traffic.has_robot_behind(pose, now):
        return False
    floor, behind = layout.floor, pose.then(Pose(-_LOOKAHEAD[0], 0))
    if floor is None:
        return True
    return floor.room(behind[:2]) >= min(layout.radius, floor.room(pose[:2]))


def _rest_of(corners: Floats, here: Floats) -> tuple[Floats, Floats]:
    """A way without the corners that are passed, and its nearest point."""
    nearest = _nearest(here, *corners[:2])
    while len(corners) > 2:
        onward = _nearest(here, *corners[1:3])
        if math.dist(here, onward) > math.dist(here, nearest) + 1e-9:
            break
        corners, nearest = corners[1:], onward
    return corners, nearest


def _nearest(point: Floats, start: Floats, end: Floats) -> Floats:
    span = end - start
    share = float((point - start) @ span) / max(float(span @ span), 1e-18)
    return start + span * min(max(share, 0), 1)
