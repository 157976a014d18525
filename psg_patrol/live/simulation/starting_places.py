"""Where the simulated robots of a team begin."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError
from psg_patrol.floor.standing import blind_places
from psg_patrol.game import Game, Robot
from psg_patrol.strategies import divide

_SPACE = 0.1


def starting_places(game: Game, robots: Sequence[Robot]) -> dict[str, Floats]:
    """For each, a site with room for it: one of its own part if there is one."""
    places, found = blind_places(game.layout, game.travel.places), dict[str, Floats]()
    gap = 2 * game.layout.radius + _SPACE
    for name, part in divide(game, robots).items():
        for place in places[[*part, *range(game.size)]]:
            if not np.isnan(place[0]) and all(math.dist(place, p) >= gap for p in found.values()):
                found[name] = place
                break
        else:
            raise PatrolError(f"the sites lie too close for robot '{name}' to start at one alone")
    return found
