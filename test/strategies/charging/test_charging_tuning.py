import json
from dataclasses import replace

import numpy as np
import pytest
from batteries import levels_on_docking, longest_idle, on_battery, square

from helpers import point_game
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.formats.top_ups_record import top_ups_record, with_recorded_top_ups
from psg_patrol.game import Game, break_in_score, score
from psg_patrol.strategies import Settings, make_strategy, simulate, top_up_score, tune

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def office():
    game = on_battery(load_game("office"), [(-5, 0)], 7200, 3600, 30)
    percents = []
    settings = tune(game, Settings(), "full", "0.25x", progress=lambda a, b: percents.append(a / b))
    assert percents == sorted(percents)
    assert percents[-1] == 1
    return game, settings


def test_minimax_gives_away_under_two_thirds_of_what_the_top_up_loop_does(office):
    game, settings = office
    trace = simulate(make_strategy(game, settings, seed=1), 40_000)
    found = score(game, trace, "full", "0.25x")
    assert found.payoff < 0.65 * top_up_score(game, "full", "0.25x").payoff
    assert not found.breaks
    assert levels_on_docking(game, trace).min() >= 0.15


def test_large_top_ups_seldom_let_the_level_drift_down_to_the_reserve():
    rng = np.random.default_rng(1)
    *points, dock = (100 * rng.random((31, 2))).tolist()
    sites = point_game(points, rng.uniform(0.001, 1, 30).tolist(), speed=0.5)
    game = on_battery(sites, [dock], 7200, 3600, 30)
    trace = simulate(make_strategy(game, tune(game, Settings(), "full", "0.25x"), 1), 200_000)
    assert (levels_on_docking(game, trace) < 0.17).mean() < 0.027


def test_a_tracking_attacker_gets_less_than_from_the_top_up_loop(office):
    game, _ = office
    trace = simulate(make_strategy(game, tune(game, Settings(), "tracking", "0.25x"), 1), 40_000)
    found = score(game, trace, "tracking", "0.25x")
    assert found.payoff < 0.9 * top_up_score(game, "tracking", "0.25x").payoff


@pytest.mark.parametrize(("break_in", "least"), [(290, 1), (220, 0.3)])
def test_break_ins_are_caught_always_if_the_top_up_loop_is_in_time_and_else_by_chance(
    break_in, least
):
    game = square(7200, 3600, 30, break_in=break_in)  # that loop takes 285 s
    trace = simulate(make_strategy(game, tune(game, Settings()), seed=1), 20_000)
    assert break_in_score(game, trace, "full").capture >= least


def test_a_site_that_is_not_worth_a_break_in_is_still_visited():
    game = square(7200, 3600, 30, utilities=[1, 0.01, 1, 1], break_in=200)
    trace = simulate(make_strategy(game, tune(game, Settings()), seed=1), 20_000)
    assert trace.times[-1] / (trace.sites == 1).sum() < 4.5 * 285


def test_the_tuned_chain_keeps_max_idle(office):
    game, settings = office
    game = Game(replace(game.layout, max_idle=600), game.travel)
    trace = simulate(make_strategy(game, settings, seed=1), 3000)
    assert longest_idle(game, trace)[:-1].max() <= 600
    assert levels_on_docking(game, trace).min() >= 0.15 - 1e-9


def test_a_tuned_habit_is_no_worse_than_the_usual_one_on_a_new_seed():
    game = square(7200, 3600, 5, utilities=[1, 0.3, 0.2, 0.5])
    asked = Settings("tsp_b", 0.8, "tour")
    tuned, usual = (
        score(game, simulate(make_strategy(game, settings, seed=2), 20_000), "full", "0.25x").payoff
        for settings in (tune(game, asked, "full", "0.25x"), asked)
    )
    assert tuned < usual


def test_a_record_of_the_top_ups_gives_the_same_patrol(office):
    game, tuned = office
    habit = {"charge": 50.0, "detour": 3.0, "lure": 1.0}
    plain = Settings(solution=tuned.solution)
    for settings in (tuned, with_recorded_top_ups(plain, habit, game)):
        record = json.loads(json.dumps(top_ups_record(settings)))
        first, second = (
            simulate(make_strategy(game, some, seed=3), 500).times.tolist()
            for some in (settings, with_recorded_top_ups(plain, record, game))
        )
        assert first == second
    assert top_ups_record(plain) is None
    for record in ({"charge": 1}, 3, top_ups_record(tuned), top_ups_record(tuned) | {"ends": [1]}):
        with pytest.raises(PatrolError, match="do not fit"):
            with_recorded_top_ups(plain, record, square(900, 300))
