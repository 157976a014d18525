"""Every algorithm on one site, at a range of penalties."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from psg_patrol.errors import PatrolError
from psg_patrol.game import (
    Chain,
    Game,
    Penalty,
    Trace,
    exact_break_in,
    exact_score,
    found_break_in,
)
from psg_patrol.strategies import ALGORITHMS, Settings, tune
from psg_patrol.strategies.tuning import assess
from psg_patrol.studies.loop_baseline import AnyScore
from psg_patrol.studies.pool import run_all
from psg_patrol.studies.sweep import sample_run, sweep, usual_moves

PENALTIES = (0, 0.25, 0.5, 1, 2, 4)
"""In loop payoffs. The user's own penalty joins them."""

WRONG_BY = (0.25, 4)

CONTENDERS = {name: Settings(name) for name in ALGORITHMS} | {
    "tsp_b, weighted skip": Settings("tsp_b", weighted_skip=True),
    "min_kemeny, no stay": Settings("min_kemeny", no_stay=True),
}


@dataclass(frozen=True)
class Standing:
    """A contender, tuned for the user's attacker.

    Attributes:
        score: what that attacker gets.
        if_wrong: what it gets if the real penalty is ``WRONG_BY`` times the user's. A break-in
            has no penalty, and so none of these.
        tracking: what an attacker gets who also sees the robot drive off.
    """

    settings: Settings
    score: AnyScore
    if_wrong: list[AnyScore]
    tracking: AnyScore


class Point(NamedTuple):
    """What an attacker gets from a contender that was tuned for this very penalty.

    Charging is slow to tune, so with a battery it was tuned for the user's penalty alone.
    """

    penalty: float
    score: AnyScore


@dataclass(frozen=True)
class Comparison:
    """The outcome.

    Attributes:
        penalty: the user's, or the middle of a range.
        curves: each contender's points, by rising penalty. There are none with break-ins.
        ranking: each contender's standing, best first.
        left_out: why each of the other contenders could not run.
        trace: the best one's visits.
    """

    game: Game
    visibility: str
    penalty: float
    memory: int
    curves: dict[str, list[Point]]
    ranking: dict[str, Standing]
    left_out: dict[str, str]
    trace: Trace

    @property
    def best(self) -> Standing:
        """The contender that leaves the attacker least."""
        return next(iter(self.ranking.values()))


class _Task(NamedTuple):
    """A contender's points at some ``penalties``, and perhaps its standing."""

    name: str
    penalties: tuple[float, ...]
    stands: bool


@dataclass(frozen=True)
class _Attacker:
    visibility: str
    given: Penalty | float | str | None
    memory: int


def compare(
    game: Game,
    visibility: str,
    penalty: Penalty | float | str | None,
    memory: int = 1,
    jobs: int = 0,
) -> Comparison:
    """Tune and score every contender. The traces have fixed seeds, and are never patrolled."""
    CONTENDERS["tour"].require_fit(game)
    tasks = _tasks(game, penalty)
    work = partial(_contend, game, _Attacker(visibility, penalty, memory))
    outcomes = dict(run_all(work, tasks, jobs))
    left_out = {task.name: why for task in tasks if isinstance(why := outcomes[task], str)}
    curves: dict[str, list[Point]] = {}
    standings = {}
    for task in tasks:
        if task.name not in left_out and not isinstance(outcome := outcomes[task], str):
            points, standing = outcome
            if points:
                curves.setdefault(task.name, []).extend(points)
            if standing:
                standings[task.name] = standing
    if "tour" in left_out:
        raise PatrolError(left_out["tour"])
    ranking = dict(sorted(standings.items(), key=lambda pair: rank_of(pair[1].score)))
    trace, _ = sample_run(game, next(iter(ranking.values())).settings, usual_moves(game)[1], (0, 3))
    cost = game.penalty(penalty)
    return Comparison(game, visibility, cost, memory, curves, ranking, left_out, trace)


def rank_of(score: AnyScore) -> tuple[bool, float]:
    """A trace that is too short understates the payoff, so such a contender must not win by it."""
    return score.too_short, score.payoff + score.high


def _tasks(game: Game, given: Penalty | float | str | None) -> list[_Task]:
    if game.has_break_ins:
        return [_Task(name, (), stands=True) for name in CONTENDERS]
    least, largest = game.penalty_range(given)
    guess = game.penalty(given)
    penalties = sorted({guess, *(multiple * game.loop_payoff for multiple in PENALTIES)})
    tasks = []
    for name, settings in CONTENDERS.items():
        if ALGORITHMS[settings.algorithm].optimised and not game.layout.battery:
            # Each penalty is a search of its own.
            tasks += [_Task(name, (one,), stands=least == largest == one) for one in penalties]
            if least < largest:
                tasks.append(_Task(name, (), stands=True))
        else:
            tasks.append(_Task(name, (*penalties,), stands=True))
    return tasks


def _contend(
    game: Game, attacker: _Attacker, task: _Task
) -> tuple[list[Point], Standing | None] | str:
    """The task's results, or why the contender cannot run."""
    asked, guess = CONTENDERS[task.name], game.penalty(attacker.given)
    has_battery = game.layout.battery is not None
    try:
        asked.require_fit(game)
        tuned, points = _points(game, attacker, asked, () if has_battery else task.penalties)
        if not task.stands:
            return points, None
        settings = tune(
            game,
            tuned.get(guess, asked),
            attacker.visibility,
            attacker.given,
            memory=attacker.memory,
        )
        trial = _Trial(game, settings, attacker.memory)
        score = partial(trial.score, attacker.visibility)
        if has_battery:
            points = [Point(one, score(one)) for one in task.penalties]
        if_wrong = [] if game.has_break_ins else [score(factor * guess) for factor in WRONG_BY]
        return points, Standing(settings, score(guess), if_wrong, trial.score("tracking", guess))
    except PatrolError as error:
        return str(error)


def _points(
    game: Game, attacker: _Attacker, asked: Settings, penalties: tuple[float, ...]
) -> tuple[dict[float, Settings], list[Point]]:
    """The settings that are best at each penalty, and what they leave the attacker."""
    visibility, memory = attacker.visibility, attacker.memory
    if ALGORITHMS[asked.algorithm].optimised or not penalties:
        tuned = {one: tune(game, asked, visibility, one, memory=memory) for one in penalties}
        trials = {one: _Trial(game, settings, memory) for one, settings in tuned.items()}
        return tuned, [Point(one, trial.score(visibility, one)) for one, trial in trials.items()]
    moves = usual_moves(game)
    entries = sweep(game, asked, [visibility], penalties, moves=moves, seed=0, memory=memory)
    tuned = {entry.penalty: entry.settings for entry in entries}
    return tuned, [Point(entry.penalty, entry.score) for entry in entries]


class _Trial:
    """One run of tuned settings, for any attacker. An optimised chain is scored exactly."""

    def __init__(self, game: Game, settings: Settings, memory: int) -> None:
        self._game, self._settings, self._memory = game, settings, memory
        self._chain: Chain | None = sample_run(game, settings, 1, (0, 2))[1]

    @cached_property
    def _trace(self) -> Trace:
        return sample_run(self._game, self._settings, usual_moves(self._game)[1], (0, 2))[0]

    def score(self, visibility: str, penalty: float) -> AnyScore:
        game, chain, memory = self._game, self._chain, self._memory
        if game.has_break_ins:
            if chain:
                return exact_break_in(chain, visibility)
            return found_break_in(game, self._trace, visibility, memory=memory)
        if chain and self._settings.solution:
            return exact_score(chain, visibility, penalty)
        return assess(game, self._trace, chain, visibility, penalty, memory)
