"""What a log of a few rounds can say, and what it cannot."""

import math

import numpy as np
import pytest

from helpers import (
    WORKED_CHAIN,
    chain_trace,
    exact_best,
    graph_game,
    planned,
    random_game,
    trace_of,
    worked_game,
)
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.game import (
    VISIBILITIES,
    Chain,
    MeasuredTimes,
    Trace,
    exact_score,
    found_attack,
    score,
)
from psg_patrol.game.scoring.cycle import cycle_score
from psg_patrol.strategies import Settings, make_strategy, simulate

LOGS = 25
PATROLS = [  # the utilities' degree, the settings and the penalty
    (0, ("tsp_b", 0.97, "tour"), "0.5x"),
    (0, ("tsp_b", 0.6, "tour"), "2x"),
    (1, ("tsp_b", 0.85, "tour"), "0x"),
    (1, ("min_kemeny",), "1x"),
    (2, ("max_entropy",), "0.5x"),
]


@pytest.mark.parametrize(("degree", "settings", "penalty"), PATROLS)
@pytest.mark.slow
def test_the_interval_holds_the_exact_payoff_nine_times_in_ten(degree, settings, penalty):
    game = random_game(degree, 5, width=30, degree=degree, dwell=degree)
    strategy = make_strategy(game, Settings(*settings), seed=1)
    chain, trace = strategy.chain(), simulate(strategy, LOGS * 600)
    logs = list(zip(np.split(trace.times, LOGS), np.split(trace.sites, LOGS), strict=True))
    for visibility in VISIBILITIES:
        exact, held = exact_score(chain, visibility, penalty).payoff, []
        for length in (23, 60, 150, 600):
            results = [
                score(game, Trace(t[:length], s[:length]), visibility, penalty) for t, s in logs
            ]
            held += [r.low - 1e-6 <= exact <= r.high + 1e-6 for r in results]
        assert np.mean(held) >= 0.9
        assert np.median([r.high for r in results]) < 5 * max(exact, game.loop_payoff)


def test_the_interval_closes_in_as_the_log_grows():
    game = worked_game()
    trace = chain_trace(game, WORKED_CHAIN, 30_000)
    for visibility, exact in exact_best(game, WORKED_CHAIN, 10).items():
        results = [score(game, trace.last(count), visibility, 10) for count in (6, 300, 30_000)]
        short, middle, long = (result.high - result.low for result in results)
        assert math.inf == short > middle > 3 * long
        assert long < 0.35 * exact


def test_23_visits_of_the_offices_loop():
    game = load_game("office")
    log = planned(game, 23, "tour")
    result = score(game, log)
    assert (result.payoff, result.low, result.high, result.too_short) == (197, 50, math.inf, True)
    assert MeasuredTimes(game, log).loop_score("full", 0).payoff == 198


def test_a_lower_bound_is_marked_as_one():
    game = worked_game((1, 1, 1))
    short, long = (
        score(game, trace_of(game, [0, 1, 2] * rounds + [0]), "none", 99) for rounds in (1, 200)
    )
    assert (short.payoff, short.high, short.at_least) == (0, math.inf, True)
    assert (long.payoff, long.high, long.at_least) == (0, pytest.approx(0), False)


def test_one_long_wait_is_no_lower_bound():
    game = worked_game((1, 1, 1))
    result = score(game, trace_of(game, [0, 1] * 8), "local", 0)
    assert (result.payoff, result.low, result.overdue, result.at_least) == (30, 0, (), False)


@pytest.mark.parametrize("visibility", VISIBILITIES)
def test_the_found_attacks_own_interval_is_finite_and_lies_inside(visibility):
    game = worked_game()
    trace = chain_trace(game, WORKED_CHAIN, 2000)
    found, best = (scorer(game, trace, visibility, 10) for scorer in (found_attack, score))
    assert best.low <= found.low < found.payoff == best.payoff < found.high <= best.high
    assert found_attack(game, trace.last(5), visibility, 10).high < math.inf


@pytest.mark.parametrize("from_arrival", [False, True])
@pytest.mark.parametrize("penalty", [0.0, 7.0, 60.0])
@pytest.mark.parametrize("dwell", [0, 2])
def test_a_cycle_scores_as_the_chain_that_follows_it(dwell, penalty, from_arrival):
    game, cycle = worked_game(dwell=dwell), [0, 1, 1, 0, 2, 1, 2]
    chain = Chain(game, np.roll(np.eye(len(cycle)), 1, axis=1), cycle)
    for visibility in VISIBILITIES:
        exact = exact_score(chain, visibility, penalty, from_arrival=from_arrival).payoff
        found = cycle_score(game, cycle, visibility, penalty, from_arrival).payoff
        assert found == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize("dwell", [0, 3])
def test_a_short_log_gives_the_exact_payoff_under_the_robots_own_times(dwell):
    model = worked_game(dwell=dwell)
    robot = graph_game((1, (0, 0.5), 2), {"ab": 3, "bc": 7, "ac": 5}, dwell=dwell)
    log = chain_trace(robot, WORKED_CHAIN, 40)
    jitter = np.random.default_rng(0).uniform(-0.2, 0.2, 40)
    times = MeasuredTimes(model, Trace(log.times + jitter + np.repeat([0, 57_600], 20), log.sites))
    chain, plan = Chain(model, WORKED_CHAIN), chain_trace(model, WORKED_CHAIN, 100_000)
    for visibility, exact in exact_best(robot, WORKED_CHAIN, 10, horizon=900).items():
        assert times.chain_score(chain, visibility, 10).payoff == pytest.approx(exact)
        assert times.plan_score(plan, visibility, 10).payoff == pytest.approx(exact, rel=0.05)
    assert times.loop_score("full", 0).payoff == robot.loop_payoff
    assert model.travel.legs[0, 1] == 2


def test_legs_that_were_not_driven_are_scaled_and_stays_are_timed():
    game = worked_game()
    times = MeasuredTimes(game, Trace([0, 4, 8, 12, 17], [0, 1, 0, 1, 1]))
    assert times.legs.tolist() == [[5, 4, 8], [4, 5, 6], [8, 6, 5]]
    with pytest.raises(PatrolError, match="1 moves between sites, and 3 are needed"):
        MeasuredTimes(game, Trace([0, 4], [0, 1]))
