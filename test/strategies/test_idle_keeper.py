from dataclasses import replace

import pytest

from helpers import graph_game, planned, random_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, idle_times, score
from psg_patrol.strategies import Settings, make_strategy, yardsticks


def limited(game, everywhere=None, **limits):
    sites = [replace(site, max_idle=limits.get(site.name)) for site in game.layout.sites]
    return Game(replace(game.layout, sites=sites, max_idle=everywhere))


def star(**limits):
    return limited(graph_game([1, 1, 1, 1], {"ab": 5, "ac": 5, "ad": 5}), **limits)


def test_a_limit_that_never_binds_changes_nothing():
    free = random_game(0, 8)
    traces = [planned(game, 500, "tsp_b", 0.8, "tour") for game in (free, limited(free, 1e6))]
    assert traces[0].sites.tolist() == traces[1].sites.tolist()


def test_a_limit_below_the_loop_is_kept_exactly_by_coming_back():
    game = star(b=20)
    idle = idle_times(game, planned(game, 2000, "tour"))
    assert (idle[1].longest, min(site.visits for site in idle) > 200) == (20, True)


@pytest.mark.slow
def test_a_site_without_utility_is_visited_for_its_limit():
    game = limited(graph_game([1, 1, 0], {"ab": 2, "bc": 9}), c=100)
    assert 50 < idle_times(game, planned(game, 2000, "minimax"))[2].longest <= 100


def test_scores_include_the_cost_and_yardsticks_do_not():
    free = random_game(0, 8, penalty="4x")
    tight = limited(free, free.loop_slots)
    payoffs = [
        score(game, planned(game, 30_000, "tsp_b", 0.5, "tour")).payoff for game in (free, tight)
    ]
    assert payoffs[1] > 1.3 * payoffs[0]
    assert make_strategy(tight, Settings("max_entropy")).chain() is None
    assert yardsticks(tight) == yardsticks(free)


def test_a_late_robot_and_a_blocked_site_do_not_trap_the_patrol():
    game = limited(random_game(0, 6), 400)
    strategy, tried = make_strategy(game, Settings("max_entropy"), 0), []
    for step in range(300):
        tried.append(site := strategy.next_site())
        strategy.missed(site) if site == 2 else strategy.visited(site, 500 * step)
    assert set(tried[200:]) == set(range(6))


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"b": 19}, "max_idle of 19 s cannot be kept at 'b': any trip to 'c' and back .* 20 s"),
        ({"b": 20, "c": 20}, "the best schedule that was found leaves it idle for 30 s"),
    ],
)
def test_limits_that_cannot_be_kept_are_refused_before_the_start(limits, message):
    with pytest.raises(PatrolError, match=message):
        Settings("tour").require_fit(star(**limits))
