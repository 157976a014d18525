from dataclasses import replace

import numpy as np
import pytest
from batteries import levels_on_docking, on_battery, square

from helpers import random_game
from psg_patrol.game import Chain
from psg_patrol.strategies import simulate, top_up_loop
from psg_patrol.strategies.charging.joint.balance import BalancedObjective
from psg_patrol.strategies.charging.joint.draft import first_draft, round_draft, without_rare_moves
from psg_patrol.strategies.charging.joint.patrol import ChainTopUps
from psg_patrol.strategies.charging.joint.search import chain_with_stops
from psg_patrol.strategies.charging.joint.stop_chain import LEAVING, stop_chain
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.objective import Clock


def small_case(seed, degree=0):
    """A chain with two states at one site, and with stays."""
    game = on_battery(random_game(seed, 3, 4, degree), [(2, 2)], 3000, 1000, 2)
    sites = np.array([0, 1, 2, 0])
    odds = np.random.default_rng(seed).random((4, 4)) * (sites[:, None] != sites) + np.eye(4) / 5
    return game, Chain(game.without_docks, odds / odds.sum(axis=1, keepdims=True), sites)


def balanced(game, chain, penalty=0):
    """A first draft that holds its level, and its objective on a clock that ticks every slot."""
    reach, aim = top_up_loop(game).reach, Aim("full", (penalty / game.loop_payoff,))
    draft = first_draft(chain, reach, 6, widen=True)
    objective = BalancedObjective(draft, aim, Clock(1, 100), reach)
    for _ in range(3):  # each comes nearer
        chances = objective.settled(draft.chances)[0]
    return replace(draft, chances=chances), BalancedObjective(draft, aim, Clock(1, 100), reach)


def best_payoff(game, chain, penalty, horizon=1500):
    """From the chance of a first arrival in each slot."""
    places = np.where(chain.sites == LEAVING, game.docks[0], chain.sites)
    driving = game.travel.steps(places[chain.starts], places[chain.ends])
    slots = np.where(chain.charges > 0, chain.charges + int(game.layout.battery.docking), driving)
    best = 0
    for target in game.utilities.targets:
        first = np.zeros((horizon, len(chain.sites)))
        arrives = chain.sites[chain.ends] == target
        for slot in range(1, horizon):
            left = slot - slots
            onward = np.where(arrives, left == 0, first[left.clip(0), chain.ends])
            first[slot] = np.bincount(chain.starts, chain.chances * onward)
        gathered = game.utilities.gathered(target, np.arange(horizon))[:, None]
        payoffs = (first * (gathered - penalty)).cumsum(0) + (1 - first.cumsum(0)) * gathered
        best = max(best, payoffs[:, chain.sites != LEAVING].max())
    return best


@pytest.mark.parametrize(("degree", "penalty"), [(0, 0), (0, 30), (1, 5), (1, 400), (2, 100)])
def test_the_payoff_and_its_gradient(degree, penalty):
    game, chain = small_case(degree, degree)
    draft, objective = balanced(game, chain, penalty)
    chances, last = draft.chances, objective.measure(draft.chances)[0]
    expected = best_payoff(game, stop_chain(draft), penalty)
    assert last.regret * game.loop_payoff == pytest.approx(expected, rel=1e-4)

    def norm(chances):
        return [objective.measure(chances, last)[1] for _ in range(3)][-1]

    gradient = objective.measure(chances, last)[2]
    way = np.random.default_rng(0).normal(size=len(chances)) * chances * 1e-2
    way -= chances * draft.moves.by_state(way)
    assert gradient @ way == pytest.approx(
        (norm(chances + way) - norm(chances - way)) / 2, rel=0.02
    )


def test_a_balanced_chain_charges_a_quarter_of_the_time_if_charging_is_three_times_as_quick():
    draft, _ = balanced(*small_case(0))
    moves = draft.moves
    lazy = (np.eye(len(moves.sites)) + moves.matrix(draft.chances)) / 2
    flows = np.linalg.matrix_power(lazy, 999)[0, moves.starts] * draft.chances
    assert flows @ moves.charges / (flows @ moves.slots) == pytest.approx(0.25, abs=0.001)


def test_the_chain_of_the_top_up_loop_settles_into_that_loop():
    game = square(7200, 3600, 30)
    loop = top_up_loop(game)
    chain = stop_chain(round_draft(loop))
    assert best_payoff(game, chain, 0) == 285
    trace = simulate(ChainTopUps(loop.reach, np.random.default_rng(0), chain), 2000)
    assert set(np.diff(trace.times[trace.sites == 0])[-50:]) == {285}


def test_rare_moves_go_with_their_stops_unless_no_stop_would_be_left():
    draft, _ = balanced(*small_case(0))
    moves = draft.moves
    into_stops = np.flatnonzero((moves.sites[moves.ends] == 3) & (moves.charges == 0))
    for rare, states in ((into_stops[1:], 4 + 2), (into_stops, 4 + 2 * len(into_stops))):
        chances = draft.chances.copy()
        chances[rare] = 1e-9
        fewer = without_rare_moves(replace(draft, chances=chances), 1e-6)
        assert len(fewer.moves.sites) == states
    assert fewer.moves is moves


@pytest.mark.slow
def test_the_search_lowers_the_payoff_and_its_patrol_holds_the_level():
    game, chain = small_case(1)
    before, loop = best_payoff(game, stop_chain(balanced(game, chain)[0]), 3), top_up_loop(game)
    found = chain_with_stops(chain, loop, "full", (3, 3), lambda *_: None)
    assert best_payoff(game, found, 3) < 0.8 * before

    strategy = ChainTopUps(loop.reach, np.random.default_rng(0), found)
    assert levels_on_docking(game, simulate(strategy, 20_000)).min() > 0.5
    strategy.avoid([3])
    assert 3 not in simulate(strategy, 100).sites


@pytest.mark.slow
def test_a_chain_for_a_range_is_better_at_each_end_than_one_for_the_other_end():
    game, chain = small_case(1)
    high = 3 * game.loop_payoff
    for_none, for_both, for_high = (
        chain_with_stops(chain, top_up_loop(game), "full", penalties, lambda *_: None)
        for penalties in ((0, 0), (0, high), (high, high))
    )
    assert best_payoff(game, for_both, 0) < best_payoff(game, for_high, 0)
    assert best_payoff(game, for_both, high) < best_payoff(game, for_none, high)
