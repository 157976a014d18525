import itertools
from collections import Counter

import numpy as np
import pytest
import torch
from scipy.stats import chisquare
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves

from psg_patrol.gpn.decoding import decode, gumbel_noise
from psg_patrol.gpn.instances import floor_plans, open_ground
from psg_patrol.gpn.network import GraphLayer, GraphPointerNetwork, tour_lengths
from psg_patrol.gpn.reinforce import batch_loss, central_self_critic
from psg_patrol.gpn.sampler import Sampler


@pytest.fixture(scope="module")
def network():
    return Sampler(device="cpu").network


def test_a_graph_layer_hears_its_neighbours_and_no_one_else():
    torch.manual_seed(0)
    sites = torch.randn(1, 4, 64, requires_grad=True)
    neighbours = torch.tensor([[[1, 2], [0, 2], [0, 1], [0, 1]]])
    GraphLayer()(sites, neighbours, torch.rand(1, 4, 2, 3))[0, 0, 0].backward()
    assert (sites.grad[0].abs().sum(1) > 0).tolist() == [True, True, True, False]


@pytest.mark.parametrize("size", [2, 3, 11, 12, 70])
@pytest.mark.parametrize("scale", [0, 1e-12, 1, 1e25])
def test_every_output_is_a_tour(network, size, scale):
    rng = np.random.default_rng(size)
    costs = floor_plans(rng, 3, size) * scale
    _, tours, log_p = decode(network, costs, np.array([0, 1, 10]), gumbel_noise(rng, 3, 5, size))
    assert (tours.sort(2).values == torch.arange(size)).all()
    assert not tours[..., 0].any()
    assert log_p.isfinite().all()


def test_tours_come_as_often_as_their_log_probabilities_say(network):
    rng = np.random.default_rng(0)
    costs, noise = open_ground(rng, 1, 5), gumbel_noise(rng, 1, 10_000, 5)
    with torch.no_grad():
        _, tours, log_p = decode(network, costs, np.array([5]), noise)
    tours = list(map(tuple, tours[0].tolist()))
    counts, chances = (
        Counter(tours),
        dict(zip(tours, log_p[0].double().exp().tolist(), strict=True)),
    )
    assert (len(chances), sum(chances.values())) == (24, pytest.approx(1, abs=1e-4))
    expected = np.array([chances[tour] for tour in counts])
    assert chisquare(list(counts.values()), 10_000 * expected / expected.sum()).pvalue > 0.001


def test_an_instance_is_not_affected_by_its_batch(network):
    rng = np.random.default_rng(0)
    costs, noise, alphas = open_ground(rng, 3, 15), gumbel_noise(rng, 3, 4, 15), np.array([1, 3, 9])
    alone = decode(network, costs[1:2], alphas[1:2], noise[:, 1:2])[1]
    assert (decode(network, costs, alphas, noise)[1][1:2] == alone).all()


def test_tour_lengths_follow_the_direction_of_travel():
    costs, tour = torch.rand(1, 4, 4), [0, 2, 3, 1]
    expected = sum(costs[0, a, b] for a, b in itertools.pairwise([*tour, 0]))
    assert tour_lengths(costs, torch.tensor([[tour]])).item() == pytest.approx(expected.item())


def test_the_baseline_leaves_the_reward_in_the_advantage():
    greedy = torch.tensor([[10.0], [20.0]])
    cost = greedy + torch.tensor([[1.0, 3.0], [3.0, 1.0]])
    assert (cost - central_self_critic(cost, greedy)).tolist() == [[-1.5, 1.5], [1.5, -1.5]]


class OneDevice(TorchDispatchMode):
    """Fails an operation on tensors from two devices, as CUDA does, and counts the copies."""

    copies = 0

    def __torch_dispatch__(self, operation, types, args=(), kwargs=None):
        tensors = [leaf for leaf in tree_leaves((args, kwargs)) if isinstance(leaf, torch.Tensor)]
        devices = {tensor.device.type for tensor in tensors if tensor.dim()}
        assert len(devices) <= 1, f"{operation} mixes {devices}"
        result = operation(*args, **(kwargs or {}))
        self.copies += devices == {"cpu"} and getattr(result, "is_meta", False)
        return result


@pytest.mark.slow
def test_decoding_and_training_stay_on_the_networks_device():
    """Meta tensors hold no values, so reading one back to the host fails too."""
    network, rng = GraphPointerNetwork().to("meta"), np.random.default_rng(0)
    with OneDevice() as guard:
        _, tours, _ = decode(
            network, open_ground(rng, 2, 13), np.ones(2), gumbel_noise(rng, 2, 3, 13)
        )
        assert (tours.is_meta, guard.copies) == (True, 3)
        batch_loss(network, rng).backward()
    assert all(parameter.grad.is_meta for parameter in network.parameters())


def test_that_check_catches_a_tensor_left_behind():
    network, rng = GraphPointerNetwork().to("meta"), np.random.default_rng(0)
    noise = torch.as_tensor(gumbel_noise(rng, 1, 1, 4))
    with OneDevice(), pytest.raises(AssertionError, match="mixes"):
        network(torch.ones(1, 4, 4, device="meta"), torch.ones(1, device="meta"), noise)
