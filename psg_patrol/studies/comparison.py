"""Every algorithm on one site, at a range of penalties."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, Trace
from psg_patrol.strategies import ALGORITHMS, Settings
from psg_patrol.strategies.tuning import cautious
from psg_patrol.studies.pool import run_all
from psg_patrol.studies.sweep import Entry, sample_run, sweep

PENALTIES = (0, 0.25, 0.5, 1, 2, 4)
"""In loop payoffs. The user's own penalty joins them."""

CONTENDERS = {name: Settings(name) for name in ALGORITHMS} | {
    "tsp_b, weighted skip": Settings("tsp_b", weighted_skip=True)
}


@dataclass(frozen=True)
class Comparison:
    """The outcome.

    Attributes:
        curves: each contender's entries, by rising penalty.
        ranking: each contender's entry at the user's ``penalty``, best first.
        left_out: why each of the other contenders could not run.
        trace: the best one's visits.
    """

    game: Game
    penalty: float
    curves: dict[str, list[Entry]]
    ranking: dict[str, Entry]
    left_out: dict[str, str]
    trace: Trace


def compare(
    game: Game, visibility: str, penalty: float, memory: int = 1, jobs: int = 0
) -> Comparison:
    """Tune and score every contender. The traces have fixed seeds, and are never patrolled."""
    penalties = sorted({penalty, *(multiple * game.loop_payoff for multiple in PENALTIES)})
    work = partial(_contend, game, visibility, penalties, memory)
    outcomes = dict(run_all(work, list(reversed(CONTENDERS)), jobs))
    curves = {name: found for name in CONTENDERS if isinstance(found := outcomes[name], list)}
    left_out = {name: found for name in CONTENDERS if isinstance(found := outcomes[name], str)}
    if not curves:
        raise PatrolError(left_out["tour"])
    entries = {name: curve[penalties.index(penalty)] for name, curve in curves.items()}
    # A trace that is too short understates the payoff, so such a contender must not win by it.
    order = sorted(
        entries, key=lambda name: (entries[name].score.too_short, cautious(entries[name].score))
    )
    trace, _ = sample_run(game, entries[order[0]].settings, _moves(game)[1], (0, 3))
    return Comparison(
        game, penalty, curves, {name: entries[name] for name in order}, left_out, trace
    )


def _moves(game: Game) -> tuple[int, int]:
    return min(max(400 * game.size, 12_000), 30_000), min(max(2000 * game.size, 60_000), 150_000)


def _contend(
    game: Game, visibility: str, penalties: list[float], memory: int, name: str
) -> list[Entry] | str:
    settings = CONTENDERS[name]
    if visibility == "local" and "no_stay" in settings.options:
        # In the model, a stay catches a local attacker. A real one would wait for it to end.
        settings = replace(settings, no_stay=True)
    try:
        return sweep(
            game,
            settings,
            [visibility],
            penalties,
            moves=_moves(game),
            seed=0,
            memory=memory,
        )
    except PatrolError as error:
        return str(error)
