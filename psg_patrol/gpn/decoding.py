"""Running the network on NumPy arrays."""

from __future__ import annotations

import numpy as np
import torch
from torch import Tensor

from psg_patrol.arrays import Floats
from psg_patrol.gpn.network import GraphPointerNetwork, normalised


def gumbel_noise(rng: np.random.Generator, count: int, samples: int, size: int) -> Floats:
    """Noise that makes the network sample. It is drawn here so that any device gets the same."""
    noise: Floats = rng.standard_exponential((size - 1, count, samples, size), dtype=np.float32)
    return -np.log(np.maximum(noise, 1e-20))


def decode(
    network: GraphPointerNetwork, costs: Floats, alphas: Floats, noise: Floats
) -> tuple[Tensor, Tensor, Tensor]:
    """Decode on the network's device; return normalised costs, tours and log-probabilities."""
    device = network.pointer.weight.device
    costs = costs / np.maximum(costs.max(axis=(1, 2), keepdims=True), 1e-30)  # within float32
    on_device = [torch.as_tensor(a, dtype=torch.float32).to(device) for a in (costs, alphas, noise)]
    scaled = normalised(on_device[0])
    tours, log_p = network(scaled, *on_device[1:])
    return scaled, tours, log_p
