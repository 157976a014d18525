"""The policy: graph layers over the sites, an LSTM over the tour so far, and a masked pointer.

It reads only travel times, so it follows walls and one-way streets, and does not care how a
map is turned. Shapes use B for instances, S for tours of each, n for sites and k for neighbours.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import torch
from torch import Tensor, nn

from psg_patrol.floor.travel import UNIT_SQUARE_MEAN_DISTANCE

GREEDY_ALPHA = 0.0
"""The alpha at which the network was trained for short tours alone."""

_WIDTH = 64
_GRAPH_LAYERS = 3
_NEIGHBOURS = 10
_FAR = 1e9
_COLDEST = 0.17


def normalised(costs: Tensor) -> Tensor:
    """Scale each matrix to the mean distance in the unit square, for which alpha is defined."""
    n = costs.shape[-1]
    costs = costs * (1 - torch.eye(n, device=costs.device))
    mean = costs.sum((1, 2), keepdim=True) / max(1, n * (n - 1))
    return costs * (UNIT_SQUARE_MEAN_DISTANCE / mean.clamp(min=1e-30))


def temperature(alpha: Tensor, size: int) -> Tensor:
    """The weight of entropy against length. The ideal policy is exp(-length / temperature).

    It has a floor, because a policy with no reward for entropy stops exploring, and so learning.
    """
    return (alpha / 10).clamp(min=_COLDEST / math.sqrt(size))


def tour_lengths(costs: Tensor, tours: Tensor) -> Tensor:
    """The length [B, S] of each closed tour in [B, S, n]."""
    legs = tours * costs.shape[-1] + tours.roll(-1, dims=2)
    return costs.flatten(1).gather(1, legs.flatten(1)).view(tours.shape).sum(2)


def _rows(table: Tensor, index: Tensor) -> Tensor:
    """``table[b, index[b, ...]]`` for each instance b."""
    count, n, width = table.shape
    first = torch.arange(0, count * n, n, device=index.device).view(-1, *[1] * (index.dim() - 1))
    return (
        table.reshape(-1, width).index_select(0, (index + first).flatten()).view(*index.shape, -1)
    )


class GraphLayer(nn.Module):
    """Adds to each site the mean of the messages from its nearest neighbours."""

    def __init__(self) -> None:
        super().__init__()
        self.own = nn.Linear(_WIDTH, _WIDTH)
        self.other = nn.Linear(_WIDTH, _WIDTH, bias=False)
        self.edge = nn.Linear(3, _WIDTH, bias=False)
        self.update = nn.Linear(_WIDTH, _WIDTH)
        self.norm = nn.LayerNorm(_WIDTH)

    def forward(self, sites: Tensor, neighbours: Tensor, edges: Tensor) -> Tensor:
        """Update ``sites`` [B, n, width], given ``neighbours`` [B, n, k] and their ``edges``."""
        messages = self.own(sites)[:, :, None] + _rows(self.other(sites), neighbours)
        updated: Tensor = self.norm(
            sites + self.update((messages + self.edge(edges)).relu().mean(2))
        )
        return updated


class _Encoded(NamedTuple):
    """What stays the same during a tour. ``closeness`` is 0 from a site to itself."""

    costs: Tensor
    both_ways: Tensor
    closeness: Tensor
    sites: Tensor
    keys: Tensor
    messages: Tensor
    mode: Tensor


class _Progress(NamedTuple):
    """Where each tour stands. ``crowd`` is each site's total distance to the ``open`` ones."""

    here: Tensor
    before: Tensor
    open: Tensor
    crowd: Tensor
    left: int


class GraphPointerNetwork(nn.Module):
    """Builds closed tours from site 0, one site at a time, for any alpha from 1 to 10."""

    def __init__(self) -> None:
        super().__init__()
        self.embed = nn.Linear(8, _WIDTH)
        self.layers = nn.ModuleList(GraphLayer() for _ in range(_GRAPH_LAYERS))
        self.key = nn.Linear(_WIDTH, _WIDTH)
        self.message = nn.Linear(_WIDTH, _WIDTH, bias=False)
        self.situation = nn.Linear(8, _WIDTH)
        self.memory = nn.LSTMCell(_WIDTH, _WIDTH)
        self.query = nn.Linear(2 * _WIDTH, _WIDTH)
        self.move = nn.Linear(12, _WIDTH, bias=False)
        self.rivals = nn.Linear(_WIDTH, _WIDTH)
        self.mix = nn.Linear(_WIDTH, _WIDTH, bias=False)
        self.pointer = nn.Linear(_WIDTH, 1)
        nn.init.zeros_(self.pointer.weight)  # training starts from a nearest-neighbour policy

    def forward(self, costs: Tensor, alpha: Tensor, noise: Tensor) -> tuple[Tensor, Tensor]:
        """Return tours [B, S, n] and their log-probabilities [B, S].

        The loop never reads a value back from the device, so a GPU is not stalled.

        Args:
            costs: normalised travel times [B, n, n], with n at least 2.
            alpha: one for each instance, [B].
            noise: [n - 1, B, S, n]. Gumbel noise samples the policy, and zeros decode greedily.
        """
        steps, count, samples, n = noise.shape
        encoded = self._encode(costs, alpha)
        softness = temperature(alpha, n).view(-1, 1, 1)
        gain = 1 + 1 / (math.sqrt(n) * softness)
        here = before = torch.zeros(count, samples, dtype=torch.long, device=costs.device)
        is_open = costs.new_ones(count, samples, n)
        crowd = encoded.both_ways.sum(1, keepdim=True)
        state, tour, log_p = None, [here], costs.new_zeros(count, samples)
        for step in range(steps):
            is_open = is_open.scatter(2, here[..., None], 0.0)
            crowd = crowd - _rows(encoded.both_ways, here)
            progress = _Progress(here, before, is_open, crowd, steps - step)
            reach = _rows(costs, here) + _FAR * (1 - is_open)
            nearest = reach.topk(min(_NEIGHBOURS, progress.left), largest=False)
            query, state = self._remember(encoded, progress, state)
            merit = self._point(encoded, progress, query, nearest.indices, nearest.values)
            # Far sites are judged by their travel time alone.
            logits = (-reach / softness).scatter_add(2, nearest.indices, gain * merit)
            before, here = here, (logits.detach() + noise[step]).argmax(2)
            log_p = log_p + logits.log_softmax(2).gather(2, here[..., None])[..., 0]
            tour.append(here)
        return torch.stack(tour, 2), log_p

    def _encode(self, costs: Tensor, alpha: Tensor) -> _Encoded:
        count, n, _ = costs.shape
        spacing = math.sqrt(n)  # makes the distance between neighbours the same for any n
        both_ways = (costs + costs.mT) / 2
        apart = both_ways * spacing + _FAR * torch.eye(n, device=costs.device)
        closeness = (-apart.clamp(max=30)).exp()
        near = apart.topk(min(_NEIGHBOURS, n - 1), largest=False)
        legs = [(matrix.gather(2, near.indices) * spacing).log1p() for matrix in (costs, costs.mT)]
        edges = torch.stack([*legs, closeness.gather(2, near.indices)], 3)
        heat = temperature(alpha, n)
        mode = torch.stack([heat, (-10 * heat).exp(), (-heat * spacing).exp()], 1)[:, None]
        facts = [
            4 * (both_ways.mean(2) - UNIT_SQUARE_MEAN_DISTANCE),
            both_ways.amax(2),
            both_ways[:, 0],
            near.values[..., 0].log1p(),
            closeness.sum(2).log1p(),
        ]
        sites = self.embed(torch.cat([torch.stack(facts, 2), mode.expand(count, n, -1)], 2))
        for layer in self.layers:
            sites = layer(sites, near.indices, edges)
        return _Encoded(
            costs, both_ways, closeness, sites, self.key(sites), self.message(sites), mode
        )

    def _remember(
        self, encoded: _Encoded, progress: _Progress, state: tuple[Tensor, Tensor] | None
    ) -> tuple[Tensor, tuple[Tensor, Tensor]]:
        """Feed the latest site to the LSTM, and return the pointer's query with the new state."""
        here, left, n = progress.here, progress.left, encoded.costs.shape[-1]
        home = encoded.costs[:, :, 0].gather(1, here)
        facts = [
            home,
            progress.crowd.gather(2, here[..., None])[..., 0] / left,
            progress.crowd[..., 0] / left,
            torch.full_like(home, left / n),
            torch.full_like(home, left**-0.5),
        ]
        situation = torch.cat([torch.stack(facts, 2), encoded.mode.expand(*here.shape, -1)], 2)
        latest = (_rows(encoded.sites, here) + self.situation(2 * situation)).flatten(0, 1)
        hidden, cell = self.memory(latest, state)
        return self.query(torch.cat([hidden, latest], 1)).view(*here.shape, 1, -1), (hidden, cell)

    def _point(
        self, encoded: _Encoded, progress: _Progress, query: Tensor, options: Tensor, costs: Tensor
    ) -> Tensor:
        """The merit [B, S, k] of going to each of the ``options``, which cost ``costs``."""
        spacing = math.sqrt(encoded.costs.shape[-1])

        def approach(distances: Tensor) -> Tensor:
            """How much farther each option is than the present site, by some measure."""
            change = distances.gather(2, options) - distances.gather(2, progress.here[..., None])
            return (change * spacing).asinh()

        def farthest_open_from(distances: Tensor) -> Tensor:
            return _rows(encoded.both_ways, (distances * progress.open).argmax(2))

        home = encoded.costs[:, None, :, 0].expand_as(progress.open)
        company = _rows(encoded.closeness, options) * progress.open[:, :, None]
        crowding = company.sum(3)
        facts = [
            (costs * spacing).log1p(),
            ((costs - costs[..., :1]) * spacing).log1p(),
            (-home.gather(2, options) * spacing).exp(),
            approach(home),
            2 * approach(progress.crowd / progress.left),
            approach(_rows(encoded.both_ways, progress.before)),
            approach(farthest_open_from(home)),
            approach(farthest_open_from(_rows(encoded.both_ways, progress.here))),
            crowding.log1p(),
            (crowding + 0.02).log() / 2,
            2 * company.amax(3),
            company.square().sum(3).sqrt(),
        ]
        from_open = (company / (1 + crowding[..., None])).flatten(1, 2) @ encoded.messages
        hidden = _rows(encoded.keys, options) + query + self.move(2 * torch.stack(facts, 3))
        hidden = (hidden + from_open.view_as(hidden)).relu()
        # The nearest options are the real rivals, so they count most in what all are told.
        share = (-costs * spacing).softmax(2)[..., None]
        hidden = self.mix(hidden) + self.rivals((share * hidden).sum(2, keepdim=True))
        merit: Tensor = self.pointer(hidden.relu())[..., 0]
        return merit
