import numpy as np
import pytest

from helpers import graph_game, planned, point_game, random_game, random_sparse_game
from psg_patrol.game import idle_times
from psg_patrol.strategies import yardsticks
from psg_patrol.strategies.paper.backbones import turns, weight_groups


def test_inorder_turns_are_the_papers():
    assert list(turns(3, inorder=True)) == [2, 1, 2, 0, 2, 1, 2]


@pytest.mark.parametrize("seed", range(5))
def test_groups_split_the_sites_by_factors_of_two(seed):
    rng = np.random.default_rng(seed)
    rates = 10 ** rng.uniform(-4, 0, 20)
    groups, rest = weight_groups(point_game(rng.random((20, 2)), [[0, rate] for rate in rates]))
    assert sorted(np.concatenate([*groups, rest])) == list(range(20))
    assert all(rates[group].max() < 2 * rates[group].min() for group in groups)
    assert rest == np.flatnonzero(rates / rates.sum() <= 1 / 400).tolist()
    assert np.all(np.diff([rates[group].max() for group in groups]) > 0)


def test_with_equal_weights_bgt_is_the_tour():
    game = point_game(np.random.default_rng(0).random((16, 2)) * 100)
    assert (planned(game, 100, "bgt").sites == planned(game, 100, "tour").sites).all()


def test_inorder_visits_each_group_twice_as_often_as_the_next_lighter():
    game = point_game([(0, 0), (9, 1), (4, 7), (2, 9), (8, 8)], [4, 2, 1, 0, 0], max_idle=1e6)
    visits = np.bincount(planned(game, 1401, "tsp_b", 1, "bgt_inorder").sites[1:])
    assert visits.tolist() == [400, 200, 100, 350, 350]


def test_the_worked_loop_payoff():
    assert graph_game([4, 1, 1], {"ab": 1, "bc": 1, "ac": 1}).loop_payoff == 12


def test_a_site_that_the_loop_passes_twice_counts_its_longest_gap():
    assert graph_game([1, 10, 1], {"ab": 2, "bc": 3}).loop_payoff == 60


@pytest.mark.parametrize("game", [random_game(0, 12, degree=1), random_sparse_game(1, 9)])
def test_yardsticks_are_the_longest_gaps_of_the_fixed_schedules(game):
    def worst(algorithm):
        idle = idle_times(game, planned(game, 20_000, algorithm))
        return max(game.utilities.gathered(k, site.longest) for k, site in enumerate(idle))

    marks = yardsticks(game)
    assert (marks.loop, marks.bgt) == pytest.approx((worst("tour"), worst("bgt")))
