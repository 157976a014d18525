"""The attacker's exact best response to a fixed cycle."""

from __future__ import annotations

from functools import partial

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.game.attack import ALL_VISIBILITIES, Attack
from psg_patrol.game.game import Game
from psg_patrol.game.scoring.blind import BlindPayoffs
from psg_patrol.game.scoring.durations import best_on_average
from psg_patrol.game.scoring.result import Score, described
from psg_patrol.values import choice


def cycle_score(
    game: Game, cycle: list[int], visibility: str, penalty: float, from_arrival: bool = False
) -> Score:
    """The best attack on a cycle of legs through all sites with utility.

    Under full visibility the attacker knows how far round the robot is, so tracking adds nothing.
    """
    choice("visibility", visibility, ALL_VISIBILITIES)
    longest = game.utilities.gathered(np.arange(game.size), game.cycle_gaps(cycle))
    two_rounds = np.tile(cycle, 2)
    slots = np.cumsum(np.append(0, game.travel.steps(two_rounds[:-1], two_rounds[1:])))
    payoff, attack = 0.0, None
    for site in game.utilities.targets:
        if longest[site] > payoff:  # no attack pays more than the longest gap holds
            found = _best_attack(game, two_rounds, slots, site, visibility, penalty, from_arrival)
            if found[0] > payoff:
                payoff, attack = found
    return described(game, visibility, (payoff,) * 3, attack)


def _best_attack(
    game: Game,
    two_rounds: Ints,
    slots: Ints,
    site: int,
    visibility: str,
    penalty: float,
    from_arrival: bool,
) -> tuple[float, Attack | None]:
    """The best attack on ``site``, given the visits of two rounds and the slots of those."""
    starts = np.arange(len(two_rounds) // 2)
    arrivals, here = np.flatnonzero(two_rounds == site), two_rounds[starts] == site
    ends = arrivals[np.searchsorted(arrivals, starts, side="right")]
    delays = slots[ends] - slots[starts] - np.where(here, game.travel.dwells[site], 0)
    if visibility == "none" and not from_arrival:
        blind, gaps = BlindPayoffs(game.utilities, penalty), np.sort(delays[here])
        attack = blind.best_attack(site, gaps)
        return float(blind.totals(attack, gaps).sum() / gaps.sum()), attack
    after: tuple[int, ...] = ()
    on_leaving = visibility == "local" and not from_arrival
    if visibility in ("full", "tracking"):
        delays, after = delays.max(keepdims=True), (int(two_rounds[delays.argmax()]),)
    elif visibility == "local":
        delays, after = delays[here & (ends - starts > int(on_leaving))], (site,)
    if not len(delays):
        return 0.0, None
    payoff, limit = best_on_average(delays, partial(game.utilities.gathered, site), penalty)
    return payoff, Attack(site, limit, after, on_leaving)
