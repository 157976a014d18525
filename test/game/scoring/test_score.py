import math

import numpy as np
import pytest

from helpers import (
    HEAVY,
    LIGHT,
    WORKED,
    WORKED_CHAIN,
    chain_trace,
    exact_best,
    exact_payoffs,
    graph_game,
    planned,
    random_game,
    trace_of,
    worked_game,
)
from psg_patrol.errors import PatrolError
from psg_patrol.game import VISIBILITIES, Trace, idle_times, score


@pytest.fixture(scope="module")
def worked_trace():
    return chain_trace(worked_game(), WORKED_CHAIN, 1_000_000)


@pytest.mark.parametrize(("utilities", "penalty", "values"), WORKED)
@pytest.mark.slow
def test_worked_values(worked_trace, utilities, penalty, values):
    game = worked_game(utilities)
    results = [score(game, worked_trace, visibility, penalty) for visibility in VISIBILITIES]
    results.append(score(game, worked_trace, "none", penalty, from_arrival=True))
    for result, value in zip(results, values, strict=True):
        assert result.payoff == pytest.approx(value, rel=0.02)
        assert result.low - 1e-4 <= value <= result.high + 1e-4
        assert not result.too_short


@pytest.mark.parametrize(("utilities", "penalty", "values"), WORKED)
def test_the_exact_scorer_of_these_tests_gives_the_worked_values(utilities, penalty, values):
    exact = exact_best(worked_game(utilities), WORKED_CHAIN, penalty)
    assert list(exact.values()) == pytest.approx(values[:3], abs=1e-4)


@pytest.mark.slow
def test_worked_attacks(worked_trace):
    def attack(utilities, penalty):
        result = score(worked_game(utilities), worked_trace, "full", penalty)
        return result.site, result.duration, result.after

    assert attack(HEAVY, 50) == ("c", 7, ("c",))
    assert attack(LIGHT, 50) == ("b", 5, ("c",))
    assert attack(HEAVY, 10) == ("b", math.inf, ("b",))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_random_chains_score_as_the_exact_scorer_says(seed):
    game = random_game(seed, 4, width=5, degree=seed % 2, dwell=seed % 3)
    chain = np.random.default_rng(seed).dirichlet([6] * 4, size=4)
    penalty = game.penalty(["0x", "0.3x", "1x", "4x"][seed // 2])
    trace = chain_trace(game, chain, 200_000, seed)
    for visibility, exact in exact_best(game, chain, penalty).items():
        result = score(game, trace, visibility, penalty)
        assert result.payoff == pytest.approx(exact, rel=0.05, abs=0.01 * game.loop_payoff)


def test_choosing_among_many_attacks_adds_no_bias_and_intervals_cover():
    game = graph_game([1] * 5, {a + b: 1 for a in "abcde" for b in "abcde"})
    chain = np.full((5, 5), 0.2)
    tables = [exact_payoffs(game, chain, 1, site, horizon=200)[0] for site in range(5)]
    errors, covered = [], []
    for seed in range(150):
        result = score(game, chain_trace(game, chain, 2500, seed), "full", 1)
        attack = result.attack
        truth = tables[attack.site][attack.after[0], attack.slots or -1]
        errors.append(result.payoff - truth)
        covered.append(result.low <= truth <= result.high)
    assert abs(np.mean(errors)) < 3 * np.std(errors) / math.sqrt(len(errors))
    assert np.mean(covered) >= 0.88


@pytest.mark.parametrize("dwell", [0, 4])
@pytest.mark.parametrize("width", [100, 100_000])
def test_a_fixed_loop_gives_its_closed_form_at_any_penalty(dwell, width):
    game = random_game(0, 8, width, dwell=dwell)
    trace, gap = planned(game, 2000, "tour"), game.loop_slots - dwell
    rate = max(site.utility[0] for site in game.layout.sites)
    for visibility in ("full", "local"):
        assert score(game, trace, visibility, 0).payoff == pytest.approx(game.loop_payoff)
        result = score(game, trace, visibility, 1e12)
        assert [result.low, result.payoff, result.high] == pytest.approx([rate * (gap - 1)] * 3)
        assert result.duration == gap - 1
    penalty, limit = 0.3 * rate * gap, np.arange(gap + 1)
    totals = rate * (limit * (limit + 1) / 2 + (gap - limit) * limit) - penalty * limit
    assert score(game, trace, "none", penalty).payoff == pytest.approx(totals.max() / gap)


def test_memory_uncovers_a_hidden_state():
    game = graph_game([1, 0, 0], {"ab": 1, "ac": 1, "bc": 1})
    # After a b, the robot is away for 6 more slots; after c b it may be back at once.
    rng, sites = np.random.default_rng(0), []
    for long_way in rng.random(3000) < 0.5:
        sites += [0, 1, 2, 1, 2, 1, 2] if long_way else [0, 2, 1]
    trace = trace_of(game, sites)
    assert score(game, trace, "full", 100).payoff == 2
    result = score(game, trace, "full", 100, memory=3)
    assert (result.payoff, result.after[-2:]) == (5, ("a", "b"))


def test_memory_gains_nothing_against_a_chain(worked_trace):
    result = score(worked_game(), worked_trace.last(200_000), "full", 10, memory=3)
    assert result.payoff == pytest.approx(21.9722, rel=0.06)


@pytest.mark.parametrize("visibility", VISIBILITIES)
@pytest.mark.parametrize("window", [10**9, 1500])
def test_a_site_that_drops_out_shows_as_a_growing_payoff(visibility, window):
    game = worked_game((1, 1, 1))
    start = [*chain_trace(game, WORKED_CHAIN, 20_000).sites]
    results = [
        score(game, trace_of(game, start + [0, 1] * rounds).last(window), visibility, 50)
        for rounds in (200, 1000, 4000)
    ]
    assert {(result.site, result.overdue) for result in results} == {("c", ("c",))}
    share = 0.5 if visibility == "none" else 1
    expected = [4 * rounds * share for rounds in (200, 1000, 4000)]
    assert [result.payoff for result in results] == pytest.approx(expected, rel=0.05)


def test_a_site_that_is_never_visited_counts_from_the_start():
    game = worked_game()
    trace = trace_of(game, [0, 1] * 100 + [0])
    assert score(game, trace, "local", 0).payoff == 2 * 400
    assert score(game, trace.last(10), "local", 0).payoff == 2 * 400


@pytest.mark.parametrize("settings", [("tsp_b", 0.7, "tour"), ("bwalk", 1.02, "tour"), ("tour",)])
@pytest.mark.slow
def test_a_healthy_patrol_raises_no_alarm_from_its_first_visit_on(settings):
    game = random_game(0, 20)
    trace = planned(game, 3000, *settings)
    for visits in [*range(1, 300, 3), *range(300, 3000, 50)]:
        assert not score(game, Trace(trace.times[:visits], trace.sites[:visits]), "local").overdue


def test_a_robot_that_stops_shows_too():
    game = worked_game((1, 1, 1))
    trace = trace_of(game, [0, 1, 2] * 100)
    assert score(game, trace, "full", 0).payoff == 9
    assert score(game, trace, "full", 0, until=trace.times[-1] + 1000).payoff == 1005


@pytest.mark.parametrize("memory", [1, 5])
def test_every_short_trace_gets_an_ordered_score_and_a_warning(memory):
    game = worked_game(dwell=1)
    for visits in range(1, 40):
        trace = chain_trace(game, WORKED_CHAIN, visits, seed=visits)
        for visibility in VISIBILITIES:
            result = score(game, trace, visibility, 5, memory=memory)
            assert result.too_short
            assert 0 <= result.low <= result.payoff <= result.high


def test_the_score_does_not_depend_on_the_epoch_or_the_unit_of_time(worked_trace):
    trace = worked_trace.last(5000)
    tenths = graph_game(HEAVY, {"ab": 0.2, "bc": 0.3, "ac": 0.4}, slot=0.1)
    shifted = Trace(trace.times / 10 + 1_800_000_000.05, trace.sites)
    assert (
        score(tenths, shifted, "full", 10).payoff == score(worked_game(), trace, "full", 10).payoff
    )


def test_idle_times():
    game = worked_game(dwell=1)
    a, b, c = idle_times(game, Trace([0, 3, 6, 9, 20], [0, 1, 0, 1, 0]))
    assert (a.visits, a.mean, a.longest, a.current) == (3, 9, 13, 0)
    assert (b.visits, b.mean, b.longest, b.current) == (2, 5, 10, 10)
    assert (c.visits, c.mean, c.longest, c.current) == (0, None, 20, 20)


@pytest.mark.parametrize(
    ("times", "sites", "message"),
    [
        ([], [], "no visits"),
        ([1, 0], [0, 1], "backward"),
        ([math.nan], [0], "finite"),
        ([0], [3], "numbered"),
    ],
)
def test_a_bad_trace_is_refused(times, sites, message):
    with pytest.raises(PatrolError, match=message):
        score(worked_game(), Trace(times, sites))


def test_a_light_site_is_overdue_only_once_its_absence_is_costly():
    game = graph_game([1, 1, 0.1], {"ab": 1, "bc": 1, "ac": 1})
    soon, later = (score(game, trace_of(game, [2] + [0, 1] * rounds)) for rounds in (20, 100))
    assert (soon.overdue, later.overdue) == ((), ("c",))
