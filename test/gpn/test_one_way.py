import collections
import itertools

import numpy as np
import pytest

from helpers import graph_game
from psg_patrol.gpn import one_way
from psg_patrol.gpn.decoding import decode, gumbel_noise
from psg_patrol.gpn.instances import open_ground
from psg_patrol.gpn.network import UNIT_SQUARE_MEAN_DISTANCE
from psg_patrol.gpn.sampler import Sampler, TourRequest
from psg_patrol.gpn.validation import ideal_policy
from psg_patrol.strategies import Settings, make_strategy


@pytest.fixture(scope="module")
def sampler():
    return Sampler(device="cpu")


def test_repaired_tours_follow_the_ideal_distribution_from_any_start():
    rng = np.random.default_rng(0)
    costs, tours = rng.uniform(0, 3, (5, 5)), [(0, *p) for p in itertools.permutations(range(1, 5))]
    ideal = np.exp([-costs[tour, np.roll(tour, -1)].sum() for tour in tours])
    ideal /= ideal.sum()
    mended = one_way.mended(np.tile(tours[ideal.argmin()], (4000, 1)), costs, rng)
    counts = collections.Counter(map(tuple, mended.tolist()))
    assert [counts[tour] / 4000 for tour in tours] == pytest.approx(ideal, abs=0.025)
    bits = one_way.information(np.array(tours), costs)
    assert np.exp2(-bits).sum() == pytest.approx(1)


@pytest.mark.parametrize("alpha", [1, 5])
def test_on_a_one_way_ring_tours_are_as_long_as_enumeration_says(sampler, alpha):
    # By the quicker way, the other sites are 1, 2, 3, 4, 3, 2 and 1 legs off.
    costs = (np.arange(8) - np.arange(8)[:, None]) % 8 * UNIT_SQUARE_MEAN_DISTANCE / (16 / 7)
    (tours,) = sampler.sample([TourRequest(costs, alpha, 500)], np.random.default_rng(0))
    length, nats = (figure.item() for figure in ideal_policy(costs[None], [alpha]))
    lengths = [costs[tour.sites, np.roll(tour.sites, -1)].sum() for tour in tours]
    assert np.mean(lengths) == pytest.approx(length, rel=0.05)
    bits = np.mean([tour.bits for tour in tours])
    assert nats / np.log(2) - 0.2 < bits < 1.25 * nats / np.log(2) + 0.2


def test_a_patrol_goes_the_right_way_round():
    ring = "adgjmpsbehknqtcfilor"
    game = graph_game([1] * 20, {ring[k - 1] + ring[k]: 4 for k in range(20)}, one_way=True)
    strategy = make_strategy(game, Settings("gpn_b", 1, "tour"), seed=0)
    stops = np.array([0] + [strategy.choose_target(0) for _ in range(20 * 200)])
    assert game.travel.seconds[stops[:-1], stops[1:]].sum() / 200 < 1.1 * 80


def test_symmetric_costs_get_the_networks_own_tours(sampler):
    costs = open_ground(np.random.default_rng(1), 1, 12)
    costs = ((costs + costs.transpose(0, 2, 1)) / 2).astype(np.float32)
    (tours,) = sampler.sample([TourRequest(costs[0], 2, 20)], np.random.default_rng(2))
    noise = gumbel_noise(np.random.default_rng(2), 1, 20, 12)
    own = decode(sampler.network, costs, np.array([2]), noise)[1][0]
    assert [tour.sites for tour in tours] == own.tolist()
