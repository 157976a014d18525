"""The attacker's best payoff, estimated from a trace."""

from psg_patrol.game.scoring.score import Score, found_attack, score

__all__ = ["Score", "found_attack", "score"]
