"""The fixed loop that a page sets a patrol beside, and what each attacker gets against it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from psg_patrol.game import BreakInScore, Game, Robot, Score, Trace
from psg_patrol.game.scoring import examine, examine_break_ins
from psg_patrol.game.timeline import Timeline
from psg_patrol.strategies import Settings, TeamPatrol, simulate_team
from psg_patrol.strategies.charging.yardstick import top_up_trace
from psg_patrol.strategies.teams.patrol import Beat

AnyScore = Score | BreakInScore

_ROUNDS = 300


def judge(timeline: Timeline, visibility: str, penalty: float, memory: int = 1) -> AnyScore:
    """The score in the layout's own game: that of break-ins, if it says how long one takes."""
    if timeline.game.has_break_ins:
        return examine_break_ins(timeline, visibility, memory=memory).score
    return examine(timeline, visibility, penalty, memory=memory).score


class LoopBaseline:
    """What a waypoint follower does; with a battery, the top-up loop. It ignores ``max_idle``.

    For a team of ``robots`` it is the spaced loop, which never charges.

    Attributes:
        name: what a page calls it.
        trace: many rounds of it.
    """

    def __init__(
        self, game: Game, penalty: float, memory: int = 1, robots: Sequence[Robot] = ()
    ) -> None:
        self.name = "spaced loop" if robots else "fixed loop"
        self.trace = _spaced_rounds(game, tuple(robots)) if robots else _rounds(game)
        self._timeline = Timeline(game, self.trace)
        self._penalty, self._memory = penalty, memory
        self._scores: dict[str, AnyScore] = {}

    def score(self, visibility: str) -> AnyScore:
        """As :func:`judge` gives it."""
        if visibility not in self._scores:
            self._scores[visibility] = judge(
                self._timeline, visibility, self._penalty, self._memory
            )
        return self._scores[visibility]

    @property
    def trick(self) -> AnyScore:
        """Watch one site, and enter it as the robot leaves."""
        return self.score("local")

    @property
    def worst(self) -> float:
        """What its longest gap holds for an intruder."""
        timeline = self._timeline
        longest = np.array([gaps.max(initial=0) for gaps in timeline.gaps])
        return float(timeline.game.utilities.gathered(np.arange(len(longest)), longest).max())


def _spaced_rounds(game: Game, robots: tuple[Robot, ...]) -> Trace:
    spaced = TeamPatrol(robots, (Beat(robots, game, Settings("tour")),))
    return simulate_team(spaced, _ROUNDS * len(game.loop) * len(robots))


def _rounds(game: Game) -> Trace:
    if game.layout.battery:
        return top_up_trace(game, _ROUNDS)
    sites = np.tile(game.loop, _ROUNDS)
    slots = np.append(0, game.travel.steps(sites[:-1], sites[1:]).cumsum())
    return Trace(game.to_seconds(slots), sites)
