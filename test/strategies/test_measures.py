import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy.special import entr

from helpers import planned, random_game, random_sparse_game, trace_of, worked_game
from psg_patrol.game import exact_score, score
from psg_patrol.strategies import (
    ALGORITHMS,
    Settings,
    entropy_rate,
    expected_maximum_reward,
    make_strategy,
)
from psg_patrol.strategies.paper.bwalk.patrol import scaled_distances
from psg_patrol.strategies.paper.bwalk.round_odds import log_order_weight
from psg_patrol.strategies.paper.bwalk.spanning_trees import SpanningTrees


def rate(game, *settings, visits=3000):
    return entropy_rate(make_strategy(game, Settings(*settings), 0), visits)


def bits(items):
    counts = np.array(list(Counter(items).values()))
    return entr(counts / counts.sum()).sum() / math.log(2)


@pytest.mark.parametrize("algorithm", ["tour", "bgt", "sg_optimal"])
def test_a_fixed_schedule_has_no_entropy(algorithm):
    assert rate(random_game(0, 5), algorithm) == (0, "exact")


def test_tsp_b_has_the_papers_closed_form_and_can_be_scored_exactly():
    game, odds = random_game(0, 6), 0.4 ** np.arange(6)
    assert rate(game, "tsp_b", 0.6, "tour") == (
        pytest.approx(entr(odds / odds.sum()).sum() / math.log(2)),
        "exact",
    )
    chain = make_strategy(game, Settings("tsp_b", 0.6, "tour", True)).chain()
    trace = planned(game, 200_000, "tsp_b", 0.6, "tour", True)
    assert score(game, trace).payoff == pytest.approx(exact_score(chain).payoff, rel=0.02)


def test_hidden_choices_give_a_bound_that_says_so():
    result = rate(random_game(0, 9), "tsp_b", 0.6, "bgt", visits=20_000)
    geometric = (entr(0.6) + entr(0.4)) / 0.6 / math.log(2)
    assert result == (pytest.approx(geometric, rel=0.02), "upper bound")
    assert rate(random_sparse_game(0, 7), "sg", 3).kind == "upper bound"


def test_sg_at_alpha_0_is_uniform_over_the_other_sites():
    assert rate(random_game(0, 9), "sg", 0) == (pytest.approx(3, rel=1e-3), "estimate")


def test_the_chances_of_all_bwalk_rounds_add_up_to_one():
    log_weights = -np.log(1.01) * scaled_distances(random_game(0, 6))
    orders = [(0, *rest) for rest in itertools.permutations(range(1, 6))]
    weights = [log_order_weight(log_weights[np.ix_(order, order)]) for order in orders]
    assert np.logaddexp.reduce(weights) == pytest.approx(SpanningTrees(log_weights).log_total)


@pytest.mark.parametrize(
    ("settings", "length"), [(("bwalk", 1.01, "tour"), 4), (("gpn_b", 1, "tour"), 5)]
)
@pytest.mark.slow
def test_rounds_have_the_entropy_that_counting_them_gives(settings, length):
    game = random_game(0, 5)
    sites = planned(game, 100_001, *settings).sites.tolist()
    rounds = [tuple(sites[k : k + length + 1]) for k in range(0, 100_000, length)]
    counted = (bits(rounds) - bits(stops[0] for stops in rounds)) / length
    assert rate(game, *settings, visits=12_000) == (pytest.approx(counted, rel=0.03), "estimate")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.slow
def test_every_strategy_has_both_measures(algorithm):
    game = random_game(0, 5)
    settings = (algorithm, *ALGORITHMS[algorithm].alphas[1:2])
    assert 0 <= rate(game, *settings, visits=300).bits <= math.log2(5)
    assert expected_maximum_reward(game, planned(game, 3000, *settings)).value > game.lower_bound


def test_the_emr_of_the_fixed_loop_is_the_loop_payoff():
    game = random_game(0, 7, degree=1, dwell=3)
    assert expected_maximum_reward(game, planned(game, 2000, "tour")).value == pytest.approx(
        game.loop_payoff
    )


def test_emr_equals_a_count_slot_by_slot_and_grows_with_its_horizon():
    game = worked_game(dwell=1)
    trace = trace_of(game, np.random.default_rng(0).integers(3, size=3000))
    rewards = np.zeros((3, int(trace.times[-1]) // 40))
    for site, window in np.ndindex(rewards.shape):
        present, run = set(trace.times[trace.sites == site].tolist()), 0
        for slot in range(40 * window, 40 * window + 40):
            run = 0 if slot in present else run + 1
            rewards[site, window] = max(rewards[site, window], game.utilities.gathered(site, run))
    assert expected_maximum_reward(game, trace, 40).value == pytest.approx(
        rewards.mean(axis=1).max()
    )
    assert expected_maximum_reward(game, trace, 400).value > 2 * rewards.mean(axis=1).max()
