"""What minimax can be made for besides one penalty: ranges, trackers, limits and break-ins."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from helpers import graph_game, point_game, random_game
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.game import (
    Chain,
    Game,
    break_in_score,
    exact_break_in,
    exact_score,
    idle_times,
    score,
)
from psg_patrol.strategies import Settings, make_strategy, simulate, tune, tuning
from psg_patrol.strategies.idle_keeper import IdleKeeper
from psg_patrol.strategies.minimax import search
from psg_patrol.strategies.minimax.warm_start import draft_from
from psg_patrol.studies.instances import paper_game

pytestmark = pytest.mark.slow


def solved(game, visibility="full", penalty=None, **more):
    return tune(game, Settings("minimax"), visibility, penalty, **more).solution


def changed(game, **changes):
    return Game(replace(game.layout, **changes))


@pytest.fixture(scope="module")
def game():
    return random_game(4, 10, width=200)


def test_with_no_penalty_one_patrol_is_near_the_best_at_each(game):
    robust, unit = solved(game), game.loop_payoff
    assert [at.penalty / unit for at in robust.over_range] == pytest.approx(np.linspace(0, 1, 5))
    assert robust.penalty == game.penalty()
    for at in robust.over_range:
        assert at.payoff == pytest.approx(exact_score(robust.chain, "full", at.penalty).payoff)
        best = solved(game, penalty=at.penalty).payoff
        assert at.lower_bound <= min(best, at.payoff) * (1 + 1e-9)
        assert at.payoff < best + 0.09 * unit


def test_a_range_that_is_given_is_the_one_planned_for():
    solution = solved(random_game(0, 4), penalty="10..50")
    assert [at.penalty for at in solution.over_range] == [10, 20, 30, 40, 50]


@pytest.mark.parametrize("penalty", ["1x", "4x"])
def test_slack_is_spent_on_the_fearless_attacker(game, penalty):
    solution = solved(game, penalty=penalty)
    assert solution.gap < 0.1
    assert exact_score(solution.chain, "full", 0).payoff <= game.loop_payoff


def test_so_it_is_on_thirty_sites_where_the_clock_is_coarse():
    game = paper_game(30, 0, 1006)
    solution = solved(game, penalty="4x")
    assert solution.gap < 0.015
    assert exact_score(solution.chain, "full", 0).payoff <= game.loop_payoff


def test_a_patrol_made_for_a_tracker_gives_him_less(game):
    tracked, plain = (solved(game, seen, "0.25x") for seen in ("tracking", "full"))
    assert tracked.payoff < 0.97 * exact_score(plain.chain, "tracking", "0.25x").payoff
    trace = simulate(make_strategy(game, Settings(solution=tracked), 0), 150_000)
    assert score(game, trace, "tracking", "0.25x").payoff < 1.1 * tracked.payoff


def test_staying_in_place_brings_the_office_down_to_its_bound():
    game = load_game("office")
    solution = solved(game, penalty="2x")
    assert solution.chain.matrix.diagonal().max() > 0.1
    assert solution.payoff <= 1.01 * game.lower_bound


@pytest.mark.parametrize("penalty", [None, "0x", "0.25x"])
def test_elsewhere_no_stay_hides_what_an_intruder_gets_who_waits_for_the_robot_to_leave(penalty):
    solution = solved(load_game("office"), penalty=penalty)
    for at in solution.figures:
        assert exact_score(solution.chain, "local", at.penalty).payoff <= at.high * (1 + 1e-9)


def test_limits_that_are_planned_for_hold_and_cost_less_than_detours(game):
    limited = changed(game, max_idle=3.0 * game.loop_slots)
    payoffs = []
    for solution in (solved(limited, penalty="0.5x"), solved(game, penalty="0.5x")):
        strategy = make_strategy(limited, Settings(solution=solution), 0)
        trace = simulate(strategy, 40_000)
        assert max(idle.longest for idle in idle_times(limited, trace)) <= 3 * game.loop_slots
        payoffs.append(score(limited, trace, "full", "0.5x").payoff / game.loop_payoff)
    assert payoffs[0] < payoffs[1]


def test_a_limit_of_two_loops_holds_and_still_leaves_the_attacker_under_two_thirds(game):
    limited = changed(game, max_idle=2.0 * game.loop_slots)
    strategy = make_strategy(limited, Settings(solution=solved(limited, penalty="0.5x")), 0)
    trace = simulate(strategy, 40_000)
    assert max(idle.longest for idle in idle_times(limited, trace)) <= 2 * game.loop_slots
    assert score(limited, trace, "full", "0.5x").payoff < 0.65 * game.loop_payoff


def test_a_tight_limit_at_one_site_does_not_starve_the_far_ones(monkeypatch):
    monkeypatch.setattr(tuning, "_MOST_VISITS", 8000)
    plain = random_game(2, 6, 30, dwell=2)
    first = replace(plain.layout.sites[0], max_idle=0.9 * plain.loop_slots)
    game = changed(plain, sites=[first, *plain.layout.sites[1:]])
    trace = simulate(make_strategy(game, Settings(), 0), 20_000)
    assert score(game, trace, "full").payoff < 0.72 * game.loop_payoff


def test_steering_leaves_the_reserve_cycle_little_to_do(game, monkeypatch):
    limited = changed(game, max_idle=3.0 * game.loop_slots)
    planned = [found for found in search.improving(limited, "full", "0.5x") if found.is_steered]
    settings = Settings(solution=planned[-1])
    next_trip, detours = IdleKeeper.next_trip, []

    def counted(keeper, *arguments):
        trip = next_trip(keeper, *arguments)
        detours.append(keeper.is_on_detour)
        return trip

    monkeypatch.setattr(IdleKeeper, "next_trip", counted)
    simulate(make_strategy(limited, settings, 0), 5000)
    assert len(detours) > 2000
    assert np.mean(detours) < 0.03


def test_break_ins_on_a_star_match_a_search_over_its_one_free_chance():
    game = changed(graph_game([0, 1, 0.5], {"ab": 1, "ac": 1}), break_in=4)

    def payoff(p):
        return exact_break_in(Chain(game, [[0, p, 1 - p], [1, 0, 0], [1, 0, 0]]), "full").payoff

    assert minimize_scalar(payoff, bounds=(0.01, 0.99), method="bounded").fun > 0.1
    assert solved(game).capture == (1, 4, 4)  # with memory it takes turns, and catches all


def test_a_trace_confirms_the_capture_chance(game):
    game = changed(game, break_in=0.6 * game.loop_slots)
    settings = tune(game, Settings())
    found = break_in_score(game, simulate(make_strategy(game, settings, 0), 100_000), "full")
    assert settings.solution.payoff == exact_break_in(settings.solution.chain, "full").payoff < 0.6
    assert found.payoff == pytest.approx(settings.solution.payoff, abs=0.05)


def test_a_site_that_is_not_worth_a_break_in_is_still_visited():
    game = changed(load_game("office"), break_in=100)
    solution = solved(game)
    assert solution.chain.hitting_times.max() < 5 * game.loop_slots
    assert solution.payoff < 0.6


def test_other_algorithms_are_tuned_against_break_ins_too():
    game = point_game([(0, 0), (10, 0), (10, 10), (0, 10), (5, 12)], [1] * 5)
    assert tune(changed(game, break_in=game.loop_slots), Settings("tsp_b"), "full", "9x").alpha == 1
    assert tune(game, Settings("tsp_b"), "full", "9x").alpha < 1


def test_a_break_in_that_no_patrol_can_catch_is_refused_by_name():
    game = changed(graph_game([1, 1, 1], {"ab": 2, "bc": 4}), break_in=5)
    with pytest.raises(PatrolError, match=r"catch a break-in at 'a' \(6 s\), 'c' \(6 s\):"):
        solved(game)
    assert solved(game, "none").capture.chance > 0


@pytest.mark.parametrize("reopened", [False, True])
def test_a_search_from_a_solution_is_as_good_after_a_site_closes_or_opens(game, reopened):
    sites = list(game.layout.sites)
    sites[3] = replace(sites[3], utility=(0.0,))
    before, after = (game, changed(game, sites=sites))[:: -1 if reopened else 1]
    start = solved(before, penalty="0.25x")
    assert set(draft_from(start.chain, after).moves.sites) >= set(after.destinations)
    warm = solved(after, penalty="0.25x", start=start)
    assert warm.chain.game is after
    assert warm.payoff < 1.1 * solved(after, penalty="0.25x").payoff


@pytest.mark.parametrize("penalty", [None, "0.5x"])
def test_the_search_for_many_sites_beats_tsp_b_by_far(monkeypatch, penalty):
    monkeypatch.setattr(search, "_MANY_SITES", 20)
    game = random_game(0, 40, width=300)
    solution = solved(game, penalty=penalty)
    rival = simulate(make_strategy(game, Settings("tsp_b", 0.8, "tour", True), 0), 30_000)
    assert solution.payoff < 0.75 * score(game, rival, "full", "0.5x").payoff
    assert len(solution.chain.sites) == game.size


def test_a_solution_for_other_sites_is_no_start(game):
    sites = [replace(site, name=f"other {k}") for k, site in enumerate(game.layout.sites)]
    assert draft_from(solved(game, penalty=0).chain, changed(game, sites=sites)) is None
