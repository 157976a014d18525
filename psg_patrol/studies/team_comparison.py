"""Every algorithm for a team, against a tracking attacker at one penalty."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, Penalty, Robot, Trace, found_attack, found_break_in
from psg_patrol.strategies import Settings, TeamPatrol, simulate_team, tune_team
from psg_patrol.strategies.teams.solution import VISIBILITY
from psg_patrol.studies.comparison import CONTENDERS, rank_of
from psg_patrol.studies.loop_baseline import AnyScore
from psg_patrol.studies.pool import run_all
from psg_patrol.studies.sweep import usual_moves


class TeamStanding(NamedTuple):
    """A contender as it was asked for, its tuned ``patrol``, and the score of that one's trace."""

    settings: Settings
    patrol: TeamPatrol
    score: AnyScore


@dataclass(frozen=True)
class TeamComparison:
    """The outcome. The attributes are as in :class:`Comparison`."""

    game: Game
    robots: tuple[Robot, ...]
    penalty: float
    memory: int
    ranking: dict[str, TeamStanding]
    left_out: dict[str, str]
    trace: Trace

    @property
    def best(self) -> TeamStanding:
        """The contender that leaves the attacker least."""
        return next(iter(self.ranking.values()))


def compare_teams(
    game: Game,
    robots: tuple[Robot, ...],
    penalty: Penalty | float | str | None,
    memory: int = 1,
    jobs: int = 0,
) -> TeamComparison:
    """Tune and score every contender. The traces have fixed seeds, and are never patrolled."""
    done = dict(run_all(partial(_contend, game, robots, penalty, memory), list(CONTENDERS), jobs))
    left_out = {name: why for name in CONTENDERS if isinstance(why := done[name], str)}
    standings = {name: one for name in CONTENDERS if not isinstance(one := done[name], str)}
    if not standings:
        raise PatrolError(next(iter(left_out.values())))
    ranking = dict(sorted(standings.items(), key=lambda pair: rank_of(pair[1].score)))
    trace = simulate_team(next(iter(ranking.values())).patrol, usual_moves(game)[1], seed=3)
    return TeamComparison(game, robots, game.penalty(penalty), memory, ranking, left_out, trace)


def _contend(
    game: Game,
    robots: tuple[Robot, ...],
    penalty: Penalty | float | str | None,
    memory: int,
    name: str,
) -> TeamStanding | str:
    """The contender's standing, or why it cannot run."""
    settings = CONTENDERS[name]
    try:
        patrol = tune_team(game, robots, settings, penalty, memory=memory)
        trace = simulate_team(patrol, usual_moves(game)[1], seed=2)
    except PatrolError as error:
        return str(error)
    if game.has_break_ins:
        return TeamStanding(
            settings, patrol, found_break_in(game, trace, VISIBILITY, memory=memory)
        )
    attack = found_attack(game, trace, VISIBILITY, penalty, memory=memory)
    return TeamStanding(settings, patrol, attack)
