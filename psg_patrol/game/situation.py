"""The game while sites or lanes are closed, or sites have another utility."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from psg_patrol.floor.closed_lanes import Lane, without_lanes
from psg_patrol.game.game import Game

_GAMES_KEPT = 8


class Situation(NamedTuple):
    """How things differ from the sites file. ``utilities`` pairs sites with their new ones."""

    closed: frozenset[int] = frozenset()
    utilities: tuple[tuple[int, tuple[float, ...]], ...] = ()
    closed_lanes: frozenset[Lane] = frozenset()


class Games:
    """The games of one layout's situations, which all number the sites alike.

    A situation that comes again soon gets the very same game.
    """

    def __init__(self, base: Game) -> None:
        self.base = base
        self._with_lanes = lru_cache(_GAMES_KEPT)(self._close_lanes)
        self._in_situation = lru_cache(_GAMES_KEPT)(self._derive)

    def with_closed(self, lanes: frozenset[Lane]) -> Game:
        """The game in which only these lanes are closed."""
        return self._with_lanes(lanes) if lanes else self.base

    def of(self, situation: Situation) -> Game | None:
        """A closed site has no utility and no ``max_idle``. With no utility left, it is None."""
        return self._in_situation(situation)

    def _close_lanes(self, lanes: frozenset[Lane]) -> Game:
        return Game(self.base.layout, without_lanes(self.base.layout, self.base.travel, lanes))

    def _derive(self, situation: Situation) -> Game | None:
        game = self.with_closed(situation.closed_lanes)
        if not (situation.closed or situation.utilities):
            return game
        layout, utilities = game.layout, dict(situation.utilities)
        sites = list(layout.sites)
        for index, site in enumerate(sites[: layout.site_count]):
            utility, max_idle = utilities.get(index, site.utility), site.max_idle or layout.max_idle
            if index in situation.closed:
                utility, max_idle = (0.0,), None
            sites[index] = replace(site, utility=utility, max_idle=max_idle)
        if not any(any(site.utility) for site in sites):
            return None
        return Game(replace(layout, sites=sites, max_idle=None), game.travel)
