from dataclasses import replace

import numpy as np
import pytest
from team_helpers import escape_by_brute_force, merged, tracked_by_brute_force

from helpers import WORKED_CHAIN, chain_trace, graph_game, trace_of, worked_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import (
    ALL_VISIBILITIES,
    Chain,
    Game,
    Trace,
    break_in_score,
    find_breaks,
    idle_times,
    score,
)
from psg_patrol.game.trace import order_of_a_team

RING = graph_game([1, 1, 2, 1], {"ab": 10, "bc": 10, "cd": 10, "da": 10})


def two_on_the_ring(rounds=100, delay=15):
    return merged([trace_of(RING, [0, 1, 2, 3] * rounds)] * 2, [0, delay], ["ann", "bob"])


def beside_the_worked_game(utilities, **settings):
    """The worked sites a, b and c; and far from them d and e, for a second robot."""
    edges = {"ab": 2, "bc": 3, "ac": 4, "cd": 50, "de": 1}
    game = graph_game([*utilities, 0.1, 0.1], edges, **settings)
    matrix = np.eye(5)
    matrix[:3, :3] = WORKED_CHAIN
    return game, merged([chain_trace(game, matrix, 40_000), trace_of(game, [3, 4] * 60_000)])


@pytest.mark.parametrize(("penalty", "exact"), [(0, 50.3889), (10, 40.3889), (50, 22.5)])
def test_a_robot_with_its_own_sites_gives_its_own_tracking_value(penalty, exact):
    found = score(*beside_the_worked_game([1, (0, 0.5), 2]), "tracking", penalty)
    assert found.low <= exact <= found.high < 1.25 * exact
    assert found.payoff == pytest.approx(exact, rel=0.06)
    assert (found.site, found.after, found.toward, found.robot) == ("b", ("a",), "c", "robot1")
    assert not found.too_short


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
@pytest.mark.parametrize("memory", [1, 2])
def test_a_far_robot_changes_no_score(visibility, memory):
    game, trace = beside_the_worked_game([1, (0, 0.5), 2], dwell=1)
    alone = trace.only(trace.robots == 0)
    found = score(game, trace, visibility, 10, memory=memory)
    expected = score(worked_game(dwell=1), alone, visibility, 10, memory=memory)
    assert (found.payoff, found.site) == (pytest.approx(expected.payoff, rel=0.01), expected.site)


@pytest.mark.parametrize("penalty", [0, 2])
def test_a_tracker_knows_the_legs_of_both_robots_that_share_the_sites(penalty):
    game = graph_game([1, 0.1, 0.1], {"ab": 1, "bc": 1})
    matrix = np.array([[0.2, 0.8, 0], [0.4, 0, 0.6], [0, 0.4, 0.6]])
    trace = merged([chain_trace(game, matrix, 100_000, seed) for seed in (1, 2)])
    exact = tracked_by_brute_force(game, [Chain(game, matrix)] * 2, penalty)
    found = score(game, trace, "tracking", penalty)
    assert found.low <= exact <= found.high
    assert found.payoff == pytest.approx(exact, rel=0.05)
    assert found.attack.others
    assert found.payoff > 1.1 * score(game, trace, "full", penalty).payoff

    game = Game(replace(game.layout, break_in=5))
    exact = escape_by_brute_force(game, [Chain(game, matrix)] * 2)
    found = break_in_score(game, trace, "tracking")
    assert found.payoff == pytest.approx(exact, abs=0.02)


def test_a_visit_by_any_robot_ends_a_gap():
    trace = two_on_the_ring()
    assert {site.longest for site in idle_times(RING, trace)} == {25, 30}  # d waits 30 at first
    assert score(RING, trace, "local", 0).payoff == pytest.approx(2 * 20, rel=0.03)
    assert score(RING, trace, "none", 0).payoff == pytest.approx(2 * 445 / 40, rel=0.03)
    for visibility in ("full", "tracking"):
        found = score(RING, trace, visibility, 5)
        assert (found.payoff, found.site, found.robot) == (48, "c", "bob")
    assert score(RING, trace.last(500), "tracking", 5).robot == "bob"


def test_no_attack_starts_while_any_robot_dwells_at_the_site():
    game = Game(replace(RING.layout, dwell=10))
    trace = merged([trace_of(game, [0, 1, 2, 3] * 100)] * 2, [0, 5])
    for visibility in ("full", "local", "tracking"):
        assert score(game, trace, visibility, 0).payoff == 2 * 65


def test_a_robot_that_stands_at_its_site_leaves_it_known():
    trace = merged([trace_of(RING, [0, 1, 2, 1] * 100), trace_of(RING, [3] * 4000)])
    found = score(RING, trace, "tracking", 0)
    assert (found.payoff, found.too_short) == (80, False)
    assert np.isfinite(found.high)


def test_a_team_has_a_break_only_while_all_its_robots_do():
    trace = two_on_the_ring(1000)
    night = (trace.times > 10_000) & (trace.times < 20_000)
    one_away = trace.only(~(night & (trace.robots == 1)))
    assert not find_breaks(RING, one_away)
    assert not find_breaks(RING, one_away, break_after=100)
    found = score(RING, one_away, "tracking", 0)
    assert found.payoff == 80
    assert found.high < 200  # its absence is no leg
    for break_after in (None, 100):
        (gap,) = find_breaks(RING, trace.only(~night), break_after)
        assert (gap.kind, gap.start, gap.end) == ("off", 10_000, 20_000)
    assert score(RING, trace.only(~night), "tracking", 0).payoff == 50


def test_the_sites_of_a_robot_that_has_gone_are_overdue():
    trace = merged([trace_of(RING, [0, 1] * 500), trace_of(RING, [2, 3] * 500)])
    found = score(RING, trace.only((trace.robots == 0) | (trace.times < 5000)), "tracking", 0)
    assert (found.overdue, found.growing, found.site) == (("c", "d"), True, "c")


def test_a_teams_visits_are_put_in_order_between_the_settings_of_the_clock():
    times, robots = [1, 3, 2, 4, 0.5, 0.2, 1], [0, 0, 1, 1, 1, 0, 0]
    assert order_of_a_team(times, robots).tolist() == [0, 2, 1, 3, 5, 4, 6]


@pytest.mark.parametrize(
    ("robots", "names"), [([0], ()), ([0, -1], ()), ([0, 2], ("a", "b")), ([0, 10**9], ())]
)
def test_robots_must_fit_the_visits(robots, names):
    with pytest.raises(PatrolError, match="robot"):
        Trace([0, 1], [0, 1], robots=robots, robot_names=names)
