"""``min_kemeny``: the chain with the least weighted Kemeny constant (Patel et al.).

That constant is the mean step's length times the trace of the fundamental matrix. Where all
legs run both ways, the search keeps to reversible chains, as Patel et al. do, and every local
minimum is the global one. One-way legs rule those out, and the result is a local minimum.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Game
from psg_patrol.game.chains import Chain
from psg_patrol.strategies.baselines.flows import balanced, chain_with_shares, potentials, pruned
from psg_patrol.strategies.chain_walk import ChainWalk

_MAX_ROUNDS = 1500
_PATIENCE = 30
_ENOUGH = 2e-5
"""The search ends when ``_PATIENCE`` rounds together gain less than this share."""

_MOMENTUM = 0.9
_SMALLEST_FLOW = 1e-30


def min_kemeny_chain(game: Game, shares: Any = None, stay: bool = True) -> Chain:
    """The chain that reaches a random site soonest, among those with the given visit shares."""
    return chain_with_shares(game, shares, stay, _descend)


def _objective(flows: Floats, steps: Ints) -> tuple[float, Floats]:
    """The logarithm of the weighted Kemeny constant, and its gradient."""
    shares = flows.sum(axis=1)
    fundamental = np.linalg.inv(np.eye(len(flows)) - flows / shares[:, None] + shares)
    kemeny, mean_step = np.trace(fundamental), (flows * steps).sum()
    gradient = (fundamental @ fundamental).T / (shares[:, None] * kemeny) + steps / mean_step
    return math.log(kemeny * mean_step) if kemeny > 0 else math.inf, gradient


def _descend(flows: Floats, steps: Ints) -> Floats:
    """Mirror descent with momentum: multiplicative steps, each balanced to the shares again."""
    shares, used = flows.sum(axis=1), flows > 0
    reversible = (used == used.T).all()
    value, gradient = _objective(flows, steps)
    rate, move, history = 0.1, np.zeros_like(flows), [value]
    for _ in range(_MAX_ROUNDS):
        slope = (gradient + gradient.T) / 2 if reversible else gradient
        weighted = flows * slope
        slope = slope - potentials(flows, weighted.sum(axis=1), weighted.sum(axis=0))
        move = np.clip(_MOMENTUM * move - rate * slope, -1, 1)
        weights = np.maximum(flows * np.exp(move), _SMALLEST_FLOW) * used
        trial = balanced((weights + weights.T) / 2 if reversible else weights, shares)
        if trial is not None and (found := _objective(trial, steps))[0] < value:
            flows, (value, gradient), rate = trial, found, rate * 1.1
        else:
            move, rate = 0 * move, rate / 2
        history.append(value)
        if len(history) > _PATIENCE and history[-_PATIENCE] - value < _ENOUGH:
            break
    fewer = pruned(flows, shares)
    return flows if fewer is None else fewer


class MinKemeny(ChainWalk):
    """Follows :func:`min_kemeny_chain`."""

    def __init__(self, game: Game, rng: np.random.Generator, no_stay: bool) -> None:
        super().__init__(min_kemeny_chain(game, stay=not no_stay), rng, game)
