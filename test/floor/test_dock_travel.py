import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from helpers import graph_game, point_game, random_sparse_game, weight_of
from psg_patrol.errors import PatrolError
from psg_patrol.floor.battery import Dock
from psg_patrol.formats import load_game
from psg_patrol.game import Edge, Game, Site


def with_docks(game, *points, **changes):
    docks = [Site(f"dock{k}", x, y, dock=Dock()) for k, (x, y) in enumerate(points)]
    return Game(replace(game.layout, sites=[*docks, *game.layout.sites], **changes))


def on_a_grid(seed):
    rng = np.random.default_rng(seed)
    points = rng.permutation(list(itertools.product(range(4), repeat=2))) * 3
    game = point_game(points[:7], dwell=seed % 4, turn_time=seed % 2)
    return game, with_docks(game, *points[6:10])


def on_edges(seed):
    game = random_sparse_game(seed, 6)
    short_cut = [Edge("a", "dock0", 0.1), Edge("dock0", "d", 0.1, one_way=True)]
    return game, with_docks(game, (0, 1), (4, 15), edges=[*game.layout.edges, *short_cut])


def on_the_office(_):
    game = load_game("office")
    return game, with_docks(game, (-5, 0), (3.5, 4.1))


@pytest.mark.parametrize(
    ("games", "seed"), [*itertools.product([on_a_grid, on_edges], range(6)), (on_the_office, 0)]
)
def test_docks_change_no_trip_between_sites_and_have_the_quickest_that_pass_none(games, seed):
    before, game = games(seed)
    travel, bare = game.travel, game.without_docks
    assert bare.layout == before.layout
    for name in ("seconds", "legs", "slots", "next_hop", "dwells"):
        assert np.array_equal(getattr(bare.travel, name), getattr(before.travel, name)), name
    assert travel.spots == before.travel.spots + [(dock,) for dock in game.docks]
    assert (game.loop, game.loop_payoff) == (before.loop, before.loop_payoff)
    assert travel.dwell == before.travel.dwell

    graph = nx.DiGraph()
    for a, b in np.argwhere(travel.legs).tolist():
        graph.add_edge(a, b, weight=travel.leg_slots(a, b))
    for start, end in itertools.permutations(range(game.size), 2):
        usable = graph.subgraph({*range(before.size), start, end})
        route = travel.route(start, end)
        assert travel.slots[start, end] == nx.dijkstra_path_length(usable, start, end)
        assert travel.slots[start, end] == weight_of(usable, [start, *route])


def test_the_way_to_a_dock_visits_the_sites_on_it():
    game = with_docks(point_game([(0, 0), (5, 0)], dwell=2), (9, 0))
    assert (game.travel.route(0, 2), game.travel.route(2, 0)) == ([1, 2], [1, 0])
    assert (game.travel.slots[0, 2], game.travel.slots[2, 0]) == (13, 11)


def test_a_dock_that_no_edge_names_is_joined_to_its_nearest_site():
    game = with_docks(graph_game([1, 1, 1], {"ab": 2, "bc": 3}), (2, 7))
    assert game.travel.legs[3].tolist() == [0, 0, 3, 1]
    assert game.travel.seconds[:, 3].tolist() == [8, 6, 3, 0]


def test_sites_that_only_a_dock_joins_are_refused():
    with pytest.raises(PatrolError, match=r"'s1' cannot be reached .*no route passes a dock"):
        with_docks(
            point_game([(0, 0), (5, 0)]), (2, 0), edges=[Edge("s0", "dock0"), Edge("dock0", "s1")]
        )


def test_a_dock_is_no_site_to_guard():
    game = with_docks(point_game([(0, 0), (5, 0)]), (2, 2), max_idle=50, dwell=3, break_in=9)
    assert (game.names[2], game.docks, game.destinations) == ("dock0", [2], [0, 1])
    assert game.idle_limits.tolist() == [50, 50, np.inf]
    assert (game.layout.dwells, game.break_in_slots.tolist()) == ([3, 3, 0], [9, 9, 0])
