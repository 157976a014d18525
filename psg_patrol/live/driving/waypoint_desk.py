"""Turns waypoints into legs. One for a new site may overtake the reload that brings the site."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.live.driving.legs import ALARM_STRATEGY, Leg
from psg_patrol.live.driving.mission import Mission

_RELOAD_PATIENCE = 3.0
"""Real seconds."""


class Order(NamedTuple):
    """What a driver needs of a waypoint. Without a ``site``, the robot is to stop."""

    id: int
    site: str
    yaw: float = 0.0
    strategy: str = ""


class WaypointDesk:
    """Offers each order to the mission, once its site is known.

    Args:
        on_unknown: gets an order whose site no reload has brought, and the reason to report.
    """

    def __init__(self, mission: Mission, on_unknown: Callable[[Order, str], None]) -> None:
        self._mission, self._on_unknown = mission, on_unknown
        self._held: Order | None = None
        self._held_until = 0.0

    def take(self, order: Order) -> None:
        """Take an order, in place of any that is being held."""
        self._held, self._held_until = order, time.monotonic() + _RELOAD_PATIENCE
        self.tick()

    def tick(self) -> None:
        """Try the order that is being held."""
        order, leg = self._held, None
        if order is None:
            return
        try:
            if order.site:
                leg = _leg_for(order, self._mission.game)
        except PatrolError as error:
            if time.monotonic() < self._held_until:
                return
            self._on_unknown(order, str(error))
        self._held = None
        self._mission.offer(leg)


def _leg_for(order: Order, game: Game) -> Leg:
    """The site's own heading comes first, since its arrival will say that the robot faces it."""
    site = game.index(order.site)
    yaw = game.layout.sites[site].yaw
    if yaw is None:
        yaw = order.yaw if math.isfinite(order.yaw) else 0.0
    return Leg(order.id, site, yaw, is_alarm=order.strategy.startswith(ALARM_STRATEGY))
