"""The paper's two criteria: the entropy rate, and the expected maximum reward (EMR)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, Trace
from psg_patrol.game.timeline import Timeline
from psg_patrol.strategies.base import Strategy

EMR_LOOPS = 20
"""The default horizon of EMR, in lengths of the fixed loop."""


class EntropyRate(NamedTuple):
    """Bits a visit, and whether that is ``exact``, an ``estimate`` or an ``upper bound``."""

    bits: float
    kind: str


class Emr(NamedTuple):
    """The expected maximum reward, its standard error, and the horizon in slots."""

    value: float
    error: float
    horizon: int


def entropy_rate(strategy: Strategy, visits: int = 3000) -> EntropyRate:
    """The entropy of the next site given the past, from a new strategy's own probabilities.

    Unless the strategy is a chain, this runs it and averages the information in its choices.
    Where the visits do not reveal every choice, that mean estimates an upper bound.
    """
    chain = strategy.own_chain()
    if chain is not None:
        hides = strategy.makes_detours or len(set(chain.sites.tolist())) < len(chain.sites)
        bits = chain.entropy_rate
        return EntropyRate(bits, "upper bound" if hides and bits else "exact")
    if not strategy.randomness.is_present:
        return EntropyRate(0.0, "exact")
    game, bits = strategy.game, strategy.bits_in(visits)
    shown = (
        game.among_destinations(game.travel.direct).all() and strategy.randomness.shows_in_targets
    )
    kind = "estimate" if shown and not strategy.makes_detours else "upper bound"
    return EntropyRate(min(max(bits / visits, 0), math.log2(game.size)), kind)


def expected_maximum_reward(game: Game, trace: Trace, horizon: int | None = None) -> Emr:
    """The largest, over sites, of the mean H(longest idle time) in a window of ``horizon`` slots.

    Over an endless random patrol the longest gap is endless too, so EMR needs a horizon.
    """
    horizon = EMR_LOOPS * game.loop_slots if horizon is None else horizon
    timeline = Timeline(game, trace)
    slots = timeline.slots - timeline.slots[0]
    if horizon < 1 or (windows := int(slots[-1] // horizon)) < 2:
        raise PatrolError("EMR needs a horizon of at least 1 slot, and a trace of two horizons")
    borders = np.arange(windows + 1) * horizon
    rewards = np.zeros((game.size, windows))
    for site, at in enumerate(timeline.visits):
        arrivals = slots[at]
        cuts = np.union1d(borders, arrivals[arrivals < borders[-1]])
        latest = np.concatenate([[-np.inf], arrivals])[
            np.searchsorted(arrivals, cuts[:-1], "right")
        ]
        idle = (cuts[1:] - np.maximum(cuts[:-1], latest + game.travel.dwells[site])).clip(0)
        longest = np.maximum.reduceat(idle, np.searchsorted(cuts, borders[:-1]))
        rewards[site] = game.utilities.gathered(site, longest)
    worst = rewards[rewards.mean(axis=1).argmax()]
    return Emr(float(worst.mean()), float(worst.std(ddof=1)) / math.sqrt(windows), horizon)
