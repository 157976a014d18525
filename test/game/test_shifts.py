"""Logs with breaks, clocks that were set, and visits that share a time stamp."""

import numpy as np
import pytest

from helpers import graph_game, planned, point_game, random_game, trace_of, worked_game
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.game import VISIBILITIES, Attack, Game, Trace, find_breaks, idle_times, score
from psg_patrol.game.calibration import calibrated, pace_warning, slowness
from psg_patrol.game.player import Player

NIGHT, DECADES = 16 * 3600, 1.8e9
JUMPS = {
    "a night": ({1500: NIGHT}, ["off"]),
    "four nights": (dict.fromkeys((600, 1200, 1800, 2400), NIGHT), ["off"] * 4),
    "a clock set after boot": ({40: DECADES}, ["clock_forward"]),
    "ten minutes forward": ({1000: 600}, ["off"]),
    "a minute back": ({1000: -60}, ["clock_back"]),
    "two boots": (
        {40: DECADES, 1500: -DECADES - 30_000, 1540: DECADES + 90_000},
        ["clock_forward", "clock_back", "clock_forward"],
    ),
}


@pytest.fixture(scope="module")
def office():
    return load_game("office")


def jumped(trace, jumps, runs=None):
    times = trace.times.copy()
    for visit, seconds in jumps.items():
        times[visit:] += seconds
    return Trace(times, trace.sites, runs=runs, may_go_back=True)


@pytest.mark.parametrize("case", JUMPS)
@pytest.mark.parametrize("settings", [("tour",), ("tsp_b", 0.7, "tour"), ("sg", 6)])
def test_a_log_with_breaks_scores_as_the_same_visits_without_them(office, settings, case):
    (jumps, kinds), trace = JUMPS[case], planned(office, 3000, *settings)
    for visibility in VISIBILITIES:
        plain, broken = (score(office, t, visibility) for t in (trace, jumped(trace, jumps)))
        assert plain.low - 1e-6 <= broken.payoff <= plain.high + 1e-6
        assert broken.low - 1e-6 <= plain.payoff <= broken.high + 1e-6
        assert [(gap.visit, gap.kind) for gap in broken.breaks] == [*zip(jumps, kinds, strict=True)]
        assert (plain.breaks, broken.overdue, broken.too_short) == ((), (), False)


@pytest.mark.parametrize("visibility", VISIBILITIES)
@pytest.mark.parametrize("jump", [NIGHT, None])
def test_a_loop_that_begins_each_shift_anew_keeps_its_payoff(office, visibility, jump):
    """With no jump, each shift is a simulation that starts from 0."""
    shifts = [planned(office, visits, "tour") for visits in (400, 403, 407, 410, 2)]
    times = [shift.times + k * (jump + 10_000 if jump else 0) for k, shift in enumerate(shifts)]
    sites = [shift.sites for shift in shifts]
    log = Trace(np.concatenate(times), np.concatenate(sites), may_go_back=True)
    result = score(office, log, visibility, "3x")
    expected = score(office, planned(office, 2000, "tour"), visibility, "3x").payoff
    assert (result.payoff, len(result.breaks), result.overdue) == (pytest.approx(expected), 4, ())


def test_time_off_is_the_longest_gap_but_a_clock_that_was_set_is_not():
    game = worked_game()
    trace = trace_of(game, [0, 1, 2] * 100)
    for jump, longest in ((NIGHT, NIGHT + 9), (DECADES, 9), (-5, 9)):
        idle = idle_times(game, jumped(trace, {150: jump}))
        assert [(site.mean, site.p95, site.longest) for site in idle] == [(9, 9, longest)] * 3
    assert [site.current for site in idle_times(game, jumped(trace, {299: NIGHT}))] == [
        NIGHT + 5,
        NIGHT + 3,
        0,
    ]


@pytest.mark.parametrize("jump", [NIGHT, DECADES, -500])
def test_a_robot_that_has_stopped_after_a_break_still_shows(jump):
    game = worked_game((1, 1, 1))
    log = jumped(trace_of(game, [0, 1, 2] * 100), {150: jump})
    result = score(game, log, "full", 0, until=log.times[-1] + NIGHT)
    assert (result.payoff, result.growing, result.at_least) == (NIGHT + 5, True, True)


@pytest.mark.parametrize("window", [10**6, 500, 100])
def test_a_site_that_dropped_out_goes_on_growing_over_breaks_but_not_by_them(window):
    game = worked_game((1, 1, 1))
    trace = trace_of(game, [0, 1, 2] * 100 + [0, 1] * 500)
    log = jumped(trace, {5: DECADES, 400: NIGHT, 700: -900, 1000: NIGHT, 1298: NIGHT})
    result = score(game, log.last(window), "full", 0)
    assert (result.site, result.overdue) == ("c", ("c",))
    assert result.payoff == pytest.approx(trace.times[-1] - trace.times[299], abs=10)


def test_a_site_that_was_left_out_for_a_whole_shift_counts():
    game = worked_game((1, 1, 1))
    trace = trace_of(game, [0, 1, 2] * 50 + [0, 1] * 200 + [0, 1, 2] * 50)
    c = idle_times(game, jumped(trace, {150: NIGHT, 550: NIGHT}))[2]
    assert c.mean == pytest.approx(idle_times(game, trace)[2].mean, rel=0.01)


def test_a_restart_of_the_driver_is_a_break_only_after_a_silence(office):
    trace, runs = planned(office, 300, "tour"), np.repeat([5, 6, 7], 100)
    log = jumped(trace, {100: 20, 200: 150, 250: 150}, runs)
    assert [gap.visit for gap in find_breaks(office, log)] == [200]


def test_break_after_replaces_the_rule(office):
    log = jumped(planned(office, 300, "tour"), {100: 70, 200: 3000})
    found = [[gap.visit for gap in find_breaks(office, log, after)] for after in (None, 70, 4000)]
    assert found == [[200], [100, 200], []]
    with pytest.raises(PatrolError, match="break_after must be above 0"):
        score(office, log, break_after=0)


@pytest.mark.parametrize(
    "game",
    [
        graph_game([1, 1, 1], {"ab": 1, "bc": 2, "ac": 4e7}),
        graph_game([1, 1, 1], {"ab": 1, "bc": 90_000}),
        worked_game(dwell=7200),
        worked_game(slot=3600),
    ],
)
def test_long_legs_and_dwells_are_no_breaks(game):
    assert find_breaks(game, planned(game, 500, "max_entropy")) == []
    assert find_breaks(game, trace_of(game, [0, 1, 2, 1, 0])) == []


def test_a_slow_robot_and_a_slow_lift_are_no_breaks(office):
    trace = planned(office, 200, "tour")
    assert find_breaks(office, Trace(trace.times * 30, trace.sites)) == []
    assert find_breaks(office, jumped(trace, dict.fromkeys(range(3, 200, 9), 500))) == []


def test_nights_that_all_fall_on_one_leg_do_not_calibrate_it():
    game = worked_game()
    log = jumped(trace_of(game, [0, 1, 2, 0, 1] * 6), dict.fromkeys(range(5, 30, 5), NIGHT))
    assert len(find_breaks(game, log)) == 5
    assert Game(calibrated(game, log)).travel.seconds == pytest.approx(game.travel.seconds)


@pytest.mark.parametrize("seed", range(20))
def test_any_log_gets_an_ordered_score(seed):
    rng, game = np.random.default_rng(seed), random_game(seed, 3, 10, degree=1, dwell=seed % 3)
    count = rng.integers(1, 120)
    steps = rng.choice([0, 0.2, 5, 9, -3, NIGHT], count, p=[0.2, 0.1, 0.3, 0.3, 0.05, 0.05])
    log = Trace(steps.cumsum(), rng.integers(3, size=count), may_go_back=True).last(80)
    for visibility in VISIBILITIES:
        result = score(game, log, visibility, memory=3, from_arrival=seed % 4 == 0)
        assert 0 <= result.low <= result.payoff <= result.high
    assert all(site.longest >= site.current >= 0 for site in idle_times(game, log))


def twins_log(rounds):
    """Sites 0 and 1 are logged together, in either order. The robot stays there once a round."""
    orders = np.random.default_rng(0).permuted(np.tile([0, 1], (2 * rounds, 1)), axis=1)
    sites = np.column_stack([orders.reshape(rounds, 4), np.full(rounds, 2)])
    times = 21 * np.arange(rounds)[:, None] + [0, 0, 1, 1, 11]
    return point_game([(0, 0), (0, 0.3), (10, 0.15)], [1, 1, 0], speed=1.01), times, sites


def test_visits_with_one_time_stamp_are_no_quick_moves():
    game, times, sites = twins_log(200)
    moving = np.delete(times, [2, 3], axis=1).ravel(), np.delete(sites, [2, 3], axis=1).ravel()
    for log in (Trace(times.ravel(), sites.ravel()), Trace(*moving)):
        assert (slowness(game, log), pace_warning(game, log)) == (pytest.approx(1, abs=0.11), "")
        assert min(edge.time for edge in calibrated(game, log).measured) >= 1
    clusters = point_game([(0, 0), (0, 0.2), (0, -0.2), (9.9, 0), (9.9, 0.2), (9.9, -0.2)])
    log = Trace(np.repeat(np.arange(50) * 10.0, 3), list(range(6)) * 25)
    assert slowness(clusters, log) == 1
    assert calibrated(clusters, log).speed == pytest.approx(0.99, abs=0.01)


def test_a_stay_at_two_sites_at_once_is_no_departure():
    game, times, sites = twins_log(200)
    assert score(game, Trace(times.ravel(), sites.ravel()), "local", 100).payoff == 19
    player = Player(game, 100)
    player.adopt(Attack(0, 19, (0,), on_leaving=True), 19)
    together = np.diff(times.ravel(), prepend=-1) == 0
    for visit in zip(sites.ravel(), times.ravel(), together, strict=True):
        player.observe(*visit)
    assert (player.played, player.mean_payoff) == (199, 19)
