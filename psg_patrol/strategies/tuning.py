"""``auto``: the alpha and backbone that leave a simulated attacker the least."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from psg_patrol.game import (
    BreakInScore,
    Chain,
    Game,
    Penalty,
    Score,
    Trace,
    exact_score,
    found_attack,
    found_break_in,
)
from psg_patrol.strategies.base import Strategy, TourSource, simulate
from psg_patrol.strategies.minimax.solution import Solution
from psg_patrol.strategies.paper.backbones import BACKBONES, weight_groups
from psg_patrol.strategies.settings import AUTO, Settings
from psg_patrol.strategies.table import ALGORITHMS

_HEATS = ((60, 5), (600, 1))
"""For each heat: visits simulated for each site, and how many candidates go on."""

_FEWEST_SITES = 60
_MOST_VISITS = 60_000
_MOST_SITES_SOLVED = 250
_TUNING_STREAM = 0x70736770  # far from the seeds that people pick for the patrol itself


def make_strategy(
    game: Game,
    settings: Settings,
    seed: int | np.random.Generator | None = None,
    tours: TourSource | None = None,
) -> Strategy:
    """Create a strategy. Without a seed, its randomness comes from the operating system.

    Settings left at ``auto`` are tuned against full visibility, at the layout's penalty.
    ``gpn_b`` takes its ``tours`` from the shipped network unless another source is given.
    """
    if game.docks:
        from psg_patrol.strategies.charging.tuning import strategy_with_docks

        return strategy_with_docks(game, settings, np.random.default_rng(seed), tours)
    settings, rng = tune(game, settings, tours=tours), np.random.default_rng(seed)
    options = {"solution": settings.solution} if settings.solution else settings.options
    strategy = ALGORITHMS[settings.algorithm].build(game, rng, options, tours)
    strategy.keep_idle_limits()
    return strategy


def tune(
    game: Game,
    settings: Settings,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
    progress: Callable[[int, int], None] | None = None,
    tours: TourSource | None = None,
    start: Solution | None = None,
) -> Settings:
    """Replace each ``auto`` with the value that gives this attacker the lowest payoff.

    For ``minimax``, add the optimised ``solution``. If the game has break-ins, those are the
    attacker's only way to strike, and ``penalty`` plays no part.

    Args:
        progress: called after each trial, with the number done and the total. It may raise to
            abandon the search.
        start: a solution for mostly the same sites, from which ``minimax`` sets out.
    """
    if game.docks:
        from psg_patrol.strategies.charging.tuning import tune_with_docks

        return tune_with_docks(game, settings, visibility, penalty, memory, progress, tours, start)
    settings = settings.fitted(game)
    field = candidates(game, settings)
    if ALGORITHMS[settings.algorithm].optimised and not settings.solution:
        solutions = list(optimised(game, settings, visibility, penalty, progress, start))
        field, progress = contenders(game, settings, solutions), None
    return best_of(game, field, visibility, penalty, memory, progress, tours)


def optimised(
    game: Game,
    settings: Settings,
    visibility: str,
    penalty: Penalty | float | str | None,
    progress: Callable[[int, int], None] | None = None,
    start: Solution | None = None,
) -> Iterator[Solution]:
    """Yield better and better solutions, within the budget of ``settings``."""
    from psg_patrol.strategies.minimax.search import improving

    budget = None if settings.budget == AUTO else float(settings.budget)
    return improving(game, visibility, penalty, budget, progress, start)


def best_of(
    game: Game,
    field: list[Settings],
    visibility: str,
    penalty: Penalty | float | str | None,
    memory: int,
    progress: Callable[[int, int], None] | None = None,
    tours: TourSource | None = None,
) -> Settings:
    """Run all candidates on a short trace, and the best few again on a long one.

    The traces have their own fixed seeds, so the result is repeatable and tells nothing of the
    patrol's seed.
    """
    total, done = len(field) + min(len(field), _HEATS[0][1]), 0
    for heat, (visits_per_site, going_on) in enumerate(_HEATS):
        if len(field) == 1:
            break
        visits = min(visits_per_site * max(game.sites_on_loop, _FEWEST_SITES), _MOST_VISITS)
        results = {}
        for candidate in field:
            strategy = make_strategy(game, candidate, _TUNING_STREAM + heat, tours)
            trace = simulate(strategy, visits)
            results[candidate] = rank(game, trace, strategy.chain(), visibility, penalty, memory)
            done += 1
            if progress:
                progress(done, total)
        field = sorted(results, key=results.__getitem__)[:going_on]
    return field[0]


def contenders(game: Game, settings: Settings, solutions: Sequence[Solution]) -> list[Settings]:
    """Of improving ``solutions``, those that may make the best patrol.

    With ``max_idle``, those are the last with and without steering, the last that was made for
    steering, and the best fixed schedule. Under a tight limit, steering shuns far sites.
    """
    *earlier, last = solutions
    field = [replace(last, is_steered=False)]
    if game.has_idle_limits and not last.chain.is_fixed:
        field.append(replace(last, is_steered=True))
        if not last.is_steered:
            field += [each for each in earlier if each.is_steered and not each.chain.is_fixed][-1:]
        field += [replace(each, is_steered=False) for each in earlier if each.chain.is_fixed][-1:]
    return [replace(settings, solution=solution) for solution in field]


def rank(
    game: Game,
    trace: Trace,
    chain: Chain | None,
    visibility: str,
    penalty: Penalty | float | str | None,
    memory: int,
) -> float:
    """The :func:`cautious` payoff of the attacks that the game knows."""
    if game.has_break_ins:
        return cautious(found_break_in(game, trace, visibility, memory=memory))
    return cautious(assess(game, trace, chain, visibility, penalty, memory))


def cautious(result: Score | BreakInScore) -> float:
    """What to rank a patrol by. A noisy estimate flatters it, so the interval counts too."""
    return (result.payoff + result.high) / 2


def assess(
    game: Game,
    trace: Trace,
    chain: Chain | None,
    visibility: str,
    penalty: Penalty | float | str | None,
    memory: int,
) -> Score:
    """Score a trace; if it came from a ``chain``, let that chain's exact unlimited attack compete.

    A long wait at a seldom visited site is the attack that a trace is most likely to miss.
    """
    found = found_attack(game, trace, visibility, penalty, memory=memory)
    if chain is None or len(game.destinations) > _MOST_SITES_SOLVED:
        return found
    exact = exact_score(chain, visibility, penalty, unlimited_only=True)
    # No attack pays more than the unlimited one would without the penalty: that is noise.
    return found if 0 <= found.payoff - exact.payoff < game.penalty(penalty) else exact


def candidates(game: Game, settings: Settings) -> list[Settings]:
    """The settings that tuning chooses from, with the plain backbone and least randomness first."""
    settings.require_fit(game)
    field = [settings]
    if settings.options.get("backbone") == AUTO:
        groups, rest = weight_groups(game)
        backbones = BACKBONES if len(groups) > 1 or rest else BACKBONES[:1]
        field = [replace(settings, backbone=backbone) for backbone in backbones]
    if settings.options.get("alpha") == AUTO:
        alphas = ALGORITHMS[settings.algorithm].alphas
        field = [replace(candidate, alpha=alpha) for candidate in field for alpha in alphas]
    return field
