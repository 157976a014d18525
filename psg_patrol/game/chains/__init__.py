"""Exact analysis of a patrol that is a Markov chain."""

from psg_patrol.game.chains.break_ins import exact_break_in
from psg_patrol.game.chains.chain import Chain
from psg_patrol.game.chains.response import exact_score, exact_scores

__all__ = ["Chain", "exact_break_in", "exact_score", "exact_scores"]
