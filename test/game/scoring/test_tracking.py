import numpy as np
import pytest

from helpers import (
    WORKED_CHAIN,
    chain_trace,
    graph_game,
    random_game,
    trace_of,
    with_dwells,
    worked_game,
)
from psg_patrol.game import Attack, Chain, MeasuredTimes, Trace, exact_score, score
from psg_patrol.game.player import Player
from psg_patrol.strategies import fixed_loop_score


def play(game, trace, attack, penalty):
    player = Player(game, penalty)
    player.adopt(attack, 0)
    for visit in zip(trace.sites, game.to_slots(trace.times), strict=True):
        player.observe(*visit)
    return player


@pytest.mark.parametrize(("penalty", "payoff"), [(0, 50.3889), (10, 40.3889), (50, 22.5)])
def test_worked_values_when_scored_and_when_played(penalty, payoff):
    game = worked_game()
    trace = chain_trace(game, WORKED_CHAIN, 60_000)
    found = score(game, trace, "tracking", penalty)
    assert (found.site, found.after, found.toward) == ("b", ("a",), "c")
    assert found.low <= payoff <= found.high
    assert found.payoff == pytest.approx(payoff, rel=0.04)
    assert play(game, trace, found.attack, penalty).mean_payoff == pytest.approx(payoff, rel=0.04)


@pytest.mark.parametrize("seed", range(6))
def test_exact_and_trace_values_agree_with_dwells_and_stays(seed):
    rng = np.random.default_rng(seed)
    game = with_dwells(random_game(seed, 4, 9, seed % 2), rng.integers(0, 5, 4))
    chain, penalty = Chain(game, rng.dirichlet([6] * 4, size=4)), [0, "0.5x", "4x"][seed % 3]
    trace = chain_trace(game, chain.matrix, 100_000, seed)
    exact, found = exact_score(chain, "tracking", penalty), score(game, trace, "tracking", penalty)
    assert found.payoff == pytest.approx(exact.payoff, rel=0.08)
    assert found.high >= exact.payoff > exact_score(chain, "full", penalty).payoff


def test_the_interval_allows_for_a_leg_that_is_too_rare_to_value():
    game = graph_game([1, 1, 0], {"ab": 2, "ac": 30, "bc": 30})
    chain = Chain(game, [[0.3, 0.699, 0.001], [0.7, 0.3, 0], [0.5, 0.5, 0]])
    found = score(game, chain_trace(game, chain.matrix, 20_000), "tracking", 0)
    assert found.low <= exact_score(chain, "tracking", 0).payoff <= found.high


def test_one_sight_of_a_leg_shows_an_attack_that_cannot_be_interrupted():
    game = graph_game([1, 0, 0], {"ab": 1, "ac": 20}, dwell=2)
    found = score(game, trace_of(game, [0, 1] * 50 + [0, 2] + [0, 1] * 50), "tracking", 1e6)
    assert (found.low, found.attack) == (41, Attack(0, 41, (0,), toward=2))


def test_memory_adds_to_the_leg():
    game, sites = graph_game([1, 0, 0, 0], {"ab": 1, "ac": 1, "bd": 1, "ad": 9}), [1, 0]
    # From a it goes to b or c. Only if it was at c before does it go on from b to d.
    for to_c in np.random.default_rng(0).random(2000) < 0.5:
        sites += [2, 0] if to_c else [1, 3, 0] if sites[-2] == 2 else [1, 0]
    found = [score(game, trace_of(game, sites), "tracking", 0, memory=k) for k in (1, 2)]
    assert [(result.payoff, result.after, result.toward) for result in found] == [
        (10, ("b",), "d"),
        (11, ("c", "a"), "b"),
    ]


def test_the_fixed_loop_gives_a_tracker_what_it_gives_a_full_attacker():
    game = random_game(0, 6)
    times = MeasuredTimes(game, trace_of(game, game.loop * 3))
    full = fixed_loop_score(game, "full").payoff
    assert fixed_loop_score(game, "tracking").payoff == pytest.approx(full)
    assert times.loop_score("tracking").payoff == pytest.approx(full)


def test_a_played_attack_starts_at_the_arrival_and_never_across_a_break():
    player = Player(graph_game([1, 1, 1], {"ab": 2, "bc": 3, "ac": 4}, dwell=1), 0)
    player.adopt(Attack(1, None, (0,), toward=2), 0)
    outcomes = [player.observe(*visit) for visit in [(0, 0), (1, 3), (0, 6), (2, 11), (1, 15)]]
    assert [(o.start_slot, o.lasted_slots) for ended in outcomes for o in ended] == [(6, 9)]
    player.observe(0, 18)
    player.interrupt()
    assert player.observe(2, 900) + player.observe(1, 904) == []


def test_the_step_across_a_break_is_no_leg():
    game = graph_game([1, 0, 0], {"ab": 1, "bc": 20, "ac": 20})
    first, second = trace_of(game, [1, 0] * 99), trace_of(game, [2, 0] + [1, 0] * 99)
    trace = Trace([*first.times, *second.times + 50_000], [*first.sites, *second.sites])
    found = score(game, trace, "tracking", 1e6)
    assert (len(found.breaks), found.payoff, found.after) == (1, 19, ("c",))
