from dataclasses import replace

import numpy as np
import pytest

from helpers import planned, point_game, random_game, random_sparse_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import VISIBILITIES, Game, idle_times, score
from psg_patrol.strategies import ALGORITHMS, BACKBONES, Settings, make_strategy, simulate

RANDOM = [
    *(("tsp_b", 0.6, backbone) for backbone in BACKBONES),
    ("tsp_b", 0.6, "bgt", True),
    *(("bwalk", 1.01, backbone) for backbone in BACKBONES),
    ("sg", 4),
    ("min_kemeny",),
    ("max_entropy",),
    *(("gpn_b", 2, backbone) for backbone in BACKBONES),
]
ALL = [("tour",), ("bgt",), *RANDOM]


@pytest.mark.parametrize("settings", ALL, ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_a_patrol_keeps_to_the_edges_covers_all_sites_and_obeys_the_bound(settings, seed):
    game = random_sparse_game(seed, 9)
    trace = planned(game, 3000, *settings)
    legs = game.travel.legs[trace.sites[:-1], trace.sites[1:]]
    assert legs.all()
    assert (np.diff(trace.times) == legs + game.travel.dwell).all()
    assert set(trace.sites[-1500:]) == set(range(9))
    assert score(game, trace, "full", "100x").payoff >= game.lower_bound


@pytest.mark.parametrize("settings", RANDOM, ids=str)
def test_a_seed_fixes_the_patrol_and_no_seed_does_not(settings):
    def sites(seed):
        return planned(random_game(0, 12), 300, *settings, seed=seed).sites.tolist()

    assert sites(1) == sites(1) != sites(2)
    assert sites(None) != sites(None)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("points", "utilities", "loop_payoff"),
    [
        ([(0, 0)], [1], 1),
        ([(0, 0), (3, 4)], [1, 2], 20),
        ([(1, 1), (1, 1)], [1, 1], 2),
        ([(0, 0), (3, 4)], [0, 1], 1),
    ],
    ids=["one", "two", "one point", "one worthless"],
)
@pytest.mark.slow
def test_the_smallest_layouts_work(algorithm, points, utilities, loop_payoff):
    game = point_game(points, utilities)
    trace = planned(game, 400, algorithm)
    assert game.loop_payoff == loop_payoff
    assert set(trace.sites) >= set(game.utilities.targets)
    assert all(np.isfinite(score(game, trace, model).payoff) for model in VISIBILITIES)


@pytest.mark.parametrize("settings", ALL, ids=str)
def test_a_blocked_site_neither_stops_the_patrol_nor_is_forgotten(settings):
    strategy, tried = make_strategy(random_game(1, 6), Settings(*settings), 0), []
    for now in range(600):
        site = strategy.next_site()
        assert strategy.next_site() == site
        tried.append(site)
        if site == 0:
            strategy.missed(site)
        else:
            strategy.visited(site, 50 * now)
    assert set(tried[300:]) == set(range(6))
    assert tried.count(0) < 300


@pytest.mark.parametrize("settings", [*ALL[:3], *ALL[6::3], ("minimax",)], ids=str)
@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.slow
def test_every_algorithm_keeps_max_idle_and_still_covers_all_sites(settings, sparse):
    free = random_sparse_game(4, 9) if sparse else random_game(4, 9, dwell=2)
    sites, loop = list(free.layout.sites), free.loop_slots
    sites[3] = replace(sites[3], max_idle=loop * (1.05 if sparse else 0.8))
    game = Game(replace(free.layout, sites=sites, max_idle=2.5 * loop))
    idle = idle_times(game, planned(game, 3000, *settings))
    assert all(site.longest <= limit for site, limit in zip(idle, game.idle_limits, strict=True))
    assert min(site.visits for site in idle) > 50


def test_a_new_strategy_goes_on_from_where_the_robot_is():
    game = random_game(0, 8)
    old, new = make_strategy(game, Settings("sg", 3), 0), make_strategy(game, Settings("tour"))
    simulate(old, 20)
    new.take_over(old)
    assert new.next_site() == game.tour()[(game.tour().index(old.position) + 1) % 8]
    assert (new.since_visit() == old.since_visit()).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (("bwalks",), "unknown algorithm 'bwalks' .did you mean 'bwalk'"),
        (("tsp_b", 0), "above 0 and at most 1"),
        (("tsp_b", 1.1), "above 0 and at most 1"),
        (("bwalk", 0.9), "at least 1"),
        (("sg", -1), "at least 0"),
        (("sg", float("nan")), "finite"),
        (("tour", 0.5), "tour takes no alpha"),
        (("sg", 1, "bgt"), "sg takes no backbone"),
        (("tsp_b", 1, "loop"), "unknown backbone"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(PatrolError, match=message):
        Settings(*settings)
