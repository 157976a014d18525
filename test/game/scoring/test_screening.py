"""A state that is ruled out must hold no better attack, and most states should be ruled out."""

import numpy as np
import pytest

from helpers import planned, random_game
from psg_patrol.game import score
from psg_patrol.game.scoring import ceiling, screening
from psg_patrol.game.scoring.tally import Tally

STATES = 12


def samples(seed):
    """States, delays, H and a penalty. Some states are rare, and some always have one delay."""
    rng = np.random.default_rng(seed)
    states = np.repeat(np.arange(STATES), rng.choice([1, 2, 5, 40, 300], STATES))
    rounds = rng.geometric(rng.choice([0.4, 0.8, 1], STATES)[states]) - 1
    delays = rng.integers(1, 30, STATES)[states] + 30 * rounds
    power = 1 + seed % 3
    return states, delays, lambda slots: (slots / 30.0) ** power, rng.choice([0, 0.3, 1, 20])


@pytest.mark.parametrize("seed", range(20))
def test_no_state_is_ruled_out_below_its_best_mean(seed):
    states, delays, gathered, penalty = samples(seed)
    limits = np.arange(delays.max() + 1)[:, None]
    payoffs = gathered(np.minimum(delays, limits)) - penalty * (delays <= limits)
    for state in range(STATES):
        best = payoffs[:, states == state].mean(axis=1).max()
        if best > 0:
            assert screening.mean_may_beat(best * 0.999, states, gathered(delays), penalty)[state]
    assert not screening.mean_may_beat(gathered(limits.max()), states, gathered(delays), 1).any()


@pytest.mark.parametrize("seed", range(40))
def test_no_state_is_ruled_out_below_its_upper_bound(seed):
    states, delays, gathered, penalty = samples(seed)
    independent = (np.bincount(states) + 1) // (1 + seed % 2)
    unseen = int(delays.max()) + (-1 if seed % 10 == 9 else 20)
    for state in range(STATES):
        own = states == state
        tally = Tally(states[own], delays[own])
        bound = ceiling.upper_bound(tally, independent[[state]], gathered, penalty, unseen)
        hopeful = screening.ceiling_may_beat(
            bound * 0.999, states, gathered(delays), penalty, independent, gathered(unseen)
        )
        assert hopeful[state] or bound <= 0


def test_a_state_with_only_short_delays_is_ruled_out():
    states, gathered = np.repeat([0, 1], 100), np.repeat([5.0, 12.0], 100)
    hopeful = screening.ceiling_may_beat(10, states, gathered, 3, np.array([100, 100]), 25)
    assert hopeful.tolist() == [False, True]


@pytest.mark.parametrize("memory", [1, 3])
@pytest.mark.parametrize(("degree", "penalty"), [(0, "0x"), (0, "1x"), (2, "0.3x")])
def test_a_score_is_the_same_if_every_state_is_tried(monkeypatch, degree, penalty, memory):
    game = random_game(degree, 9, degree=degree, dwell=2)
    trace = planned(game, 4000, "tsp_b", 0.7, "tour")
    screened = score(game, trace, "full", penalty, memory=memory)
    for name in ("mean_may_beat", "ceiling_may_beat"):
        monkeypatch.setattr(screening, name, lambda _, states, *rest: np.bincount(states) >= 0)
    plain = score(game, trace, "full", penalty, memory=memory)
    assert screened.attack == plain.attack
    assert (screened.payoff, screened.high) == pytest.approx((plain.payoff, plain.high))
