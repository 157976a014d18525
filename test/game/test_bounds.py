import numpy as np
import pytest

from helpers import graph_game, planned, point_game, random_game, random_sparse_game
from psg_patrol.game import VISIBILITIES, Chain, exact_score, proven_bound, score
from psg_patrol.strategies import Settings, tune


def some_game(seed):
    if seed % 3 == 0:
        return random_sparse_game(seed + 1, 6)
    if seed % 3 == 1:
        return random_game(seed, 5, width=15, degree=seed % 2, dwell=seed % 4)
    points = np.random.default_rng(seed).random((6, 2)) * 4 + [[0, 0], [25, 0]] * 3
    return point_game(points, [1, 0, (0.2, 0.03), (1, -0.1, 0.004), 0.3, 0.01])


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("visibility", VISIBILITIES)
@pytest.mark.slow
def test_no_chain_gets_below_the_bound_not_even_an_optimised_one(seed, visibility):
    game, penalty = some_game(seed), ["0x", "0.2x", "1x"][seed // 3]
    bound, rng = proven_bound(game, visibility, penalty), np.random.default_rng(seed)
    weights = rng.random((10, game.size, game.size)) ** 3 * (game.travel.legs > 0)
    chains = [Chain(game, w / w.sum(axis=1, keepdims=True)) for w in weights]
    chains.append(tune(game, Settings("minimax"), visibility, penalty).solution.chain)
    assert min(exact_score(chain, visibility, penalty).payoff for chain in chains) >= bound - 1e-9


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("settings", [("tour",), ("bgt",), ("sg", 20), ("bwalk", 1.05, "tour")])
def test_no_schedule_scores_below_the_bound(seed, settings):
    game = some_game(seed)
    trace = planned(game, 5000, *settings)
    for visibility in VISIBILITIES:
        found = score(game, trace, visibility, "0.1x", memory=3)
        assert found.high >= proven_bound(game, visibility, "0.1x")


@pytest.mark.parametrize(("visibility", "optimum"), [("full", 60), ("local", 60), ("none", 30.5)])
def test_on_a_one_way_ring_it_is_the_loops_payoff_but_for_a_leg(visibility, optimum):
    edges = {a + b: 5 for a, b in zip("abcdefghijkl", "bcdefghijkla", strict=True)}
    bound = proven_bound(graph_game([1] * 12, edges, one_way=True), visibility, 0)
    assert optimum - (5.1 if visibility == "full" else 0.2) <= bound <= optimum


def test_at_no_penalty_it_is_far_above_what_cannot_be_interrupted():
    game = random_game(0, 20)
    assert proven_bound(game, "full", 0) > 1.5 * game.lower_bound


def test_a_far_site_without_utility_does_not_raise_it():
    game = point_game([(0, 0), (3, 0), (0, 500)], [1, 1, 0])
    assert game.lower_bound == proven_bound(game, "full", 1000) == 2
