"""The parts of ``score`` that differ for a team: its yardstick, and each robot's pace."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from psg_patrol.game import Game, Robot, Score, Trace, robot_game, spaced_loop_payoff, team_bound
from psg_patrol.game.calibration import slowness, strays
from psg_patrol.report import text
from psg_patrol.report.noise import noise_notes
from psg_patrol.report.team_text import attack_on_a_team
from psg_patrol.report.text import figure


@dataclass(frozen=True)
class TeamMarks:
    """What a tracking attacker gets from the ``spaced_loop``, and at least from any such team."""

    robots: int
    spaced_loop: float
    lower_bound: float

    @classmethod
    def of(cls, game: Game, robots: Sequence[Robot], penalty: float) -> TeamMarks:
        """The bound is the quick one, from attacks that cannot be interrupted."""
        bound = team_bound(game, robots, penalty, seconds=0)
        return cls(len(robots), spaced_loop_payoff(game, robots, penalty), bound)

    def fields(self, score: Score) -> dict[str, Any]:
        """What a score's JSON object gains."""
        return {"robots": self.robots, "spaced_loop": self.spaced_loop, "robot": score.robot}

    def table(self, scores: list[Score]) -> str:
        """The scores, beside the spaced loop."""
        rows = [
            (
                score.visibility,
                text.payoff_phrase(score.payoff, score.too_short, score.at_least),
                text.interval(score.low, score.high),
                f"{score.payoff / self.spaced_loop:.2f}" if self.spaced_loop else "-",
                attack_on_a_team(score),
            )
            for score in scores
        ]
        header = ("visibility", "payoff", "95% interval", "of spaced loop", "best attack")
        table = "\n".join([text.table(header, rows), *noise_notes(scores)])
        return (
            f"{table}\n\na tracking attacker gets {figure(self.spaced_loop)} from {self.robots} "
            f"robots spaced on the fixed loop, and at least {figure(self.lower_bound)} from any "
            "such team"
        )


def warn_of_paces(
    game: Game, trace: Trace, robots: Sequence[Robot], break_after: float | None
) -> None:
    """Name each robot that is much slower or quicker than the yardstick takes it to be."""
    by_name = {robot.name: robot for robot in robots}
    for name, own in trace.of_each_robot().items():
        at_its_speed = robot_game(game, by_name[name]) if name in by_name else game
        if strays(ratio := slowness(at_its_speed, own, break_after=break_after)):
            logging.getLogger(__name__).warning(
                "robot '%s' takes %.2g times as long to travel as in the model; give each robot's "
                "speed, as in --robots a,b:0.8, or correct the model with 'psg-patrol calibrate'",
                *(name, ratio),
            )
