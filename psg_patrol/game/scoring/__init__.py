"""The attacker's best payoff, estimated from a trace."""

from psg_patrol.game.scoring.break_in_score import BreakInScore
from psg_patrol.game.scoring.score import Score, examine, found_attack, score

__all__ = ["BreakInScore", "Score", "examine", "found_attack", "score"]
