"""The table of the adversaries' last scores, with which ``sim`` ends."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING

from psg_patrol.game import Game, spaced_loop_payoff
from psg_patrol.game.scoring.result import is_wide
from psg_patrol.options.watching import AdversaryOptions
from psg_patrol.report import text
from psg_patrol.report.noise import noise_notes
from psg_patrol.report.text import figure
from psg_patrol.strategies import fixed_loop_score, top_up_score

if TYPE_CHECKING:
    from psg_patrol.msg import Score

_LOG = logging.getLogger(__name__)
_FIRST_COLUMNS = "visibility", "payoff", "95% interval"


def final_table(game: Game, scores: list[Score], options: AdversaryOptions) -> str:
    """A row for each score, beside the yardstick of one robot or of a team."""
    memory, penalty = options.memory, f"penalty {figure(scores[0].penalty)}"
    if scores[0].penalty == game.penalty(options.penalty):  # else it was changed during the run
        penalty = text.penalty_phrase(game, options.penalty)
    if any(score.too_short for score in scores):
        _LOG.warning(text.TOO_SHORT_WARNING)
    heading = (
        f"\nThe attacker's payoff over {scores[0].visits} visits, at {penalty}. Lower is better."
    )
    if options.names:
        return f"{heading}\n\n{_team_table(game, scores, options)}"
    loop, loop_score = "fixed loop", fixed_loop_score
    if game.layout.battery:
        loop, loop_score = "top-up loop", top_up_score
    rows = [
        (
            *_first_cells(score),
            figure(loop_score(game, score.visibility, score.penalty, memory).payoff),
            score.played,
            figure(score.mean_payoff if score.played else None),
            figure(score.mean_predicted if score.played else None),
            _attack_phrase(score),
        )
        for score in scores
    ]
    header = (*_FIRST_COLUMNS, loop, "played", "won", "predicted")
    lines = [text.table((*header, "best attack"), rows), *noise_notes(scores)]
    if all(score.visibility != "tracking" for score in scores):
        lines.append("For an attacker who sees the robot drive off, add --tracking-adversary.")
    table = "\n".join(lines)
    return (
        f"{heading}\n\n"
        f"{table}\n\n"
        "won, predicted: means over the attacks that were played during the run"
    )


def _team_table(game: Game, scores: list[Score], options: AdversaryOptions) -> str:
    rows = [(*_first_cells(score), _attack_phrase(score)) for score in scores]
    table = text.table((*_FIRST_COLUMNS, "best attack"), rows)
    spaced = figure(spaced_loop_payoff(game, options.team, scores[0].penalty))
    charging = ", if they never had to charge" if game.layout.battery else ""
    return (
        f"{table}\n\nTracking is the measure for a team. Against {len(options.names)} robots "
        f"evenly spaced on the fixed loop, it pays {spaced}{charging}."
    )


def _first_cells(score: Score) -> tuple[str, str, str]:
    payoff = text.payoff_phrase(score.payoff, score.too_short, _is_bound(score))
    return score.visibility, payoff, text.interval(score.low, score.high)


def _attack_phrase(score: Score) -> str:
    """A message has no ``toward``: under tracking, that is the last of ``after``."""
    after = list(score.after)
    toward = after.pop() if score.visibility == "tracking" and after else None
    return text.attack_phrase(score.site, score.duration, after, toward)


def _is_bound(score: Score) -> bool:
    """A message has no ``at_least``, but such a payoff is the low end of a wide interval."""
    return bool(score.payoff == score.low and is_wide(score.payoff, score.high, score.loop_payoff))
