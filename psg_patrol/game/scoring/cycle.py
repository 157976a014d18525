"""The attacker's exact best response to a fixed cycle."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.game.attack import VISIBILITIES, Attack
from psg_patrol.game.game import Game
from psg_patrol.game.scoring.blind import BlindPayoffs
from psg_patrol.game.scoring.durations import best_on_average
from psg_patrol.game.scoring.score import Score, described
from psg_patrol.values import choice


def cycle_score(
    game: Game, cycle: list[int], visibility: str, penalty: float, from_arrival: bool = False
) -> Score:
    """The best attack on a cycle of legs through all sites with utility.

    Under full visibility the attacker knows how far round the robot is.
    """
    choice("visibility", visibility, VISIBILITIES)
    attacks = _best_attacks(game, np.array(cycle), visibility, penalty, from_arrival)
    payoff, attack = max(attacks, key=lambda found: found[0], default=(0.0, None))
    if payoff <= 0:
        return described(game, visibility, (0.0,) * 3, None)
    return described(game, visibility, (payoff,) * 3, attack)


def _best_attacks(
    game: Game, cycle: Ints, visibility: str, penalty: float, from_arrival: bool
) -> Iterator[tuple[float, Attack]]:
    dwell, blind = game.travel.dwell, BlindPayoffs(game.utilities, penalty)
    two_rounds = np.tile(cycle, 2)
    slots = np.cumsum(np.append(0, game.travel.legs[two_rounds[:-1], two_rounds[1:]] + dwell))
    starts = np.arange(len(cycle))
    for site in game.utilities.targets:
        arrivals, here = np.flatnonzero(two_rounds == site), cycle == site
        ends = arrivals[np.searchsorted(arrivals, starts, side="right")]
        delays = slots[ends] - slots[starts] - np.where(here, dwell, 0)
        if visibility == "none" and not from_arrival:
            gaps = np.sort(delays[here])
            attack = blind.best_attack(site, gaps)
            yield float(blind.totals(attack, gaps).sum() / gaps.sum()), attack
            continue
        after: tuple[int, ...] = ()
        on_leaving = visibility == "local" and not from_arrival
        if visibility == "full":
            delays, after = delays.max(keepdims=True), (int(cycle[delays.argmax()]),)
        elif visibility == "local":
            delays, after = delays[here & (ends - starts > int(on_leaving))], (site,)
        if len(delays):
            payoff, limit = best_on_average(delays, partial(game.utilities.gathered, site), penalty)
            yield payoff, Attack(site, limit, after, on_leaving)
