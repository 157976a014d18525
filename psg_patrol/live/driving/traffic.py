"""The right of way among the direct drivers of a team, which tell each other their ways."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.routes import distances_to_way, point_along
from psg_patrol.game import Layout
from psg_patrol.live.driving.detours import OBSTACLE_LASTS
from psg_patrol.live.driving.surroundings import BERTH, Surroundings

_HORIZON = 2.5
"""The metres of its way that a robot lays claim to."""

_TOUCHING, _IN_THE_WAY, _ASIDE = 0.05, BERTH / 2, BERTH + 0.15
"""Metres between two robots."""

_SPANS = 4.0, 12.0, 40.0
_STEP_AHEAD, _BRAKING_SECONDS = 0.25, 0.5
_SEARCH_PERIOD, _PATIENCE, _WAY_LASTS = 1.0, 2.0, 2.0
_MOST_YIELDS = 2
_HIGHEST_RANK, _FARTHEST, _MOST_CORNERS = 2**32 - 1, 1e9, 200


class _Other(NamedTuple):
    way: Floats
    rank: int
    heard_at: float


class Traffic:
    """A robot steps aside for one of higher rank, and drives round one that stands.

    One with no room to step aside, as in a dead end, takes the highest rank. So does one that has
    given way twice on one leg.

    Attributes:
        aside: while the robot gives way, the corners of its way to where it waits.
    """

    def __init__(self, layout: Layout, name: str) -> None:
        self.layout, self._name, self.rank = layout, name, 0
        self.aside: Floats | None = None
        self._others: dict[str, _Other] = {}
        self._awaited: dict[str, Floats] = {}  # the point that each is to pass first
        self._yields = 0
        self._searched_at = self._moved_at = -math.inf

    def hear(self, name: str, way: Floats, rank: int, now: float) -> None:
        """Take in another robot's way, which begins where it is."""
        if len(way) and (np.abs(way) < _FARTHEST).all():
            self._others[name] = _Other(way[:_MOST_CORNERS], rank, now)

    def begin_leg(self, now: float) -> None:
        """Note that the robot has another goal, or none."""
        self.aside, self._yields, self._moved_at = None, 0, now

    def give_way(self, here: Floats, now: float) -> None:
        """Set ``aside``, or clear it."""
        if all(math.dist(here, body) > 3 * _HORIZON for body in self._bodies(now)):
            self.rank = 0
        seniors, gap = self._seniors(now), self._gap(BERTH)
        if self.aside is not None and not self._must_stay_aside(seniors, here):
            self.aside = None
        is_held_up = self.aside is not None and abs(now - self._moved_at) > _PATIENCE
        place = here if self.aside is None or is_held_up else self.aside[-1]
        coming = [way for way in seniors.values() if _leads_to(_first(way, _HORIZON), place, gap)]
        if coming and self._may_search(now):
            self._step_aside(seniors, here, now)

    def way_round(self, way: Floats, must_reach: bool, now: float) -> Floats | None:
        """``way``, or another that passes a robot which stays on it; None if the robot must wait.

        Unless it ``must_reach`` the end, it may stop beside a robot that stands there.
        """
        step = point_along(way, _STEP_AHEAD)
        for claimed in (_first(each, _HORIZON) for each in self._seniors(now).values()):
            if _apart(claimed, step) < self._gap(BERTH) <= _apart(claimed, way[0]):
                self._moved_at = now
                return None
        bodies = self._bodies(now, standing=abs(now - self._moved_at) < _PATIENCE)
        if not any(_leads_to(_first(way, _HORIZON), b, self._gap(_IN_THE_WAY)) for b in bodies):
            return way
        if not self._may_search(now):
            return None
        for span in _SPANS:
            near, rest = _split(way, 0.7 * span)
            found = self._around(way[0], span, now).way_to(near[-1])
            if found is None or (must_reach and not len(rest) and (found[-1] != way[-1]).any()):
                continue
            self._moved_at = now
            return np.vstack([found, rest])
        return None

    def safe_speed(self, pose: Pose, speed: float, now: float) -> float:
        """``speed``, or as much of it as lets the robot stop short of the others."""
        free = self._free_ahead(pose, now)
        safe = min(speed, free / _BRAKING_SECONDS) if free > _TOUCHING else 0.0
        if safe or not speed:
            self._moved_at = now
        return safe

    def has_robot_behind(self, pose: Pose, now: float) -> bool:
        """Whether backing, which is slow, would bring the robot too near to another."""
        return self._free_ahead(pose._replace(yaw=pose.yaw + math.pi), now) < _IN_THE_WAY

    def _free_ahead(self, pose: Pose, now: float) -> float:
        """The metres that the robot can drive straight on before it all but touches another."""
        cos, sin, gap = math.cos(pose.yaw), math.sin(pose.yaw), self._gap(_TOUCHING)
        free = math.inf
        for east, north in (body - pose[:2] for body in self._bodies(now)):
            ahead, beside = east * cos + north * sin, north * cos - east * sin
            if ahead > 0 and abs(beside) < gap:
                free = min(free, ahead - math.sqrt(gap**2 - beside**2))
        return free

    def _step_aside(self, seniors: dict[str, Floats], here: Floats, now: float) -> None:
        if self.aside is None:
            self._yields += 1
        self.aside, self._moved_at = None, now
        for span in _SPANS if self._yields <= _MOST_YIELDS else ():
            around = self._around(here, span, now)
            self.aside = around.way_aside(list(seniors.values()), self._gap(_ASIDE))
            if self.aside is not None:
                self._awaited = {
                    name: _nearest_point(way, self.aside[-1])
                    for name, way in seniors.items()
                    if _apart(way, here) < self._gap(BERTH)
                }
                return
        highest = max(other.rank for other in self._others.values())
        self.rank, self._yields = min(highest + 1, _HIGHEST_RANK), 0

    def _must_stay_aside(self, seniors: dict[str, Floats], here: Floats) -> bool:
        return any(
            _apart(seniors[name], point) < BERTH or _leads_to(seniors[name], here, self._gap(BERTH))
            for name, point in self._awaited.items()
            if name in seniors
        )

    def _seniors(self, now: float) -> dict[str, Floats]:
        """The ways of those that are under way, and have the right of it."""
        return {
            name: other.way
            for name, other in self._others.items()
            if _is_under_way(other, now) and (-other.rank, name) < (-self.rank, self._name)
        }

    def _bodies(self, now: float, standing: bool = False) -> list[Floats]:
        """Where the others are. One that has fallen silent is taken to stay for a while."""
        return [
            other.way[0]
            for other in self._others.values()
            if abs(now - other.heard_at) < OBSTACLE_LASTS
            and not (standing and _is_under_way(other, now))
        ]

    def _around(self, here: Floats, span: float, now: float) -> Surroundings:
        return Surroundings(self.layout, here, span, self._bodies(now))

    def _may_search(self, now: float) -> bool:
        if abs(now - self._searched_at) < _SEARCH_PERIOD:
            return False
        self._searched_at = now
        return True

    def _gap(self, between: float) -> float:
        return 2 * self.layout.radius + between


def _is_under_way(other: _Other, now: float) -> bool:
    return len(other.way) > 1 and abs(now - other.heard_at) < _WAY_LASTS


def _apart(way: Floats, point: Floats) -> float:
    return float(distances_to_way(way, point[None])[0])


def _leads_to(way: Floats, point: Floats, gap: float) -> bool:
    """Whether a way comes within ``gap`` of a point, and nearer than it begins."""
    return _apart(way, point) < min(gap, math.dist(way[0], point) - 0.01)


def _split(way: Floats, metres: float) -> tuple[Floats, Floats]:
    """The first ``metres`` of a way, and the corners beyond them."""
    count = 1 + int((np.hypot(*np.diff(way, axis=0).T).cumsum() <= metres).sum())
    if count == len(way):
        return way, way[:0]
    return np.vstack([way[:count], point_along(way, metres)]), way[count:]


def _first(way: Floats, metres: float) -> Floats:
    return _split(way, metres)[0]


def _nearest_point(way: Floats, point: Floats) -> Floats:
    starts, spans = way[:-1], np.diff(way, axis=0)
    along = ((point - starts) * spans).sum(axis=1) / (spans**2).sum(axis=1).clip(1e-18)
    feet = starts + along.clip(0, 1)[:, None] * spans
    nearest: Floats = feet[np.hypot(*(feet - point).T).argmin()]
    return nearest
