"""The figures that a payoff is measured against."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psg_patrol.game import Game, Penalty, Score, score
from psg_patrol.game.timeline import Timeline
from psg_patrol.strategies.base import simulate
from psg_patrol.strategies.paper.fixed import Fixed

_VISITS_PER_SITE = 300


@dataclass(frozen=True)
class Yardsticks:
    """What an attacker gathers in the longest gap of the fixed ``loop``, and of ``bgt``.

    No patrol holds an attacker with full visibility below ``lower_bound``.
    """

    loop: float
    bgt: float
    lower_bound: float


def yardsticks(game: Game) -> Yardsticks:
    """Work out the yardsticks. BGT's period can be vast, so its gaps come from a long trace."""
    visits = _VISITS_PER_SITE * game.sites_on_loop
    while True:
        gaps = Timeline(game, simulate(_fixed(game, "bgt"), visits)).gaps
        if all(len(gaps[site]) > 1 for site in game.utilities.targets):
            break
        visits *= 4
    longest = [site_gaps.max(initial=0) for site_gaps in gaps]
    bgt = game.utilities.gathered(np.arange(game.size), np.array(longest)).max()
    return Yardsticks(game.loop_payoff, float(bgt), game.lower_bound)


def _fixed(game: Game, backbone: str) -> Fixed:
    """A yardstick takes no notice of ``max_idle``."""
    return Fixed(game, np.random.default_rng(0), backbone)


def fixed_loop_score(
    game: Game, visibility: str, penalty: Penalty | float | str | None = None, memory: int = 1
) -> Score:
    """What the same attacker gets against the fixed loop.

    That can be less than the loop's exact payoff, which is for a ``full`` attacker who knows how
    far round the robot is. Where the loop passes a site twice, a short ``memory`` does not tell.
    """
    trace = simulate(_fixed(game, "tour"), _VISITS_PER_SITE * game.sites_on_loop)
    return score(game, trace, visibility, penalty, memory=memory)
