"""A robot's part of the sites, as a game of its own."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.errors import PatrolError
from psg_patrol.floor.travel import Travel
from psg_patrol.game.game import Game
from psg_patrol.game.teams.robots import Robot, robot_game
from psg_patrol.values.penalty import Penalty


def absolute_penalty(game: Game, given: Penalty | float | str | None = None) -> Penalty:
    """The penalty or its range in units of utility, so that it means the same in every part."""
    least, largest = game.penalty_range(given)
    return Penalty(least, up_to=largest if largest > least else None)


def part_game(game: Game, sites: Collection[int], robot: Robot | None = None) -> Game:
    """The game in which only ``sites`` are guarded. The others keep their numbers, and are passed.

    It is at the speed of ``robot``. Its layout's penalty is that of ``game``, in units of utility.
    """
    penalty, game = absolute_penalty(game), robot_game(game, robot) if robot else game
    layout, own = game.layout, set(sites)
    if own.isdisjoint(game.utilities.targets):
        raise PatrolError("a robot's part needs a site with utility")
    kept = [
        replace(site, max_idle=site.max_idle or layout.max_idle)
        if number in own
        else replace(site, utility=(0.0,), max_idle=None)
        for number, site in enumerate(layout.sites)
    ]
    return Game(replace(layout, sites=kept, max_idle=None, penalty=penalty), game.travel)


def trimmed(game: Game) -> tuple[Game, Ints]:
    """The game without the places that no quickest route passes, and its sites' numbers here.

    Work that grows with the number of sites then depends on a part's size, and not the whole's.
    """
    game = game.without_docks
    travel, kept = game.travel, np.array(game.destinations)
    while len(passed := np.setdiff1d(travel.next_hop[np.ix_(kept, kept)], kept)):
        kept = np.union1d(kept, passed)
    among = np.ix_(kept, kept)
    smaller = Travel(
        travel.places[kept],
        travel.seconds[among],
        travel.dwells[kept],
        travel.legs[among],
        travel.slots[among],
        np.searchsorted(kept, travel.next_hop[among]),
        [(site,) for site in range(len(kept))],
        None,
    )
    sites = [game.layout.sites[site] for site in kept.tolist()]
    layout = replace(game.layout, sites=sites, edges=None, measured=(), floor=None)
    return Game(layout, smaller), kept
