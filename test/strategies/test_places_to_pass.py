"""A site with neither utility nor max_idle is passed, and never made for."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from helpers import QUICK_SETTINGS, graph_game, planned, point_game, random_game, random_sparse_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import Edge, Game, Site, exact_score, idle_times, score
from psg_patrol.strategies import Settings, entropy_rate, make_strategy, yardsticks
from psg_patrol.strategies.minimax.draft import around_walk
from psg_patrol.strategies.settings import STAND_IN

ROOM = [(-9, -12), (0, 0), (8, 0), (8, 6), (0, 6)]


def with_places(game, seed, count=4):
    """Add places off all routes: in the open, or at dead ends. The first site becomes one."""
    rng, layout = np.random.default_rng(seed), game.layout
    sites, edges = list(layout.sites), list(layout.edges or ())
    for k in range(count):
        edges.append(Edge(f"place{k}", str(rng.choice(game.names)), rng.uniform(1, 90)))
        place = Site(f"place{k}", *rng.uniform(-200, 200, 2), 0)
        sites.insert(rng.integers(len(sites)) if k else 0, place)
    return Game(replace(layout, sites=sites, edges=layout.edges and edges))


def junctions(**settings):
    """Four rooms, a to d, off the corridor e f g. The dead end h leads nowhere."""
    edges = {"ae": 2, "be": 3, "ef": 4, "fg": 2, "gc": 3, "gd": 1, "fh": 1}
    return graph_game([1, 0.8, 0.7, 1, 0, 0, 0, 0], edges, **settings)


def test_a_charger_is_no_part_of_the_loop_unless_it_has_a_limit():
    game = point_game(ROOM, [0, 1, 1, 1, 1])
    assert (game.tour(), game.loop_payoff, game.penalty()) == ((1, 2, 3, 4), 28, 14)
    assert (yardsticks(game).bgt, game.weights.tolist()) == (28, [0, 0.25, 0.25, 0.25, 0.25])
    assert 0 not in planned(game, 500, STAND_IN.algorithm, **STAND_IN.options).sites
    assert point_game(ROOM, [0, 1, 1, 1, 1], max_idle=900).loop_payoff == 56


@pytest.mark.parametrize("settings", QUICK_SETTINGS, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_places_off_the_routes_change_nothing(settings, seed):
    plain = random_sparse_game(seed, 6) if seed % 2 else random_game(seed, 6, 30, dwell=seed)
    if seed == 2:  # a limit below the loop's length brings in the reserve cycle
        first = replace(plain.layout.sites[0], max_idle=0.9 * plain.loop_slots)
        plain = Game(replace(plain.layout, sites=[first, *plain.layout.sites[1:]]))
    game = with_places(plain, seed)
    assert yardsticks(game) == yardsticks(plain)
    after = planned(game, 400, *settings)
    assert {game.names[site] for site in after.sites} == set(plain.names)
    if settings != ("minimax",):  # its bound, which can end the search, knows of all legs
        before = planned(plain, 400, *settings)
        assert [game.names[k] for k in after.sites] == [plain.names[k] for k in before.sites]
        assert after.times.tolist() == before.times.tolist()


@pytest.mark.parametrize("settings", QUICK_SETTINGS, ids=str)
@pytest.mark.parametrize("limit", [None, 30])
def test_on_a_graph_they_are_visited_only_on_the_way(settings, limit):
    sites = list(junctions().layout.sites)
    sites[0] = replace(sites[0], max_idle=limit)
    game = Game(replace(junctions().layout, sites=sites))
    trace = planned(game, 1500, *settings)
    assert set(trace.sites) == set(range(7))
    assert idle_times(game, trace)[0].longest <= (limit or np.inf)
    assert not any(a == b > 3 for a, b in itertools.pairwise(trace.sites))
    if settings != ("minimax",) and not limit:  # those two may turn back on the way
        for start, end in itertools.pairwise(np.flatnonzero(trace.sites < 4)):
            route = game.travel.route(trace.sites[start], trace.sites[end])
            assert trace.sites[start + 1 : end + 1].tolist() == route


def test_minimax_goes_to_a_place_only_on_its_way_to_a_destination():
    game = point_game([(0, 0), (10, 0), (5, 0), (5, 9)], [1, 1, 0, 1])
    moves = around_walk(game, game.loop, 40, True, np.random.default_rng(0)).moves
    starts = moves.sites[moves.starts[moves.sites[moves.ends] == 2]]
    assert starts.tolist() == [game.loop[game.loop.index(2) - 1]]


@pytest.mark.parametrize("settings", QUICK_SETTINGS, ids=str)
def test_the_way_to_closed_sites_is_left_and_with_all_closed_the_robot_stays(settings):
    sites = list(junctions().layout.sites)
    sites[0] = replace(sites[0], max_idle=30)
    strategy = make_strategy(Game(replace(junctions().layout, sites=sites)), Settings(*settings), 0)
    strategy.avoid({2, 3})
    visited = set()
    for step in range(200):
        visited.add(site := strategy.next_site())
        strategy.visited(site, 9 * step)
    assert visited == {0, 1, 4}
    strategy.avoid(range(4))
    assert strategy.next_site() == site


def test_the_first_site_is_a_destination_also_after_misses():
    strategy = make_strategy(point_game(ROOM, [0, 1, 0, 1, 0]), Settings("tour"))
    tried = []
    for _ in range(3):
        tried.append(strategy.next_site())
        strategy.missed(tried[-1])
    strategy.visited(4, 0)
    assert [*tried, strategy.next_site()] == [1, 3, 1, 3]
    strategy = make_strategy(strategy.game, Settings("tour"))
    strategy.avoid({1, 3})
    with pytest.raises(PatrolError, match="worth a visit is avoided"):
        strategy.next_site()


@pytest.mark.parametrize("settings", [("tour",), ("sg_optimal",), ("bwalk", 1.1, "tour")])
def test_from_a_place_the_nearest_destination_comes_first(settings):
    game = point_game([*ROOM[1:], (9, 8)], [1, 1, 1, 1, 0])
    strategy = make_strategy(game, Settings(*settings), 0)
    strategy.visited(4, 0)
    assert strategy.next_site() == 2


@pytest.mark.slow
def test_limits_count_the_sites_that_the_work_depends_on():
    game = with_places(random_game(0, 5), 0, count=1000)
    assert Settings().fitted(game).algorithm == "minimax"
    assert set(planned(game, 50, "sg_optimal").sites) == set(game.destinations)
    with pytest.raises(PatrolError, match="at most 8 sites, not 9"):
        Settings("sg_optimal").require_fit(with_places(random_game(0, 9), 0))
    corridor = point_game([(k, 0) for k in range(1001)], [1] + [0] * 999 + [1])
    assert Settings().fitted(corridor).algorithm == "tsp_b"


def test_sg_optimal_is_as_good_through_places_as_on_direct_legs():
    slots = junctions().travel.slots
    edges = {"abcd"[a] + "abcd"[b]: slots[a, b] for a, b in itertools.combinations(range(4), 2)}
    payoffs = [
        score(game, planned(game, 3000, "sg_optimal"), "full", 0, memory=8).payoff
        for game in (junctions(), graph_game([1, 0.8, 0.7, 1], edges))
    ]
    assert payoffs[0] == pytest.approx(payoffs[1])


def test_a_baseline_keeps_its_shares_through_places_and_is_then_no_chain():
    game, shares = junctions(), np.array([1, 0.8, 0.7, 1]) / 3.5
    visits = np.bincount(planned(game, 30_000, "max_entropy").sites)[:4]
    assert visits / visits.sum() == pytest.approx(shares, abs=0.02)
    strategy = make_strategy(game, Settings("max_entropy"), 0)
    assert strategy.chain() is None
    bits = -(shares @ np.log2(shares)) * visits.sum() / 30_000
    assert entropy_rate(strategy) == (pytest.approx(bits, rel=0.06), "upper bound")


def test_tsp_b_is_still_a_chain_beside_a_place():
    plain = random_game(0, 5)
    chains = [make_strategy(game, STAND_IN).chain() for game in (plain, with_places(plain, 0))]
    assert exact_score(chains[1]).payoff == pytest.approx(exact_score(chains[0]).payoff)
