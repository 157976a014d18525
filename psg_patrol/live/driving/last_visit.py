"""The robot's latest visit, and whether the next waypoint finds it still there."""

from __future__ import annotations

from psg_patrol.game import Game, Site
from psg_patrol.live.driving.legs import Leg, renumbered
from psg_patrol.live.driving.stop import faces
from psg_patrol.live.driving.visit_monitor import VisitMonitor

_POSE_LASTS = 10.0
"""Seconds for which a robot that was sent nowhere is taken to be where it was last seen."""


class LastVisit:
    """Tells a stay, which needs no goal, from a drive.

    Attributes:
        site: the site or dock that was visited last.
        seconds_since: from that visit, or from the end of its dwell and tasks once they are over.
        stood_for: the site whose goal the robot has reached, until it is sent on or paused.
        may_have_moved: whether the robot may have been driven by hand since its latest pose.
    """

    def __init__(self, game: Game, monitor: VisitMonitor) -> None:
        self._game, self._monitor = game, monitor
        self.site: int | None = None
        self.seconds_since = 0.0
        self.stood_for: Site | None = None
        self.may_have_moved = False

    def was_at(self, site: int) -> bool:
        """Whether it was to that site's spot."""
        return self.site in self._monitor.spots[site]

    def allows(self, leg: Leg) -> bool:
        """A second visit to a spot comes a slot after the first one's dwell, as in the model."""
        return not self.was_at(leg.site) or self.seconds_since >= self._game.layout.slot - 1e-9

    def is_stay(self, leg: Leg, now: float) -> bool:
        """Whether the robot is known to be still at the spot of both its last visit and ``leg``.

        A site with a wait of its own is no stay if the robot has to turn for it. Nor is one at a
        spot with a task, unless the robot has come to stand there, and faces the site's heading.
        """
        if self.may_have_moved or now - self._monitor.seen_at > _POSE_LASTS:
            return False
        if self.site is None or not self.was_at(leg.site) or leg.visited:
            return False
        sites = self._game.layout.sites
        site, has_tasks = sites[leg.site], any(sites[k].task for k in self._monitor.spots[leg.site])
        if has_tasks and not faces(self.stood_for, site):
            return False
        must_turn = site.yaw is not None and not self._game.travel.shares_wait(self.site, leg.site)
        return self._monitor.covers(leg.site) and not must_turn

    def reload(self, game: Game) -> None:
        """Take up a changed sites file."""
        self.site, self._game = renumbered(self.site, self._game, game), game
