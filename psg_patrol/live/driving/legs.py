"""A waypoint as a driver keeps it, and how long the robot may take over it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from psg_patrol.game import Game

ALARM_STRATEGY = "alarm"
"""How ``Waypoint.strategy`` begins on the way to an alarm."""

_SPARE_SECONDS, _SLOWEST = 60, 5

_DOCKING_SECONDS = 180
"""For the approach itself. Nav2 may try that four times within one goal."""


@dataclass(eq=False)
class Leg:
    """One waypoint. ``yaw`` is the heading to end with, if the robot stops there."""

    id: int
    site: int
    yaw: float = 0.0
    visited: bool = False
    seconds_left: float = math.inf
    is_alarm: bool = False


def time_for(game: Game, site: int, start: int | None, leg_timeout: float | None) -> float:
    """Seconds after which a drive is given up. Without a ``start`` it may be the longest."""
    trips = game.travel.seconds[:, site]
    expected = trips.max() if start is None else trips[start]
    seconds = leg_timeout or _SPARE_SECONDS + _SLOWEST * float(expected)
    return seconds + _DOCKING_SECONDS if game.layout.sites[site].dock else seconds


def renumbered(site: int | None, old: Game, new: Game) -> int | None:
    """The number that a site has in a reloaded game, if it is still there and of the same kind."""
    if site is None or old.names[site] not in new.names:
        return None
    number = new.index(old.names[site])
    return number if (site in old.docks) == (number in new.docks) else None


def carried_over(leg: Leg | None, old: Game, new: Game) -> Leg | None:
    """A leg in a reloaded game. It is the same object, unless the robot must be sent anew."""
    site = renumbered(leg.site, old, new) if leg else None
    if leg is None or site is None:
        return None
    before, after = old.layout.sites[leg.site], new.layout.sites[site]
    has_moved = tuple(old.travel.places[leg.site]) != tuple(new.travel.places[site])
    if has_moved or (before.yaw, before.dock) != (after.yaw, after.dock):
        yaw = leg.yaw if after.yaw is None else after.yaw
        return replace(leg, site=site, yaw=yaw)
    leg.site = site
    return leg
