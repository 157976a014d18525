"""Choosing how to charge, and building a strategy for a game with docks."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from psg_patrol.game import Game, Penalty
from psg_patrol.game.charging import Reach
from psg_patrol.strategies.base import Strategy, TourSource
from psg_patrol.strategies.charging.following import Following
from psg_patrol.strategies.charging.random_top_ups import RandomTopUps, usual_habit
from psg_patrol.strategies.settings import Settings
from psg_patrol.strategies.tuning import make_strategy, tune


def tune_with_docks(
    game: Game,
    settings: Settings,
    visibility: str,
    penalty: Penalty | float | str | None,
    memory: int,
    progress: Callable[[int, int], None] | None,
    tours: TourSource | None,
) -> Settings:
    """:func:`tune`, for a game with docks."""
    if game.layout.battery:
        Reach(game, game.layout.battery).require_enough()
    bare = game.without_docks
    return tune(bare, settings, visibility, penalty, memory=memory, progress=progress, tours=tours)


def strategy_with_docks(
    game: Game, settings: Settings, rng: np.random.Generator, tours: TourSource | None
) -> Strategy:
    """:func:`make_strategy`, for a game with docks."""
    algorithm = make_strategy(game.without_docks, settings, rng, tours)
    if game.layout.battery is None:
        strategy = Following(game, algorithm)
        strategy.keep_idle_limits()
        return strategy
    reach = Reach(game, game.layout.battery)
    reach.require_enough()
    return RandomTopUps(reach, algorithm, usual_habit(reach))
