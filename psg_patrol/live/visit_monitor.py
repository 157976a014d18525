"""Turns a robot's positions into visits."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.game import Game

_LEAVING = 1.25
_NEARER_BY = 0.1
"""In visit radii. Both keep a jittering pose from making visits."""

_LONGEST_STRIDE = 4
"""In visit radii. A longer jump between two poses is a relocation, and passes no site."""


class VisitMonitor:
    """The robot is at the nearest site within the visit radius that no wall hides.

    Attributes:
        position: x and y, or None before the first pose.
        site: where the robot is, or None.
    """

    def __init__(self, game: Game) -> None:
        self._points = np.array([(site.x, site.y) for site in game.layout.sites])
        self._radius, self._floor = game.layout.visit_radius, game.layout.floor
        self.position: tuple[float, float] | None = None
        self.site: int | None = None

    def observe(self, x: float, y: float) -> list[int]:
        """Move the robot, and return the sites that it came to on the way."""
        start, stride = self.position or (x, y), math.dist(self.position or (x, y), (x, y))
        parts = int(2 * stride / self._radius) + 1 if stride < _LONGEST_STRIDE * self._radius else 1
        entered = []
        for left in range(parts - 1, -1, -1):
            self.position = x + (start[0] - x) * left / parts, y + (start[1] - y) * left / parts
            before, self.site = self.site, self._site_here()
            if self.site is not None and self.site != before:
                entered.append(self.site)
        return entered

    def distance(self, site: int) -> float:
        """Metres from the robot to a site; infinite before the first pose."""
        return math.dist(self.position, self._points[site]) if self.position else math.inf

    def covers(self, site: int) -> bool:
        """Whether the robot is near enough to visit the site, even if another is nearer."""
        if self.distance(site) > self._radius:
            return False
        return self._floor is None or self._floor.in_sight(self.position, self._points[site])

    def _site_here(self) -> int | None:
        distances = np.hypot(*(self._points - self.position).T)
        staying = self.site is not None and distances[self.site] <= _LEAVING * self._radius
        limit = distances[self.site] - _NEARER_BY * self._radius if staying else self._radius
        nearer = sorted(np.flatnonzero(distances <= limit).tolist(), key=distances.__getitem__)
        return next(filter(self.covers, nearer), self.site if staying else None)
