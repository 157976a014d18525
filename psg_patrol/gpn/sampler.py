"""Inference: tours for many requests at a time, from a weights file on a device."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.gpn import archive, one_way
from psg_patrol.gpn.decoding import decode, gumbel_noise
from psg_patrol.gpn.devices import pick_device, use_threads
from psg_patrol.gpn.network import temperature
from psg_patrol.strategies.base import Tour
from psg_patrol.values import Range, number, user_path, whole_number

MAX_WORK = 50_000_000
"""The most tours times sites squared in one batch, which bounds its memory."""

_SITES_AT_A_TIME = 2000


@dataclass(frozen=True, eq=False)
class TourRequest:
    """``count`` closed tours from site 0, for a square matrix of travel times in any unit."""

    costs: Floats
    alpha: float
    count: int

    def __post_init__(self) -> None:
        number("alpha", self.alpha, Range(1, 10))
        whole_number("count", self.count, Range(1, 1024))
        if self.costs.shape != (self.size, self.size) or self.size < 2:
            raise PatrolError("costs must be a square matrix for at least 2 sites")
        if self.work > MAX_WORK:
            raise PatrolError(f"count times sites squared must be at most {MAX_WORK:,}")
        if not (np.isfinite(self.costs) & (self.costs >= 0)).all():
            raise PatrolError("costs must be finite and at least 0")

    @property
    def work(self) -> int:
        """Tours times sites squared."""
        return self.count * self.costs.size

    @property
    def size(self) -> int:
        """The number of sites."""
        return len(self.costs)


class Sampler:
    """A loaded and warmed-up network. Without ``weights``, it is the one that we ship."""

    def __init__(self, weights: str | Path = "", device: str = "auto", threads: int = 1) -> None:
        self.device = pick_device(device)
        use_threads(threads)
        path = user_path(weights) if weights else archive.SHIPPED_WEIGHTS
        self.network = archive.load(path)[0].to(self.device).eval()
        self.sample([TourRequest(np.ones((12, 12)), 1, 8)], np.random.default_rng(0))

    @torch.inference_mode()
    def sample(self, requests: Sequence[TourRequest], rng: np.random.Generator) -> list[list[Tour]]:
        """Each request's tours. Requests of one size are decoded together."""
        results: dict[TourRequest, list[Tour]] = {}
        for batch in _batches(requests):
            samples, size = max(request.count for request in batch), batch[0].size
            costs = np.stack([request.costs for request in batch])
            alphas = np.array([request.alpha for request in batch])
            noise = gumbel_noise(rng, len(batch), samples, size)
            tours, log_p = (t.cpu().numpy() for t in decode(self.network, costs, alphas, noise)[1:])
            if (np.sort(tours, axis=2) != np.arange(size)).any():
                raise PatrolError("the network gave something that is no tour; check the weights")
            for request, sites, bits in zip(batch, tours, -log_p / np.log(2), strict=True):
                results[request] = _finished(request, sites[: request.count], bits, rng)
        return [results[request] for request in requests]

    def stream(self, costs: Floats, alpha: float, rng: np.random.Generator) -> Callable[[], Tour]:
        """A function that returns another tour at each call."""
        request = TourRequest(costs, alpha, min(256, max(1, _SITES_AT_A_TIME // len(costs))))

        def tours() -> Iterator[Tour]:
            while True:
                yield from self.sample([request], rng)[0]

        return tours().__next__


def _finished(
    request: TourRequest, tours: Ints, bits: Floats, rng: np.random.Generator
) -> list[Tour]:
    """The network's tours, mended if the costs have a direction."""
    if one_way.is_one_way(request.costs):
        heat = float(temperature(torch.tensor(request.alpha), request.size))
        costs = one_way.scaled(request.costs) / heat
        tours = one_way.mended(tours, costs, rng)
        bits = one_way.information(tours, costs)
    return list(map(Tour, tours.tolist(), bits.tolist()))


def _batches(requests: Sequence[TourRequest]) -> Iterator[list[TourRequest]]:
    batch: list[TourRequest] = []
    for request in sorted(requests, key=lambda request: (request.size, request.count)):
        work = (len(batch) + 1) * request.count * request.costs.size
        if batch and (request.size != batch[0].size or work > MAX_WORK):
            yield batch
            batch = []
        batch.append(request)
    if batch:
        yield batch
