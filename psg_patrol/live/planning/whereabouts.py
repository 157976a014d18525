"""What the planner knows of where the robot is, and has been."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from psg_patrol.floor.poses import Pose
from psg_patrol.game import Game

_VISITS_FOR_PACE = 60


class Whereabouts:
    """Follows the visits, and the pose until there is a visit.

    Attributes:
        last_visits: the time of each site's latest visit, the oldest first.
        recent: the times and sites of the latest visits.
        strayed: where the robot was sent since its last visit, without a visit there.
        is_placed: whether a visit or a pose has told where it is since the planner started.
    """

    def __init__(self, game: Game) -> None:
        self._game = game
        self.last_visits: dict[int, float] = {}
        self.recent: deque[tuple[float, int]] = deque(maxlen=_VISITS_FOR_PACE)
        self.strayed: set[int] = set()
        self.is_placed = False
        self._point: tuple[float, float] | None = None
        self._heading = 0.0
        self._seen_along: set[int] = set()  # visited with the last site, and not yet asked for

    @property
    def position(self) -> int | None:
        """The site that was visited last."""
        return self.recent[-1][1] if self.recent else None

    @property
    def arrived_at(self) -> float | None:
        """The time of that visit."""
        return self.recent[-1][0] if self.recent else None

    def visited(self, site: int, seconds: float) -> None:
        """Note a visit."""
        then, before = self.recent[-1] if self.recent else (None, site)
        if then == seconds and before in self._game.travel.spots[site]:
            self._seen_along = (self._seen_along | {before}) - {site}
        else:
            self._seen_along = set()
        self.last_visits.pop(site, None)
        self.last_visits[site] = seconds
        self.recent.append((seconds, site))
        self.is_placed, self._point, self.strayed = True, None, set()

    def located(self, x: float, y: float) -> None:
        """Note the pose of a robot that has made no visit since the planner started."""
        self.is_placed, self._point = True, (x, y)

    def forget_times(self) -> None:
        """Drop the earlier visits, because the clock went back."""
        self.last_visits.clear()
        self.recent.clear()
        self._seen_along.clear()

    def forget_moves(self) -> None:
        """Tell no pace by the visits so far, which did not follow one another."""
        while len(self.recent) > 1:
            self.recent.popleft()

    def take_served(self, site: int) -> bool:
        """Whether the stop at the last site has served this one too. That holds only once."""
        served = site in self._seen_along and self._game.travel.shares_wait(
            self.recent[-1][1], site
        )
        if served:
            self._seen_along.remove(site)
        return served

    def nearest(self, game: Game, sites: Sequence[int]) -> int:
        """The nearest of ``sites``: by the pose until there is a visit, and then by travel time."""
        if self._point:
            distances = np.hypot(*(game.travel.places[sites] - self._point).T)
            return sites[int(distances.argmin())]
        if self.position is None:
            return sites[0]
        if self.position in sites:
            return self.position
        return sites[int(game.travel.slots[self.position, sites].argmin())]

    def slots_astray(self, game: Game) -> int:
        """The most that a trip may take beyond the same trip from the last visit's site."""
        if self.position is None:
            return 0
        others = self.strayed | {self.nearest(game, range(game.size))}
        others.discard(self.position)
        return int(game.travel.slots[list(others), self.position].max(initial=0))

    def pose_for(self, index: int) -> Pose:
        """A waypoint's pose. It faces the site's yaw, or else the way that needs no turn."""
        site, travel, start = self._game.layout.sites[index], self._game.travel, self.position
        if site.yaw is not None:
            self._heading = site.yaw
        elif self._point:
            east, north = travel.places[index] - self._point
            self._heading = math.atan2(north, east)
        elif start is not None and start not in travel.spots[index]:  # a stay keeps its heading
            self._heading = travel.heading(start, index)
        return Pose(site.x, site.y, self._heading)
