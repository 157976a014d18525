"""Every algorithm on one site, at a range of penalties."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, Score, Trace
from psg_patrol.strategies import ALGORITHMS, Settings
from psg_patrol.strategies.tuning import cautious
from psg_patrol.studies.pool import run_all
from psg_patrol.studies.sweep import Entry, sample_run, sample_score, sweep, usual_moves

PENALTIES = (0, 0.25, 0.5, 1, 2, 4)
"""In loop payoffs. The user's own penalty joins them."""

WRONG_BY = (0.25, 4)

CONTENDERS = {name: Settings(name) for name in ALGORITHMS} | {
    "tsp_b, weighted skip": Settings("tsp_b", weighted_skip=True),
    "min_kemeny, no stay": Settings("min_kemeny", no_stay=True),
}


@dataclass(frozen=True)
class Comparison:
    """The outcome.

    Attributes:
        curves: each contender's entries, by rising penalty.
        ranking: each contender's entry at the user's ``penalty``, best first.
        if_wrong: those entries' scores if the real penalty is ``WRONG_BY`` times the user's.
        left_out: why each of the other contenders could not run.
        trace: the best one's visits.
    """

    game: Game
    penalty: float
    curves: dict[str, list[Entry]]
    ranking: dict[str, Entry]
    if_wrong: dict[str, list[Score]]
    left_out: dict[str, str]
    trace: Trace


def compare(
    game: Game, visibility: str, penalty: float, memory: int = 1, jobs: int = 0
) -> Comparison:
    """Tune and score every contender. The traces have fixed seeds, and are never patrolled."""
    CONTENDERS["tour"].require_fit(game)
    penalties = sorted({penalty, *(multiple * game.loop_payoff for multiple in PENALTIES)})
    tasks = [  # an optimiser starts afresh for each penalty, so those can run side by side
        (name, part)
        for name, settings in CONTENDERS.items()
        for part in (
            zip(penalties) if ALGORITHMS[settings.algorithm].optimised else [(*penalties,)]
        )
    ]
    outcomes = dict(run_all(partial(_contend, game, visibility, penalty, memory), tasks, jobs))
    curves: dict[str, list[Entry]] = {}
    left_out, if_wrong = {}, {}
    for task in tasks:
        if isinstance(outcome := outcomes[task], str):
            left_out[task[0]] = outcome
        else:
            curves.setdefault(task[0], []).extend(outcome[0])
            if_wrong.update({task[0]: outcome[1]} if outcome[1] else {})
    curves = {name: curve for name, curve in curves.items() if name not in left_out}
    if not curves:
        raise PatrolError(left_out["tour"])
    entries = {name: curve[penalties.index(penalty)] for name, curve in curves.items()}
    # A trace that is too short understates the payoff, so such a contender must not win by it.
    order = sorted(
        entries, key=lambda name: (entries[name].score.too_short, cautious(entries[name].score))
    )
    trace, _ = sample_run(game, entries[order[0]].settings, usual_moves(game)[1], (0, 3))
    ranking = {name: entries[name] for name in order}
    return Comparison(game, penalty, curves, ranking, if_wrong, left_out, trace)


def _contend(
    game: Game, visibility: str, guess: float, memory: int, task: tuple[str, tuple[float, ...]]
) -> tuple[list[Entry], list[Score]] | str:
    """The entries for the task's penalties, and the scores if ``guess`` is among them and wrong."""
    name, penalties = task
    try:
        moves = usual_moves(game)
        entries = sweep(
            game, CONTENDERS[name], [visibility], penalties, moves=moves, seed=0, memory=memory
        )
        return entries, [
            sample_score(game, entry.settings, visibility, factor * guess, memory)
            for entry in entries
            if entry.penalty == guess
            for factor in WRONG_BY
        ]
    except PatrolError as error:
        return str(error)
