"""How good a network is, on fixed instances that training never draws."""

from __future__ import annotations

import itertools

import numpy as np
import torch
from scipy.special import softmax

from psg_patrol.arrays import Floats
from psg_patrol.floor.tours import shortest_tour, tour_length
from psg_patrol.gpn.decoding import decode, gumbel_noise
from psg_patrol.gpn.instances import open_ground
from psg_patrol.gpn.network import GREEDY_ALPHA, GraphPointerNetwork, tour_lengths

_INSTANCES = 64
_PRECISION = 1e6


def best_lengths(costs: Floats) -> Floats:
    """The length of the shortest tour that local search finds for each instance."""
    whole = np.rint(costs * _PRECISION).astype(np.int64)
    return np.array([tour_length(cost, shortest_tour(cost)) / _PRECISION for cost in whole])


def ideal_policy(costs: Floats, alphas: list[float]) -> tuple[Floats, Floats]:
    """The exact mean length and entropy (nats) [instance, alpha], by enumerating all tours."""
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, costs.shape[1]))])
    following = np.roll(tours, -1, axis=1)
    means, entropies = [], []
    for cost in costs:
        lengths = cost[tours, following].sum(axis=1)
        chances = softmax(-10 * lengths / np.array(alphas)[:, None], axis=1)
        means.append(chances @ lengths)
        entropies.append(-(chances * np.log(chances + 1e-300)).sum(axis=1))
    return np.array(means), np.array(entropies)


@torch.no_grad()
def measure(
    network: GraphPointerNetwork, costs: Floats, alpha: float, samples: int = 1
) -> tuple[Floats, float]:
    """Each instance's mean tour length, and the mean entropy. ``GREEDY_ALPHA`` is not sampled."""
    noise = gumbel_noise(np.random.default_rng(0), len(costs), samples, costs.shape[1])
    if alpha == GREEDY_ALPHA:
        noise = np.zeros_like(noise)
    _, tours, log_p = decode(network, costs, np.full(len(costs), alpha), noise)
    return tour_lengths(torch.as_tensor(costs), tours.cpu()).mean(1).numpy(), -float(log_p.mean())


class Validation:
    """Greedy tours' excess over the best known, and sampled tours' excess over the ideal policy."""

    def __init__(self) -> None:
        rng = np.random.default_rng([1, 2, 3])
        self._cases = {}
        for size in (20, 50):
            costs = open_ground(rng, _INSTANCES, size)
            self._cases[f"greedy_{size}"] = costs, GREEDY_ALPHA, 1, best_lengths(costs)
        costs = open_ground(rng, _INSTANCES, 8)
        for alpha, ideal in zip((1, 9), ideal_policy(costs, [1, 9])[0].T, strict=True):
            self._cases[f"alpha_{alpha}"] = costs, alpha, 32, ideal

    def __call__(self, network: GraphPointerNetwork) -> dict[str, float]:
        """Each case's mean relative excess."""
        return {
            name: float(np.mean(measure(network, costs, alpha, samples)[0] / reference) - 1)
            for name, (costs, alpha, samples, reference) in self._cases.items()
        }
