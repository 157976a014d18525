"""Turns a robot's positions into visits."""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.game import Game
from psg_patrol.live.driving.legs import renumbered

_LEAVING = 1.25
_NEARER_BY = 0.1
"""In visit radii. Both keep a jittering pose from making visits."""

_LONGEST_STRIDE = 4
"""In visit radii. A longer jump between two poses is a relocation, and passes no site."""

_LONGEST_SILENCE = 1.0
"""Seconds. Between two poses that are further apart, the robot may have gone any way."""


class VisitMonitor:
    """The robot is at the nearest spot whose sites are all within the visit radius, and in sight.

    Attributes:
        position: x and y, or None while they are unknown.
        seen_at: the time of that position.
        spot: the sites where the robot is.
        spots: the sites of each site's spot. A dock is in none, since no pose makes a visit to it.
    """

    def __init__(self, game: Game) -> None:
        self._take(game)
        self.position: tuple[float, float] | None = None
        self.seen_at = -math.inf
        self.spot: tuple[int, ...] = ()

    def reload(self, game: Game) -> None:
        """Take up a changed sites file. The spot where the robot is gets no second visit."""
        kept = {renumbered(site, self._game, game) for site in self.spot}
        self._take(game)
        self.spot = next((spot for spot in self.spots if kept.intersection(spot)), ())

    def observe(self, x: float, y: float, now: float) -> list[tuple[int, ...]]:
        """Move the robot, and return the spots that it came to on the way."""
        unbroken = self.position and 0 <= now - self.seen_at <= _LONGEST_SILENCE
        start = self.position if self.position and unbroken else (x, y)
        stride, self.seen_at = math.dist(start, (x, y)), now
        parts = int(2 * stride / self._radius) + 1 if stride < _LONGEST_STRIDE * self._radius else 1
        entered = []
        for left in range(parts - 1, -1, -1):
            self.position = x + (start[0] - x) * left / parts, y + (start[1] - y) * left / parts
            before, self.spot = self.spot, self._spot_here()
            if self.spot and self.spot != before:
                entered.append(self.spot)
        return entered

    def forget(self) -> None:
        """Let the position be unknown."""
        self.position, self.spot = None, ()

    def distance(self, site: int) -> float:
        """Metres from the robot to a site; infinite while its position is unknown."""
        return math.dist(self.position, self._points[site]) if self.position else math.inf

    def covers(self, site: int) -> bool:
        """Whether the robot is near enough to visit the site, even if another is nearer."""
        if self.distance(site) > self._radius:
            return False
        return self._floor is None or self._floor.in_sight(self.position, self._points[site])

    def _take(self, game: Game) -> None:
        self._game, self._radius, self._floor = game, game.layout.visit_radius, game.layout.floor
        self._points = np.array([(site.x, site.y) for site in game.layout.sites])
        self._count = game.layout.site_count
        self.spots = game.travel.spots[: self._count] + [()] * len(game.docks)

    def _spot_here(self) -> tuple[int, ...]:
        distances = np.hypot(*(self._points[: self._count] - self.position).T)
        away = distances[list(self.spot)].min(initial=math.inf)
        staying = away <= _LEAVING * self._radius
        limit = away - _NEARER_BY * self._radius if staying else self._radius
        for site in sorted(np.flatnonzero(distances <= limit).tolist(), key=distances.__getitem__):
            if all(map(self.covers, self.spots[site])):
                return self.spots[site]
        return self.spot if staying else ()
