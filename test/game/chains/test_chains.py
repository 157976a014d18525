import math

import numpy as np
import pytest

from helpers import (
    WORKED,
    WORKED_CHAIN,
    chain_trace,
    exact_best,
    graph_game,
    point_game,
    random_game,
    worked_game,
)
from psg_patrol.errors import PatrolError
from psg_patrol.game import VISIBILITIES, Chain, exact_score, score
from psg_patrol.game.player import Player

UNIT = {"ab": 1, "bc": 1, "ac": 1}


def random_chain(seed, size=4, **options):
    game = random_game(seed, size, width=5, **options)
    return Chain(game, np.random.default_rng(seed).dirichlet([6] * size, size=size))


@pytest.mark.parametrize(("utilities", "penalty", "values"), WORKED)
def test_worked_payoffs_to_four_decimals(utilities, penalty, values):
    chain = Chain(worked_game(utilities), WORKED_CHAIN)
    results = [exact_score(chain, visibility, penalty) for visibility in VISIBILITIES]
    results.append(exact_score(chain, "none", penalty, from_arrival=True))
    assert [result.payoff for result in results] == pytest.approx(values, abs=5e-5)
    assert [result.high for result in results] == pytest.approx(values, abs=5e-5)


def test_worked_attacks():
    def attack(case):
        result = exact_score(
            Chain(worked_game(WORKED[case][0]), WORKED_CHAIN), "full", WORKED[case][1]
        )
        return result.site, result.duration, result.after

    assert [attack(k) for k in (1, 2, 3)] == [
        ("b", math.inf, ("b",)),
        ("c", 7, ("c",)),
        ("b", 5, ("c",)),
    ]


def test_worked_quantities():
    chain = Chain(worked_game(), WORKED_CHAIN)
    times = np.array([[6.875, 4.6667, 7], [4.5, 9.1667, 6], [4, 8.6667, 11]])
    assert chain.visit_shares == pytest.approx(np.array([8, 6, 5]) / 19)
    assert chain.entropy_rate == pytest.approx(0.65738, abs=5e-6)
    assert chain.hitting_times == pytest.approx(times, abs=5e-5)
    assert chain.return_times == pytest.approx(times.diagonal(), abs=5e-5)
    for site in range(3):
        chances = chain.first_visits(site, 400)
        assert np.arange(1, 401) @ chances == pytest.approx(times[:, site], abs=5e-5)
    assert chain.first_visits(2, 5)[:, 0].tolist() == [0, 0, 0, 1 / 4, 3 / 8]


def test_the_papers_kemeny_claim_for_no_visibility_is_false():
    chain = Chain(graph_game([1, 1, 1], UNIT), WORKED_CHAIN)
    assert chain.kemeny == pytest.approx(2.263, abs=5e-4)
    assert chain.stationary @ chain.hitting_times == pytest.approx([1.737, 2.404, 2.937], abs=5e-4)
    assert exact_score(chain, "none", 0, from_arrival=True).payoff == pytest.approx(2.937, abs=5e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_papers_zero_penalty_cases(seed):
    chain = random_chain(seed, 5)
    rates = np.array([site.utility[0] for site in chain.game.layout.sites])
    assert exact_score(chain, "full", 0).payoff == pytest.approx(
        (chain.hitting_times * rates).max()
    )
    assert exact_score(chain, "local", 0, from_arrival=True).payoff == pytest.approx(
        (chain.return_times * rates).max()
    )


def test_with_unit_edges_shares_in_proportion_to_utility_are_best_against_local():
    game, rng = graph_game([4, 1, 3], UNIT), np.random.default_rng(0)
    assert exact_score(
        Chain(game, [[4 / 8, 1 / 8, 3 / 8]] * 3), "local", 0, from_arrival=True
    ).payoff == pytest.approx(8)
    others = (Chain(game, rng.dirichlet([2] * 3, size=3)) for _ in range(50))
    assert all(exact_score(chain, "local", 0, from_arrival=True).payoff > 8 for chain in others)


def test_a_stay_does_not_fool_a_local_attacker_whether_solved_scored_or_played():
    game = graph_game([1, 0], {"ab": 5})
    chain = Chain(game, [[0.9, 0.1], [1, 0]])
    trace = chain_trace(game, chain.matrix, 30_000)
    found, player = score(game, trace, "local", 3), Player(game, 3)
    assert (exact_score(chain, "local", 3).payoff, found.payoff) == pytest.approx((9, 9))
    player.adopt(found.attack, 9)
    for visit in zip(trace.sites, game.to_slots(trace.times), strict=True):
        player.observe(*visit)
    assert player.mean_payoff == 9
    assert exact_score(chain, "local", 0, from_arrival=True).payoff == pytest.approx(1.9)
    assert score(game, trace, "local", 0, from_arrival=True).payoff == pytest.approx(1.9, rel=0.05)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_long_legs_and_a_light_site_equal_plain_summation(seed):
    rng = np.random.default_rng(seed)
    game = point_game(rng.random((3, 2)) * 90, [1, 0.7, (0.01, 0.0002)], dwell=seed % 2)
    matrix = rng.dirichlet([2, 9, 9, 4], size=3)[:, 1:] * (1.05 - np.eye(3))
    matrix /= matrix.sum(axis=1, keepdims=True)
    for visibility, summed in exact_best(game, matrix, 150, horizon=9000).items():
        exact = exact_score(Chain(game, matrix), visibility, 150)
        assert [exact.payoff, exact.high] == pytest.approx([summed] * 2, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_it_equals_plain_summation_and_agrees_with_the_trace_scorer(seed):
    chain = random_chain(seed, degree=seed % 3, dwell=seed % 2 * 2)
    game = chain.game
    penalty = game.penalty(["0.1x", "0.5x", "1.5x", "6x"][seed // 3])
    trace = chain_trace(game, chain.matrix, 300_000, seed)
    for visibility, summed in exact_best(game, chain.matrix, penalty, horizon=1500).items():
        exact = exact_score(chain, visibility, penalty)
        assert [exact.payoff, exact.high] == pytest.approx([summed] * 2, rel=1e-7, abs=1e-7)
        found = score(game, trace, visibility, penalty)
        assert found.payoff == pytest.approx(
            exact.payoff, rel=0.08, abs=found.high - found.low + 0.01
        )


def test_a_rarely_visited_site_is_not_lost_beyond_a_horizon():
    rare = 1e-7
    chain = Chain(graph_game([0, 1e-6], {"ab": 1}), [[1 - rare, rare], [1, 0]])
    result = exact_score(chain, "local", 3)
    assert (result.payoff, result.duration) == (pytest.approx(1e-6 * (1 + 1 / rare) - 3), math.inf)
    assert result.high == pytest.approx(result.payoff)


def test_a_site_that_is_never_reached_gives_infinity():
    matrix = [[0, 1, 0], [1, 0, 0], [1, 0, 0]]
    chain = Chain(worked_game(), matrix)
    assert {
        (exact_score(chain, v, 5).payoff, exact_score(chain, v, 5).site) for v in VISIBILITIES
    } == {(math.inf, "c")}
    assert chain.hitting_times.tolist() == [[4, 2, math.inf], [2, 4, math.inf], [4, 6, math.inf]]
    assert exact_score(Chain(worked_game((1, 1, 0)), matrix), "full", 0).payoff == 4


def test_memory_states_are_known_to_a_full_attacker_only():
    game = graph_game([1, 0, 0], {"ab": 1, "ac": 3})
    chain = Chain(game, np.roll(np.eye(4), 1, axis=1), sites=[0, 1, 0, 2])
    assert [exact_score(chain, v, 0).payoff for v in VISIBILITIES] == pytest.approx([6, 4, 3])
    assert [exact_score(chain, v, 99).payoff for v in VISIBILITIES] == pytest.approx([5, 1, 0])


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (np.eye(2), "3 rows"),
        (np.eye(3) / 2, "add up to 1"),
        (np.eye(3)[::-1], "no leg from 'a' to 'c'"),
    ],
)
def test_a_bad_chain_is_refused(matrix, message):
    with pytest.raises(PatrolError, match=message):
        Chain(graph_game([1, 1, 1], {"ab": 1, "bc": 1}), matrix)
