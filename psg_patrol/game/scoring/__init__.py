"""The attacker's best payoff, estimated from a trace."""

from psg_patrol.game.scoring.score import Score, score

__all__ = ["Score", "score"]
