"""What the robot does at a waypoint's spot: it faces each heading, works there, and dwells."""

from __future__ import annotations

import math
from collections.abc import Sequence

from psg_patrol.game import Game, Site
from psg_patrol.live.driving.legs import Leg, carried_over
from psg_patrol.live.driving.site_work import SiteWork
from psg_patrol.live.driving.visit_monitor import VisitMonitor

_SAME_HEADING = 0.25

_LATEST_LEAD = 0.75
"""In visit radii. The robot comes at least this near before it makes for the next site."""


def may_drive_on(game: Game, monitor: VisitMonitor, leg: Leg, lead: float) -> bool:
    """Whether the robot is within ``lead`` seconds of a spot that has no heading to face."""
    layout, position = game.layout, monitor.position
    if position is None or any(layout.sites[k].yaw is not None for k in monitor.spots[leg.site]):
        return False
    metres = min(lead * layout.speed, _LATEST_LEAD * layout.visit_radius)
    return math.dist(position, game.travel.places[leg.site]) <= metres


def faces(stood_for: Site | None, site: Site) -> bool:
    """Whether a robot that has come to stand for one site of a spot suits another too."""
    if stood_for is None or site.yaw is None:
        return stood_for is not None
    if stood_for.yaw is None:
        return False
    return abs(math.remainder(site.yaw - stood_for.yaw, math.tau)) <= _SAME_HEADING


class Stop:
    """The dwell is that of the leg's site. It runs at the last heading, beside any task there.

    Args:
        others: the spot's other sites. Those that share the wait are served in this stop.

    Attributes:
        turns: the goals that are left, one for each other heading.
    """

    def __init__(self, game: Game, leg: Leg, others: Sequence[int], work: SiteWork) -> None:
        sites, dwells = game.layout.sites, game.layout.dwells
        sharing = [site for site in others if game.travel.shares_wait(leg.site, site)]
        self._waypoint, self._work = leg.id, work
        self._unserved = [sites[site] for site in (leg.site, *sharing)]
        self._dwell_left, self._braking_left = dwells[leg.site], 0.0
        self.takes_time = bool(self._dwell_left) or any(site.task for site in self._unserved)
        self.turns = _turns(game, leg, sharing)

    @property
    def is_working(self) -> bool:
        """Whether a task is running, or waits for the robot to come to rest."""
        return self._work.site is not None or self._braking_left > 0

    @property
    def is_over(self) -> bool:
        """Whether the robot may leave."""
        return not (self.is_working or self.turns) and self._dwell_left <= 1e-9

    def allow_for_braking(self, seconds: float) -> None:
        """Hold back any task, such as a picture, while the robot may still be moving."""
        if any(site.task for site in self._unserved):
            self._braking_left = seconds

    def tick(self, passed: float, stood_for: Site | None) -> None:
        """Let seconds pass while the robot stands, as it was sent to for that site."""
        if self._braking_left > 0:
            self._braking_left -= passed
            if self._braking_left > 0:
                return
        served = [site for site in self._unserved if faces(stood_for, site)]
        self._unserved = [site for site in self._unserved if site not in served]
        self._work.add(self._waypoint, served)
        self._work.tick(passed)
        if not self.turns:
            self._dwell_left -= passed

    def abandon(self, reason: str) -> None:
        """Give up the tasks that are not done."""
        self._work.abandon(reason, self._unserved)

    def reload(self, old: Game, new: Game) -> None:
        """Keep the turns to the sites that remain."""
        self.turns = [turn for leg in self.turns if (turn := carried_over(leg, old, new))]


def _turns(game: Game, leg: Leg, sharing: Sequence[int]) -> list[Leg]:
    sites, dwells = game.layout.sites, game.layout.dwells
    faced, turns = [sites[leg.site]], []
    for site in sharing:
        yaw = sites[site].yaw
        if yaw is not None and not any(faces(other, sites[site]) for other in faced):
            faced.append(sites[site])
            turns.append(Leg(leg.id, site, yaw, visited=True))
    own = sites[leg.site].yaw
    if turns and own is not None and dwells[turns[-1].site] < dwells[leg.site]:
        turns.append(Leg(leg.id, leg.site, own, visited=True))  # to wait facing its own way
    return turns
