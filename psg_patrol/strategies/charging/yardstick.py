"""What an attacker gets against the top-up loop, which other ways to charge are measured by."""

from __future__ import annotations

import numpy as np

from psg_patrol.game import Game, Penalty, Score, Trace, score
from psg_patrol.strategies.charging.rounds import top_up_loop

_ROUNDS = 300


def top_up_payoff(game: Game) -> float:
    """The most that an attacker gathers between two visits of the top-up loop."""
    return float(game.utilities.gathered(np.arange(game.size), top_up_loop(game).gaps).max())


def top_up_trace(game: Game, rounds: int = _ROUNDS) -> Trace:
    """So many rounds of the top-up loop. A yardstick takes no notice of ``max_idle``."""
    loop = top_up_loop(game)
    steps = np.tile(loop.steps, rounds)
    return Trace(game.to_seconds(steps.cumsum() - steps), np.tile(loop.walk, rounds))


def top_up_score(
    game: Game, visibility: str, penalty: Penalty | float | str | None = None, memory: int = 1
) -> Score:
    """What this attacker gets against the top-up loop; see :func:`fixed_loop_score`."""
    return score(game, top_up_trace(game), visibility, penalty, memory=memory)
