import numpy as np
import pytest
from team_helpers import merged

from helpers import WORKED_CHAIN, chain_trace, exact_payoffs, graph_game, trace_of, worked_game
from psg_patrol.game import Attack
from psg_patrol.game.player import MAX_UNDER_WAY, Player


def play(game, trace, attack, penalty=10):
    player = Player(game, penalty, seed=1)
    player.adopt(attack, 7.0)
    visits = zip(trace.sites.tolist(), game.to_slots(trace.times).tolist(), strict=True)
    return [outcome for visit in visits for outcome in player.observe(*visit)]


@pytest.mark.parametrize("dwell", [0, 3])
@pytest.mark.parametrize(
    "attack",
    [Attack(1, None, (1,)), Attack(1, 12, (2,)), Attack(2, 9, (2,)), Attack(1, 8), Attack(2, None)],
)
@pytest.mark.slow
def test_played_attacks_average_to_their_exact_value(attack, dwell):
    game = worked_game(dwell=dwell)
    outcomes = play(game, chain_trace(game, WORKED_CHAIN, 40_000), attack)
    by_start, blind = exact_payoffs(game, WORKED_CHAIN, 10, attack.site)
    exact = (by_start[attack.after[0]] if attack.after else blind)[attack.slots or -1]
    payoffs = np.array([outcome.payoff for outcome in outcomes])
    batches = [batch.mean() for batch in np.array_split(payoffs, 25)]
    assert abs(payoffs.mean() - exact) <= 4 * np.std(batches) / 5
    assert (outcomes[-1].played, outcomes[-1].mean_predicted) == (len(outcomes), 7)
    assert outcomes[-1].mean_payoff == pytest.approx(payoffs.mean())


def test_an_arrival_in_the_last_slot_catches_the_attacker():
    game = worked_game()
    trace = trace_of(game, [0, 1, 0, 1])
    assert [(o.caught, o.payoff) for o in play(game, trace, Attack(0, 4, (0,)))] == [(True, -6)]
    assert [(o.caught, o.payoff) for o in play(game, trace, Attack(0, 3, (0,)))] == [(False, 3)]


def test_a_blind_attacker_starts_evenly_over_the_loop():
    game = worked_game()
    outcomes = play(game, trace_of(game, [0, 1, 2] * 5000), Attack(1, 3))
    shares = np.bincount([outcome.start_slot % 9 for outcome in outcomes]) / len(outcomes)
    assert shares == pytest.approx([1 / 9] * 9, abs=0.01)


@pytest.mark.slow
def test_attacks_that_never_end_do_not_pile_up():
    game = worked_game()
    outcomes = play(game, trace_of(game, [0, 1] * 1500 + [2]), Attack(2, None, (0,)))
    assert len(outcomes) == MAX_UNDER_WAY


@pytest.mark.parametrize(
    ("attack", "payoffs"),
    [
        (Attack(2, None, (2,), toward=3, robot=0), {2 * 13}),
        (Attack(2, None, (2,), toward=3, robot=1), {2 * 31}),
        (Attack(2, 20, (2,), on_leaving=True), {2 * 13, 2 * 20}),
        (Attack(2, None, (1,), toward=2, robot=1), {2 * 12}),
        (Attack(0, None, (2,), robot=0), {24}),
        (Attack(0, None, (3,), toward=0, robot=1), {12}),
    ],
)
def test_against_a_team_it_goes_by_one_robot_and_is_caught_by_any(attack, payoffs):
    """A round takes 48 slots, 2 of them at each site, and the second robot is 15 behind."""
    game = graph_game([1, 1, 2, 1], {"ab": 10, "bc": 10, "cd": 10, "da": 10}, dwell=2)
    trace = merged([trace_of(game, [0, 1, 2, 3] * 10)] * 2, [0, 15])
    player = Player(game, 0)
    player.adopt(attack, 0)
    visits = zip(trace.sites.tolist(), trace.times.astype(int), trace.robots.tolist(), strict=True)
    outcomes = [o for site, slot, k in visits for o in player.observe(site, slot, robot=k)]
    assert {outcome.payoff for outcome in outcomes} == payoffs


def test_another_robot_catches_an_attack_before_its_leg_is_known():
    game, player = worked_game(), Player(worked_game(), 0)
    player.adopt(Attack(1, None, (0,), toward=2, robot=0), 0)
    assert not player.observe(0, 0, robot=0) + player.observe(1, 3, robot=1)
    (outcome,) = player.observe(2, 4, robot=0)
    assert (outcome.caught, outcome.payoff) == (True, game.utilities.gathered(1, 3))
