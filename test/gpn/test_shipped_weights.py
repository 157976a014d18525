import numpy as np
import pytest

from helpers import graph_game
from psg_patrol.gpn.archive import SHIPPED_WEIGHTS
from psg_patrol.gpn.instances import floor_plans, open_ground
from psg_patrol.gpn.network import GREEDY_ALPHA, UNIT_SQUARE_MEAN_DISTANCE
from psg_patrol.gpn.sampler import Sampler
from psg_patrol.gpn.validation import best_lengths, ideal_policy, measure
from psg_patrol.strategies import Settings, make_strategy


@pytest.fixture(scope="module")
def network():
    return Sampler(device="cpu").network


def test_the_file_is_small():
    assert SHIPPED_WEIGHTS.stat().st_size < 5_000_000


def test_the_ideal_policy_on_a_square_has_its_closed_form():
    side, across = 1, 2**0.5
    costs = np.array([[np.roll([0, side, across, side], k) for k in range(4)]])
    lengths = np.array([4.0] * 2 + [2 + 2 * across] * 4)
    chances = np.exp(-lengths / 0.5) / np.exp(-lengths / 0.5).sum()
    mean, entropy = ideal_policy(costs, [5])
    assert (mean.item(), entropy.item()) == pytest.approx(
        (chances @ lengths, -chances @ np.log(chances))
    )


@pytest.mark.slow
def test_sampled_tours_are_as_long_as_enumeration_says_and_entropy_rises(network):
    costs, alphas = open_ground(np.random.default_rng(77), 16, 10), [1, 3, 7, 9]
    lengths, entropies = zip(*(measure(network, costs, a, 500) for a in alphas), strict=True)
    assert np.mean(lengths, axis=1) == pytest.approx(
        ideal_policy(costs, alphas)[0].mean(0), rel=0.05
    )
    assert (np.diff(entropies) > 0).all()


@pytest.mark.parametrize(
    ("kind", "size", "limit"),
    [(open_ground, 20, 1.04), (open_ground, 50, 1.10), (floor_plans, 20, 1.08)],
)
@pytest.mark.slow
def test_greedy_tours_are_short(network, kind, size, limit):
    costs = kind(np.random.default_rng(78), 48, size)
    assert 1 <= np.mean(measure(network, costs, GREEDY_ALPHA)[0] / best_lengths(costs)) < limit


def test_a_patrol_follows_travel_times_and_not_straight_lines():
    ring = "adgbehcf"  # by position, the sites lie in alphabetical order
    game = graph_game([1] * 8, {ring[k - 1] + ring[k]: 10 for k in range(8)})
    strategy = make_strategy(game, Settings("gpn_b", 1, "tour"), seed=0)
    stops = np.array([0] + [strategy.choose_target(0) for _ in range(8 * 500)])
    seconds, unit = game.travel.seconds, game.travel.seconds.sum() / 56 / UNIT_SQUARE_MEAN_DISTANCE
    ideal = ideal_policy(seconds[None] / unit, [1])[0].item() * unit
    assert seconds[stops[:-1], stops[1:]].sum() / 500 == pytest.approx(ideal, rel=0.05)
    assert ideal < 0.5 * seconds[range(8), np.roll(range(8), -1)].sum()
