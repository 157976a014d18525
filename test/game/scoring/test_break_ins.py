import numpy as np
import pytest

from helpers import (
    WORKED_CHAIN,
    chain_trace,
    graph_game,
    random_game,
    trace_of,
    with_dwells,
    worked_game,
)
from psg_patrol.errors import PatrolError
from psg_patrol.game import ALL_VISIBILITIES, Chain, break_in_score, exact_break_in, found_break_in


def test_worked_capture_chances():
    game = worked_game(break_in=9)
    found = break_in_score(game, chain_trace(game, WORKED_CHAIN, 60_000))
    assert found.captures == pytest.approx({"a": 1, "b": 0.75, "c": 0.625}, abs=0.015)
    assert (found.site, found.weakest, found.duration, found.too_short) == ("c", "c", 9, False)
    assert 0.6 < found.capture_low < 0.625 < found.capture_high < 0.65


@pytest.mark.parametrize("from_arrival", [False, True])
@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
def test_exact_and_trace_values_agree_with_dwells_and_stays(visibility, from_arrival):
    rng = np.random.default_rng(1)
    game = with_dwells(random_game(1, 4, 9, break_in=30), [0, 3, 1, 2])
    chain = Chain(game, rng.dirichlet([6] * 4, size=4))
    trace = chain_trace(game, chain.matrix, 100_000)
    exact = exact_break_in(chain, visibility, from_arrival=from_arrival)
    found = break_in_score(game, trace, visibility, from_arrival=from_arrival)
    assert found.captures == pytest.approx(exact.captures, abs=0.03)
    assert (found.payoff, found.capture) == pytest.approx((exact.payoff, exact.capture), abs=0.03)


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
def test_the_interval_holds_on_short_traces_with_many_equal_starts(visibility):
    names = "abcdef"
    game = graph_game([1] * 6, {a + b: 1 for a in names for b in names if a < b}, break_in=5)
    chain = Chain(game, np.full((6, 6), 1 / 6))
    exact = exact_break_in(chain, visibility).capture
    traces = [chain_trace(game, chain.matrix, 1500, seed) for seed in range(60)]
    scores = [break_in_score(game, trace, visibility) for trace in traces]
    assert sum(s.capture_low <= exact <= s.capture_high for s in scores) >= 54
    assert np.mean([s.capture for s in scores]) == pytest.approx(exact, abs=0.04)


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
def test_a_site_that_dropped_out_shows(visibility):
    game = worked_game(break_in=20)
    found = break_in_score(game, trace_of(game, [0, 1, 2] * 200 + [0, 1] * 300), visibility)
    assert (found.site, found.overdue) == ("c", ("c",))
    assert found.capture_high < 0.02 < 0.98 < found.low


def test_a_site_that_was_never_seen_again_is_not_taken_for_guarded():
    game = worked_game(break_in=20)
    found = break_in_score(game, trace_of(game, [0, 1, 2, 0, 1]))
    assert (found.captures["c"], found.capture_low, found.too_short) == (0, 0, True)


def test_a_fixed_loop_catches_all_or_nothing():
    for seconds, capture in ((8, 0), (9, 1)):
        game = worked_game(break_in=seconds)
        found = break_in_score(game, trace_of(game, [0, 1, 2] * 300))
        assert (found.capture, found.site is None) == (capture, capture == 1)


def test_a_break_in_that_outruns_the_robot_needs_no_estimate():
    game = worked_game(break_in=2)
    found = break_in_score(game, trace_of(game, [0, 1, 2] * 3))
    assert (found.capture_high, found.low) == (0, 1)


def test_the_interval_for_tuning_is_that_of_the_break_in_found():
    game = graph_game([1, 1, 0], {"ab": 1, "ac": 1, "bc": 1}, break_in=6)
    trace = chain_trace(game, np.array([[0.5, 0.5, 0], [0.499, 0.5, 0.001], [1, 0, 0]]), 9000)
    whole, found = break_in_score(game, trace), found_break_in(game, trace)
    assert whole.payoff == found.payoff < found.high < 0.05 < whole.high


def test_sites_without_a_break_in_time_are_named():
    with pytest.raises(PatrolError, match="no break_in for 'a'"):
        break_in_score(worked_game(), trace_of(worked_game(), [0, 1, 2]))
