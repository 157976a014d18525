import itertools

import numpy as np
import pytest
from batteries import on_battery, square

from helpers import planned, random_game
from psg_patrol.report.charging_text import top_up_line
from psg_patrol.strategies import top_up_loop, top_up_payoff, top_up_score


@pytest.mark.parametrize("seed", range(4))
def test_a_round_is_the_shortest_loop_with_docking_and_the_charge_for_both(seed):
    docks = np.random.default_rng(seed + 9).random((2, 2)) * 100
    game = on_battery(random_game(seed, 5), docks, 7200, 2400, 30)
    running = 30 + min(
        sum(game.travel.slots[leg] for leg in itertools.pairwise([dock, *order, dock]))
        for dock in game.docks
        for order in itertools.permutations(range(5))
    )
    period, rate = running + np.ceil(running / 3), game.utilities.rates.max()
    assert top_up_loop(game).steps.sum() == period
    assert top_up_payoff(game) == pytest.approx(rate * period)
    assert top_up_score(game, "full", "0.25x").payoff == pytest.approx(rate * (period - 1))

    trace = planned(game, 600, "tour")
    rounds = np.diff(trace.times[trace.sites == 0])
    assert set(rounds[1:]) == {period}


def test_a_battery_that_lasts_under_a_round_is_charged_several_times_in_it():
    loop = top_up_loop(square(140, 70, 0, 0))
    assert np.count_nonzero(loop.charges) > 1
    assert loop.charges.sum() == pytest.approx(loop.steps.sum() / 3, abs=2)


def test_the_yardstick_in_words():
    game = square(7200, 3600, 30)
    start = "the top-up loop takes 285 s, 95 s of them charging, and gives "
    assert top_up_line(game) == start + "away 285, or 1.78 loop payoffs"
    assert top_up_line(game, "full", 40, payoff=142) == (
        start + "a full attacker 284; this patrol gives him 0.50 of that"
    )
