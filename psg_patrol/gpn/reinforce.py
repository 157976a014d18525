"""One training batch and its loss: REINFORCE on length minus entropy."""

from __future__ import annotations

import math

import numpy as np
from torch import Tensor

from psg_patrol.gpn import instances
from psg_patrol.gpn.decoding import decode, gumbel_noise
from psg_patrol.gpn.network import GREEDY_ALPHA, GraphPointerNetwork, temperature, tour_lengths

_INSTANCES = 16
_SAMPLES = 11
_GREEDY_SHARE = 0.7
_FLOOR_PLAN_SHARE = 0.3


def central_self_critic(cost: Tensor, greedy_length: Tensor) -> Tensor:
    """The baseline for the ``cost`` [B, S] of sampled tours, given greedy lengths [B, 1].

    It is the instance's greedy length, plus the batch's mean excess over greedy. What is left is
    corrected by the instance's other samples, shrunk as if one more had been exactly on it.
    """
    central = greedy_length + (cost - greedy_length).mean()
    left = cost - central
    return central + (left.sum(1, keepdim=True) - left) / cost.shape[1]


def batch_loss(network: GraphPointerNetwork, rng: np.random.Generator) -> Tensor:
    """Draw a size, an alpha and instances, and return a loss with the policy gradient."""
    if rng.random() < _GREEDY_SHARE:
        alpha, size = GREEDY_ALPHA, round(math.exp(rng.uniform(math.log(12), math.log(60))))
    else:
        alpha, size = 10 ** rng.random(), round(math.exp(rng.uniform(math.log(4), math.log(36))))
    kind = instances.floor_plans if rng.random() < _FLOOR_PLAN_SHARE else instances.open_ground
    noise = gumbel_noise(rng, _INSTANCES, 1 + _SAMPLES, size)
    noise[:, :, 0] = 0  # the first tour of each instance is the greedy one
    costs, tours, log_p = decode(
        network, kind(rng, _INSTANCES, size), np.full(_INSTANCES, alpha), noise
    )
    lengths, log_p = tour_lengths(costs, tours), log_p[:, 1:]
    # Entropy is the mean of -log p, so as part of the cost it gets its exact gradient.
    cost = lengths[:, 1:] + temperature(log_p.new_tensor(alpha), size) * log_p.detach()
    advantage = cost - central_self_critic(cost, lengths[:, :1])
    return (advantage / (advantage.std() + 0.05) * log_p).mean()
