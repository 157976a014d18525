"""One algorithm against many attackers: its alpha chosen on one trace, and scored on another."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from psg_patrol.game import Chain, Game, Score, Trace, exact_score
from psg_patrol.strategies import ALGORITHMS, Settings, make_strategy, simulate, tune
from psg_patrol.strategies.tuning import assess, candidates, rank

_MOST_EXTRA_FOR_STAYS = 10


@dataclass(frozen=True)
class Entry:
    """The best settings against one attacker, and their score on a fresh trace."""

    penalty: float
    settings: Settings
    score: Score


def sample_run(
    game: Game, settings: Settings, moves: int, stream: Sequence[int]
) -> tuple[Trace, Chain | None]:
    """A trace of about ``moves`` moves, not counting a chain's stays; and the chain, if any."""
    strategy = make_strategy(game, settings, np.random.default_rng(stream))
    chain = strategy.chain()
    moving = 1 if chain is None else 1 - chain.stationary @ chain.matrix.diagonal()
    return simulate(strategy, round(moves / max(float(moving), 1 / _MOST_EXTRA_FOR_STAYS))), chain


def usual_moves(game: Game) -> tuple[int, int]:
    """The length of the traces that choose settings, and of those that score them."""
    sites = game.sites_on_loop
    return min(max(400 * sites, 12_000), 30_000), min(max(2000 * sites, 60_000), 150_000)


def sample_score(
    game: Game, settings: Settings, visibility: str, penalty: float, memory: int = 1
) -> Score:
    """What this attacker gets from tuned settings: exactly for ``minimax``, or else simulated."""
    if settings.solution and not (game.has_idle_limits or game.layout.battery):
        return exact_score(settings.solution.chain, visibility, penalty)
    run = sample_run(game, settings, usual_moves(game)[1], (0, 2))
    return assess(game, *run, visibility, penalty, memory)


def sweep(
    game: Game,
    settings: Settings,
    visibilities: Sequence[str],
    penalties: Sequence[float],
    *,
    moves: tuple[int, int],
    seed: int,
    memory: int = 1,
) -> list[Entry]:
    """For each attacker, fill in what ``settings`` leave at ``auto``, and score the result.

    Args:
        moves: the length of the traces that choose, and of those that score.
    """
    attackers = list(itertools.product(visibilities, penalties))
    field = candidates(game, settings)
    if ALGORITHMS[settings.algorithm].optimised:
        solved = (tune(game, settings, *attacker, memory=memory) for attacker in attackers)
        return [
            Entry(attacker[1], best, sample_score(game, best, *attacker, memory))
            for attacker, best in zip(attackers, solved, strict=True)
        ]
    ranks = np.zeros((len(field), len(attackers)))
    for k, candidate in enumerate(field if len(field) > 1 else ()):
        run = sample_run(game, candidate, moves[0], (seed, 1))
        ranks[k] = [rank(game, *run, *attacker, memory) for attacker in attackers]
    chosen = [field[k] for k in ranks.argmin(axis=0)]
    runs = {best: sample_run(game, best, moves[1], (seed, 2)) for best in set(chosen)}
    return [
        Entry(penalty, best, assess(game, *runs[best], visibility, penalty, memory))
        for (visibility, penalty), best in zip(attackers, chosen, strict=True)
    ]
