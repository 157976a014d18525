from dataclasses import replace

import numpy as np
import pytest
from batteries import levels_on_docking, longest_idle, on_battery, square

from helpers import (
    QUICK_SETTINGS,
    planned,
    point_game,
    random_game,
    random_sparse_game,
    with_dwells,
)
from psg_patrol.errors import PatrolError
from psg_patrol.floor.battery import Battery
from psg_patrol.game import Game
from psg_patrol.strategies import Settings, entropy_rate, make_strategy, simulate, top_up_loop

RANDOM = ("tsp_b", 0.7, "tour")
SOME = [("tour",), RANDOM, ("sg", 4), ("max_entropy",)]


def random_battery_game(seed):
    """One to three docks, and a battery that lasts from under one loop to many."""
    rng = np.random.default_rng(seed)
    if seed % 3:
        game = random_game(seed, 6, width=30, slot=rng.choice([0.3, 1, 2]))
        game = with_dwells(game, rng.choice([0, 0, 3.5], 6))
    else:
        game = random_sparse_game(seed, 6)
    docks = rng.random((1 + seed % 4 % 3, 2)) * (30 if seed % 3 else 5)
    runs, docking, reserve = 20.0, rng.choice([0, 3, 7.5]), rng.choice([0, 0.15, 0.5])
    while True:
        battery = runs * (1, 1, 8)[seed // 3 % 3], runs * rng.uniform(0.1, 2), docking, reserve
        try:
            top_up_loop(on_battery(game, docks, runs, *battery[1:]))
            return on_battery(game, docks, *battery)
        except PatrolError:
            runs *= 1.15


@pytest.mark.parametrize("seed", range(24))
def test_no_battery_falls_below_its_reserve_and_no_site_is_left_out(seed):
    game = random_battery_game(seed)
    for settings in SOME:
        if settings == ("max_entropy",) and not seed % 3:
            continue  # one-way rings do not allow every share of visits
        trace = planned(game, 600, *settings, seed=seed)
        levels = levels_on_docking(game, trace)
        assert levels.min() >= game.layout.battery.reserve - 1e-9
        assert len(levels) > 3
        assert set(trace.sites[300:]) >= set(game.destinations)


@pytest.mark.parametrize("settings", QUICK_SETTINGS, ids=str)
def test_every_algorithm_charges(settings):
    game = square(900, 300, 10, 0.2)
    trace = planned(game, 500, *settings)
    assert levels_on_docking(game, trace).min() >= 0.2 - 1e-9
    assert set(trace.sites[250:]) == set(range(5))


@pytest.mark.parametrize("seed", [*range(18), 238])
@pytest.mark.slow
def test_max_idle_holds_together_with_charging(seed):
    game, rng = random_battery_game(seed), np.random.default_rng(seed)
    gaps = game.to_seconds(top_up_loop(game).gaps) * rng.choice([1, 1.1, 1.6], game.size) + 1e-6
    sites = [
        replace(site, max_idle=gap) if not site.dock and k % 3 != 1 else site
        for k, (site, gap) in enumerate(zip(game.layout.sites, gaps, strict=True))
    ]
    game = Game(replace(game.layout, sites=sites))
    for settings in SOME[:3]:
        trace = planned(game, 400, *settings, seed=seed)
        assert (longest_idle(game, trace) <= game.to_seconds(game.idle_limits) + 1e-6).all()
        assert levels_on_docking(game, trace).min() >= game.layout.battery.reserve - 1e-9
        assert set(trace.sites[200:]) >= set(game.destinations)


def star(limit):
    """The top-up loop leaves the hub for over 100 s; only several short top-ups do better."""
    game = point_game([(0, 0), (20, 0), (0, 20), (-20, 0), (0, -20)])
    sites = [replace(game.layout.sites[0], max_idle=limit), *game.layout.sites[1:]]
    return on_battery(Game(replace(game.layout, sites=sites)), [(2, 2)], 7200, 3600, 10)


@pytest.mark.parametrize("settings", SOME[:2], ids=str)
def test_a_limit_that_the_top_up_loop_breaks_is_kept_with_more_stops(settings):
    game = star(50)
    trace = planned(game, 4000, *settings)
    assert top_up_loop(game).gaps[0] > 100
    assert longest_idle(game, trace)[0] <= 50
    assert trace.times[-1] > 5 * 7200
    assert levels_on_docking(game, trace).min() >= 0.15 - 1e-9


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (square(7200, 3600, 30, max_idle=200), "together with charging.*'s0'.*'s3' idle for"),
        (square(7200, 3600, 300, max_idle=200), "shortest stop at a dock leaves 's0' idle for 361"),
        (square(7200, 3600, 30, max_idle=100), "max_idle of 100 s cannot be kept at"),
        (square(120, 60, 10, 0.25), "runs 90 s above its reserve.* 's1', 's2' and back .* 110 s"),
        (square(150, 60, 0, 0, docks=[(0, 30), (900, 0)]), "from 'dock0' to 'dock1'"),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_sites(game, message):
    with pytest.raises(PatrolError, match=message):
        make_strategy(game, Settings(*RANDOM))


def test_a_long_corridor_is_patrolled_from_dock_to_dock():
    game = point_game([(0, 0), (300, 0)])
    game = on_battery(game, [(20, 1), (110, 1), (200, 1), (280, 1)], 100, 50, 2, 0)
    for settings in SOME[:2]:
        trace = planned(game, 200, *settings)
        assert levels_on_docking(game, trace).min() >= -1e-9
        assert np.bincount(trace.sites)[:2].min() > 10


def test_of_several_docks_the_handy_one_is_used():
    game = square(7200, 3600, docks=[(-60, 20), (0, 30)])
    for settings in SOME:
        far, near = np.bincount(planned(game, 1000, *settings).sites)[4:]
        assert near > 10 * far


def patrol_at(site, level, *settings, **changes):
    """One level is 1000 s. From s0, s1, s2 and s3, the first dock is 30, 50, 42 and 10 s away."""
    game = square(1000, 500, 20, 0.1, **changes)
    strategy = make_strategy(game, Settings(*settings or ("tour",)), 0)
    strategy.visited(site, 100)
    strategy.charging.read_level(level, 100)
    return strategy, strategy.charging


def test_a_trip_is_affordable_if_the_reserve_is_left_on_docking():
    enough = 0.1 + (40 + 50 + 10) / 1000
    assert patrol_at(0, enough)[1].affords(1)
    assert not patrol_at(0, enough - 0.001)[1].affords(1)
    strategy, charging = patrol_at(0, enough)
    charging.leaves(101)
    assert not charging.affords(1)
    assert (charging.affords(3), strategy.next_site()) in [(True, 3), (True, 4)]
    _, charging = patrol_at(0, enough)
    charging.use_battery(Battery(990, 500, 20, 0.1))
    assert not charging.affords(1)


@pytest.mark.parametrize("limit", [None, 400])
@pytest.mark.parametrize("settings", SOME[:2], ids=str)
def test_a_low_battery_goes_to_the_nearest_open_dock(settings, limit):
    docks = [(0, 30), (45, 20)]
    strategy, _ = patrol_at(0, 0.05, *settings, docks=docks, max_idle=limit)
    for blocked, expected in [((), 4), ((4,), 5), ((4, 5), 4), ((0, 1, 2, 3), 4)]:
        strategy.avoid(blocked)
        assert strategy.next_site() == expected


@pytest.mark.parametrize("limit", [None, 400])
def test_a_charge_that_did_not_rise_keeps_the_robot_at_the_dock(limit):
    strategy, charging = patrol_at(4, 0.11, max_idle=limit)
    top_up = charging.top_up()
    assert top_up.level == pytest.approx(0.1 + top_up.seconds / 500)
    assert 0.1 < top_up.least <= top_up.level
    assert strategy.stay() == 20 + top_up.seconds
    assert strategy.next_site() != 4
    charging.read_level(0.1, 400)
    charging.leaves(400)
    assert (strategy.next_site(), charging.affords(3)) == (4, False)


def test_sites_beyond_the_open_docks_are_left_out_until_one_opens():
    game = on_battery(point_game([(0, 0), (9, 0), (150, 0)]), [(5, 1), (140, 1)], 200, 50, 2, 0)
    strategy = make_strategy(game, Settings(*RANDOM), 0)
    strategy.avoid([4])
    assert strategy.charging.out_of_reach == {2}
    assert set(simulate(strategy, 100).sites) == {0, 1, 3}
    strategy.avoid([])
    assert 2 in simulate(strategy, 100).sites


def test_a_new_strategy_takes_over_the_level_the_rates_and_the_top_up():
    before, charging = patrol_at(4, 0.3)
    charging.use_battery(Battery(800, 500, 20, 0.1))
    top_up = charging.top_up()
    after = make_strategy(before.game, Settings("sg", 4), 0)
    after.take_over(before)
    assert (after.charging.top_up(), after.charging.battery.runs) == (top_up, 800)
    assert after.charging.level(150) == pytest.approx(0.3 - 10 / 800 + 40 / 500)
    assert after.next_site() in range(4)


def test_docks_without_a_battery_change_no_patrol():
    game = square(max_idle=200)
    trace = planned(game, 300, *RANDOM)
    assert trace.sites.tolist() == planned(game.without_docks, 300, *RANDOM).sites.tolist()
    strategy = make_strategy(game, Settings("tour"))
    strategy.visited(4, 0)
    assert (strategy.charging, strategy.next_site()) == (None, 3)


def test_random_top_ups_count_as_randomness_and_the_top_up_loop_has_none():
    game = square(900, 300, 10)
    assert entropy_rate(make_strategy(game, Settings("tour"))).bits == 0
    assert entropy_rate(make_strategy(game, Settings("bgt"), 0)).bits > 0.05
