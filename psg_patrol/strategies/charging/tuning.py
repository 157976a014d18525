"""Choosing how to charge, and building a strategy for a game with docks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from psg_patrol.game import Game, Penalty
from psg_patrol.strategies.base import Strategy, TourSource, simulate_for
from psg_patrol.strategies.charging.following import Following
from psg_patrol.strategies.charging.joint.draft import round_draft
from psg_patrol.strategies.charging.joint.patrol import ChainTopUps
from psg_patrol.strategies.charging.joint.search import chain_with_stops
from psg_patrol.strategies.charging.joint.stop_chain import StopChain, stop_chain
from psg_patrol.strategies.charging.loop_patrol import LoopPatrol
from psg_patrol.strategies.charging.random_top_ups import Habit, RandomTopUps, usual_habit
from psg_patrol.strategies.charging.round_search import reserve_round
from psg_patrol.strategies.charging.rounds import Round, full_reach, top_up_loop
from psg_patrol.strategies.minimax.solution import Solution
from psg_patrol.strategies.settings import AUTO, Settings
from psg_patrol.strategies.table import ALGORITHMS
from psg_patrol.strategies.tuning import make_strategy, rank, tune

_TUNING_STREAM = 0x646F636B  # far from the seeds that people pick for the patrol itself
_VISITS_PER_SITE, _VISITS = 500, (8000, 20_000)
_WITHOUT_HABITS = 2
"""With no habits to try, the traces are so many times as long."""

_CHANGES: tuple[tuple[str, Callable[[float], float]], ...] = (
    ("detour", lambda slots: 4 * slots),
    ("charge", lambda slots: slots / 2),
    ("charge", lambda slots: slots / 1.5),
    ("charge", lambda slots: 1.5 * slots),
    ("lure", lambda lure: lure + 4),
    ("detour", lambda slots: slots / 3),
)
"""Each is tried on the best habit so far."""

_SMALL_TOP_UP = 0.2
"""As a share of the usable charge. With smaller ones the level seldom forces a stop."""

_Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class ChargingSettings(Settings):
    """Settings with a tuned way to charge, which is for one game and one ``solution``."""

    top_ups: Habit | StopChain | None = None


def with_top_ups(settings: Settings, top_ups: Habit | StopChain) -> ChargingSettings:
    """``settings``, and how to charge."""
    plain = {field.name: getattr(settings, field.name) for field in fields(Settings)}
    return ChargingSettings(**plain, top_ups=top_ups)


def require_chargeable(game: Game) -> None:
    """Refuse a battery that is too small, or limits that cannot be kept together with charging."""
    if game.layout.battery:
        full_reach(game)
        if game.has_idle_limits:
            reserve_round(game)


def tune_with_docks(
    game: Game,
    settings: Settings,
    visibility: str,
    penalty: Penalty | float | str | None,
    memory: int,
    progress: _Progress | None,
    tours: TourSource | None,
    start: Solution | None,
) -> Settings:
    """:func:`tune`, for a game with docks: first the patrol without them, and then the top-ups."""
    require_chargeable(game)
    if isinstance(settings, ChargingSettings) and settings.top_ups:
        return settings
    plain = partial(
        tune,
        game.without_docks,
        settings,
        visibility,
        penalty,
        memory=memory,
        tours=tours,
        start=start,
    )
    if game.layout.battery is None or settings.algorithm == "tour":
        return plain(progress=progress)
    tuned, loop = plain(progress=_part(progress, 0, 50)), top_up_loop(game)
    chain, chains = None, []
    if tuned.solution:
        penalties, searching = game.penalty_range(penalty), _part(progress, 50, 85)
        chain = chain_with_stops(tuned.solution.chain, loop, visibility, penalties, searching)
        fixed = stop_chain(round_draft(reserve_round(game) if game.has_idle_limits else loop))
        chains = [fixed, chain] if chain else [fixed]
    needs_habits = chain is None or _often_forces_stops(loop)
    visits = np.clip(_VISITS_PER_SITE * game.sites_on_loop, *_VISITS)
    slots = int(visits * loop.steps.mean() * (1 if needs_habits else _WITHOUT_HABITS))

    def payoff(top_ups: Habit | StopChain) -> float:
        rng = np.random.default_rng(_TUNING_STREAM)
        strategy = strategy_with_docks(game, with_top_ups(tuned, top_ups), rng, tours)
        return rank(game, simulate_for(strategy, slots), None, visibility, penalty, memory)

    payoffs: dict[Habit | StopChain, float] = {each: payoff(each) for each in chains}
    trying = _part(progress, 85, 100)
    if needs_habits:
        habit, least = _best_habit(usual_habit(loop.reach), payoff, trying)
        payoffs[habit] = least
    trying(1, 1)
    return with_top_ups(tuned, min(payoffs, key=payoffs.__getitem__))


def strategy_with_docks(
    game: Game, settings: Settings, rng: np.random.Generator, tours: TourSource | None
) -> Strategy:
    """:func:`make_strategy`, for a game with docks. With nothing at ``auto``, nothing is tuned."""
    if AUTO in (settings.options.get("alpha"), settings.options.get("backbone")) or (
        ALGORITHMS[settings.algorithm].optimised
    ):
        settings = tune(game, settings, tours=tours)
    top_ups = settings.top_ups if isinstance(settings, ChargingSettings) else None
    strategy: Strategy
    if game.layout.battery is None:
        strategy = Following(game, make_strategy(game.without_docks, settings, rng, tours))
    elif settings.algorithm == "tour":
        strategy = LoopPatrol(top_up_loop(game), rng)
    elif isinstance(top_ups, StopChain):
        strategy = ChainTopUps(full_reach(game), rng, top_ups)
    else:
        reach, algorithm = full_reach(game), make_strategy(game.without_docks, settings, rng, tours)
        strategy = RandomTopUps(reach, algorithm, top_ups or usual_habit(reach))
    strategy.keep_idle_limits()
    return strategy


def _often_forces_stops(loop: Round) -> bool:
    """Whether the level or ``max_idle`` would often overrule a chain, which knows neither."""
    reach = loop.reach
    is_large = reach.gain * loop.charges.max() >= _SMALL_TOP_UP * (reach.high - reach.low)
    return bool(is_large) or reach.game.has_idle_limits


def _best_habit(
    habit: Habit, payoff: Callable[[Habit], float], progress: _Progress
) -> tuple[Habit, float]:
    least = payoff(habit)
    for done, (name, change) in enumerate(_CHANGES, 1):
        other = habit._replace(**{name: change(getattr(habit, name))})
        if (found := payoff(other)) < least:
            habit, least = other, found
        progress(done, len(_CHANGES))
    return habit, least


def _part(progress: _Progress | None, first: int, last: int) -> _Progress:
    """Report one stage's progress as lying between two percentages of the whole."""

    def report(done: int, total: int) -> None:
        if progress:
            progress(first + (last - first) * done // total, 100)

    return report
