import itertools
from dataclasses import replace

import numpy as np
import pytest

from helpers import point_game, random_game, random_sparse_game
from psg_patrol.game import Game, Layout, Site, parse_robots, part_game
from psg_patrol.strategies.teams.division import divide
from psg_patrol.strategies.teams.workloads import Workloads

CORNERS = [(x + dx, y + dy) for x, y in ((0, 0), (200, 0), (0, 200)) for dx, dy in np.eye(3, 2) * 9]


def test_far_groups_get_a_robot_each():
    assert sorted(divide(point_game(CORNERS), 3).values()) == [(0, 1, 2), (3, 4, 5), (6, 7, 8)]


@pytest.mark.parametrize("seed", range(6))
def test_any_subset_in_any_order_covers_each_destination_once(seed):
    game = random_sparse_game(seed, 9) if seed % 2 else random_game(seed, 9, degree=seed % 3)
    game = part_game(game, range(1, 9))
    for count in (1, 2, 3):
        robots = ["a", "b:0.6", "c"][seed % 3 :][:count]
        parts = divide(game, robots)
        assert sorted(itertools.chain(*parts.values())) == game.destinations
        assert all(parts.values())
        assert divide(Game(game.layout), robots[::-1]) == parts


def test_spare_robots_get_nothing():
    parts = divide(point_game([(0, 0), (5, 5)]), "a:0.5,b,c")
    assert (parts["a"], sorted([parts["b"], parts["c"]])) == ((), [(0,), (1,)])


def test_a_quicker_robot_gets_more():
    parts = divide(point_game([(10 * k, k % 2) for k in range(12)]), "slow:1,quick:3")
    assert len(parts["quick"]) >= 2 * len(parts["slow"])


@pytest.mark.parametrize("seed", range(4))
def test_the_split_is_near_the_best_of_all_by_its_loads(seed):
    game = random_game(seed, 8)
    loads = Workloads(game, parse_robots(2), 0.0)

    def largest(part):
        rest = tuple(rank for rank in range(8) if rank not in part)
        return max(loads.of(0, part), loads.of(1, rest))

    every = [part for size in range(1, 5) for part in itertools.combinations(range(8), size)]
    found = tuple(sorted(map(loads.sites.index, divide(game, 2, 0)["robot1"])))
    assert largest(found) <= 1.05 * min(map(largest, every))


def test_a_site_without_utility_joins_one_with():
    game = point_game([(0, 0), (3, 0), (90, 0)])
    sites = [*game.layout.sites[:2], replace(game.layout.sites[2], utility=0, max_idle=500)]
    assert sorted(divide(Game(Layout(sites)), 2).values()) == [(0,), (1, 2)]


def test_a_slow_robot_gets_only_sites_within_its_battery():
    sites = [Site("near", 5, 0, 0.01), Site("far", 60, 0), Site("farther", 60, 30)]
    layout = Layout([*sites, Site("dock", 0, 0, dock={})], battery={"runs": 300, "charges": 50})
    assert divide(Game(layout), "a,b:0.2") == {"a": (1, 2), "b": (0,)}
