"""Refusing break-ins that no patrol can catch."""

from __future__ import annotations

import numpy as np

from psg_patrol.errors import PatrolError, listing
from psg_patrol.game import Game


def require_catchable(game: Game, visibility: str) -> None:
    """An attacker who watches can wait until the robot is too far away."""
    targets = np.array(game.utilities.targets)
    needed = np.ones(len(targets))
    if len(targets) > 1 and visibility != "none":
        if visibility == "local":
            trips = game.travel.absences[targets].astype(float)
            trips[np.arange(len(targets)), targets] = np.inf
            needed = trips.min(axis=1)
        else:
            trips = game.travel.slots[np.ix_(targets, targets)]
            np.fill_diagonal(trips, 1)
            needed = trips.max(axis=0)
    short = np.flatnonzero(game.break_in_slots[targets] < needed)
    if len(short):
        sites = (f"'{game.names[targets[k]]}' ({game.to_seconds(needed[k]):g} s)" for k in short)
        raise PatrolError(
            f"no patrol can catch a break-in at {listing(sites)}: the robot may need that long to "
            "get there; raise break_in or the speed, or give the site a utility of 0"
        )
