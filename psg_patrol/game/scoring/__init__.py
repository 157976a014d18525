"""The attacker's best payoff, estimated from a trace."""

from psg_patrol.game.scoring.break_in_score import BreakInScore
from psg_patrol.game.scoring.break_ins import break_in_score, examine_break_ins, found_break_in
from psg_patrol.game.scoring.result import Score
from psg_patrol.game.scoring.score import examine, found_attack, score

__all__ = [
    "BreakInScore",
    "Score",
    "break_in_score",
    "examine",
    "examine_break_ins",
    "found_attack",
    "found_break_in",
    "score",
]
