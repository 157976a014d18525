import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from helpers import graph_game, point_game, random_sparse_game
from psg_patrol.errors import PatrolError


def test_travel_rounds_up_and_takes_at_least_one_slot():
    game = point_game([(0, 0), (3, 4), (0, 0)], speed=2, slot=1)
    assert game.travel.seconds[0].tolist() == [0, 2.5, 0]
    assert game.travel.slots[0].tolist() == [1, 3, 1]


def test_float_noise_adds_no_slot():
    assert graph_game([1, 1], {"ab": 2.1}, slot=0.3).travel.slots[0, 1] == 7


@pytest.mark.parametrize("seed", range(12))
def test_routes_equal_brute_force(seed):
    travel = random_sparse_game(seed, 6).travel

    def slots(path):
        legs = list(itertools.pairwise(path))
        return sum(travel.leg_slots(*leg) if travel.legs[leg] else np.inf for leg in legs)

    for start, end in itertools.permutations(range(6), 2):
        others = set(range(6)) - {start, end}
        vias = (via for count in range(5) for via in itertools.permutations(others, count))
        best = min(slots((start, *via, end)) for via in vias)
        assert travel.slots[start, end] == best == slots((start, *travel.route(start, end)))


@pytest.mark.parametrize("direction", [(1, 0), (-1, 0), (0, 1), (0.3, -0.7)])
def test_a_straight_line_through_a_site_visits_it(direction):
    game = point_game([np.multiply(direction, k) for k in (0, 10, 20, 30)] + [(5, 17)])
    assert game.travel.route(3, 0) == [2, 1, 0]
    assert game.travel.route(4, 0) == [0]


def test_the_shortest_of_two_edges_counts():
    assert graph_game([1, 1], {"ab": 5, "ba": 3}).travel.seconds.tolist() == [[0, 3], [3, 0]]


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ({"bc": 1, "cb": 1}, "site 'a' cannot be reached"),
        ({"ab": 1, "ba": 1, "bc": 1}, "site 'c' cannot be left"),
    ],
)
def test_a_site_that_is_cut_off_is_named(edges, message):
    with pytest.raises(PatrolError, match=message):
        graph_game([1, 1, 1], edges, one_way=True)


def test_an_absurd_distance_is_refused():
    with pytest.raises(PatrolError, match="check the units"):
        point_game([(0, 0), (1e25, 0)])


@pytest.mark.parametrize(("spacing", "dwell"), [(1, 0), (1.3, 0), (0.4, 5)])
def test_routes_on_a_grid_are_the_quickest(spacing, dwell):
    travel = point_game(np.argwhere(np.ones((7, 4))) * spacing, dwell=dwell).travel
    expected = floyd_warshall(np.where(travel.legs, travel.legs + dwell, 0))
    for start, end in itertools.permutations(range(28), 2):
        legs = itertools.pairwise([start, *travel.route(start, end)])
        assert sum(travel.leg_slots(*leg) for leg in legs) == travel.slots[start, end]
        assert travel.slots[start, end] == expected[start, end]
