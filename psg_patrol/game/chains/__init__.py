"""Exact analysis of a patrol that is a Markov chain."""

from psg_patrol.game.chains.chain import Chain
from psg_patrol.game.chains.response import exact_score

__all__ = ["Chain", "exact_score"]
