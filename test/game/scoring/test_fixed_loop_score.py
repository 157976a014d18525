import pytest

from helpers import graph_game, random_game
from psg_patrol.game import VISIBILITIES
from psg_patrol.game.scoring.cycle import cycle_score
from psg_patrol.strategies import fixed_loop_score


@pytest.mark.parametrize("visibility", VISIBILITIES)
def test_a_loop_that_passes_each_site_once_gives_its_exact_payoff(visibility):
    game = random_game(0, 6, degree=1, dwell=2)
    exact = cycle_score(game, game.loop, visibility, game.penalty("0.2x"))
    assert fixed_loop_score(game, visibility, "0.2x").payoff == pytest.approx(exact.payoff)


def test_in_a_corridor_it_takes_memory_to_know_how_far_round_the_robot_is():
    game = graph_game([0, 1, 0], {"ab": 2, "bc": 10}, max_idle=1e6)
    # The gaps at b are 4 and 20 slots. One who cannot tell them apart does best to start at c.
    assert cycle_score(game, game.loop, "full", 100.0).payoff == 19
    assert [fixed_loop_score(game, "full", 100, memory).payoff for memory in (1, 2)] == [9, 19]
