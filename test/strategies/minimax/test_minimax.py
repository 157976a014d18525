import itertools
import math
from contextlib import suppress

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from helpers import graph_game, planned, point_game, random_game, random_sparse_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import VISIBILITIES, Chain, exact_score, score
from psg_patrol.strategies import Settings, make_strategy, simulate, tune
from psg_patrol.strategies.cycle_search import annealed_cycle
from psg_patrol.strategies.minimax.search import improving
from psg_patrol.strategies.paper.sg_optimal.patrol import optimal_cycle


def solved(game, visibility="full", penalty=None):
    return tune(game, Settings("minimax"), visibility, penalty).solution


def test_it_matches_a_search_over_the_one_free_chance_of_a_path():
    game = graph_game([3, 0, 1], {"ab": 2, "bc": 4})

    def payoff(p):
        return exact_score(Chain(game, [[0, 1, 0], [p, 0, 1 - p], [0, 1, 0]]), "local", 0).payoff

    best = minimize_scalar(payoff, bounds=(0.01, 0.99), method="bounded").fun
    solution = solved(game, "local", 0)
    assert solution.lower_bound <= solution.payoff <= 1.01 * best


@pytest.mark.parametrize("visibility", VISIBILITIES)
@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.slow
def test_it_beats_the_other_algorithms_and_a_trace_confirms_its_value(visibility, sparse):
    game = random_sparse_game(2, 9) if sparse else random_game(2, 9, degree=1)
    settings = tune(game, Settings("minimax"), visibility, "0.25x")
    value = settings.solution.payoff
    assert settings.solution.lower_bound <= value == pytest.approx(settings.solution.high)
    trace = simulate(make_strategy(game, settings, 0), 100_000)
    for memory in (1, 3):
        found = score(game, trace, visibility, "0.25x", memory=memory)
        assert found.payoff == pytest.approx(value, rel=0.15, abs=0.01 * game.loop_payoff)
    for rival in (("tour",), ("tsp_b", 0.85, "tour", True), ("sg", 10), ("min_kemeny",)):
        assert (
            value < score(game, planned(game, 20_000, *rival), visibility, "0.25x", memory=3).high
        )


@pytest.mark.slow
def test_a_long_memory_finds_no_attack_by_luck_and_loses_none():
    game = random_game(3, 16, width=300)
    # The chain depends on the platform's rounding, so the band must hold for any seed.
    for penalty, visits in (("0.25x", 400_000), ("4x", 60_000)):
        settings = tune(game, Settings("minimax"), penalty=penalty)
        for seed in range(3):
            trace = simulate(make_strategy(game, settings, seed), visits)
            found = score(game, trace, "full", penalty, memory=3).payoff
            assert found == pytest.approx(settings.solution.payoff, rel=0.12)


@pytest.mark.slow
def test_a_high_penalty_brings_the_payoff_down_to_the_bound():
    game = random_game(0, 12)
    solution = solved(game, penalty="4x")
    assert (solution.lower_bound, solution.gap < 0.01) == (game.lower_bound, True)


def test_a_light_site_is_not_dropped_beyond_the_horizon():
    game = point_game([(0, 0), (10, 0), (0, 10), (300, 300)], [1, 1, 1, 0.001])
    solution = solved(game, penalty="0.25x")
    gathered = 0.001 * solution.chain.hitting_times[:, 3].max()
    assert gathered - solution.penalty <= solution.payoff < 0.5 * game.loop_payoff


@pytest.mark.slow
def test_memory_keeps_a_corridor_patrol_from_dithering():
    game = graph_game([1] * 9, {a + b: 3 for a, b in itertools.pairwise("abcdefghi")})
    assert solved(game, penalty=0).payoff <= game.loop_payoff
    assert solved(game, penalty="1x").payoff < 0.8 * game.loop_payoff


@pytest.mark.slow
def test_solutions_only_improve_repeat_exactly_and_report_progress():
    game, steps = random_game(1, 9), []
    found = [
        s.payoff
        for s in improving(game, "full", "0.5x", progress=lambda done, total: steps.append(done))
    ]
    assert found == [s.payoff for s in improving(game, "full", "0.5x")]
    *searched, calmer = found  # the last step spends the slack, at a price of 0.5% at most
    assert searched == sorted(searched, reverse=True)
    assert calmer <= 1.005 * searched[-1]
    assert (len(found) > 2, steps == sorted(steps), steps[-1]) == (True, True, 100)


def test_a_search_that_is_cut_short_has_already_given_a_strategy():
    def stop(done, total):
        if done > 45:
            raise InterruptedError

    game, found = random_game(1, 9), []
    with suppress(InterruptedError):
        found.extend(improving(game, progress=stop))
    assert found[-1].payoff < 0.8 * game.loop_payoff
    assert math.isfinite(next(improving(game, budget=1e-9)).payoff)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_odd_games_get_a_patrol_between_the_bound_and_the_loop(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 7)
    points = rng.integers(3, size=(size, 2)) * rng.choice([0.1, 30]) + rng.choice(
        [0, 900], (size, 1)
    )
    utilities = [[0] * rng.integers(7) + [10.0 ** rng.integers(-20, 20)] for _ in range(size)]
    game = point_game(points, utilities, dwell=rng.choice([0, 50]))
    solution = solved(game, VISIBILITIES[seed % 3], ["0x", "0.3x", "1e9x", 1e-9][seed % 4])
    slack = 1e-6 * (game.loop_payoff + solution.penalty)
    assert solution.lower_bound - slack <= solution.payoff <= game.loop_payoff + slack


@pytest.mark.slow
def test_a_solution_for_other_sites_or_another_algorithm_is_refused():
    solution = solved(random_game(0, 3))
    with pytest.raises(PatrolError, match="made for other sites"):
        make_strategy(random_game(1, 3), Settings(solution=solution))
    with pytest.raises(PatrolError, match="tour takes no saved strategy"):
        Settings("tour", solution=solution)


def test_too_many_sites_get_the_next_best_algorithm_and_a_warning(caplog):
    assert Settings().fitted(random_game(0, 1001)).algorithm == "tsp_b"
    assert "at most 1000 sites" in caplog.text


@pytest.mark.parametrize("seed", range(5))
def test_annealing_comes_close_to_the_best_cycle(seed):
    game = random_game(seed, 6, width=12, degree=seed % 2)
    cycles = [annealed_cycle(game, game.utilities.coefficients, rounds) for rounds in (1, 2)]
    best = game.cycle_payoff(optimal_cycle(game))
    assert best <= min(map(game.cycle_payoff, cycles)) <= 1.1 * best
