import numpy as np
import pytest
from batteries import levels_on_docking, on_battery

from helpers import random_game
from psg_patrol.game import Chain
from psg_patrol.strategies import simulate, top_up_loop
from psg_patrol.strategies.charging.joint.descent import Balance, by_log_odds
from psg_patrol.strategies.charging.joint.draft import LEAVING, first_draft
from psg_patrol.strategies.charging.joint.objective import Objective
from psg_patrol.strategies.charging.joint.patrol import ChainTopUps
from psg_patrol.strategies.charging.joint.search import chain_with_stops


def small_case(seed, degree=0):
    """A chain with two states at one site, on a game whose slots are single ticks."""
    game = on_battery(random_game(seed, 3, 4, degree), [(2, 2)], 3000, 1000, 2)
    sites = np.array([0, 1, 2, 0])
    odds = np.random.default_rng(seed).random((4, 4)) * (sites[:, None] != sites)
    return game, Chain(game.without_docks, odds / odds.sum(axis=1, keepdims=True), sites)


def balanced(game, chain):
    reach = top_up_loop(game).reach
    draft = first_draft(chain, reach, 6, widen=True)
    return draft, Balance(draft, reach).settle(np.log(draft.chances))[0]


def best_payoff(game, draft, chances, penalty, horizon=1500):
    """From the chance of a first arrival in each slot."""
    best = 0
    for target in game.utilities.targets:
        first = np.zeros((horizon, len(draft.sites)))
        arrives = draft.sites[draft.ends] == target
        for slot in range(1, horizon):
            left = slot - draft.slots
            onward = np.where(arrives, left == 0, first[left.clip(0), draft.ends])
            first[slot] = np.bincount(draft.starts, chances * onward)
        gathered = game.utilities.gathered(target, np.arange(horizon))[:, None]
        payoffs = (first * (gathered - penalty)).cumsum(0) + (1 - first.cumsum(0)) * gathered
        best = max(best, payoffs[:, draft.sites != LEAVING].max())
    return best


@pytest.mark.parametrize(("degree", "penalty"), [(0, 0), (0, 30), (1, 5), (1, 400), (2, 100)])
def test_the_payoff_and_its_gradient(degree, penalty):
    game, chain = small_case(degree, degree)
    draft, logits = balanced(game, chain)

    def chances_of(logits):
        return np.exp(logits) / draft.per_state(np.exp(logits))[draft.starts]

    objective, chances = Objective(game, draft, penalty, 100), chances_of(logits)
    payoff, slope = objective(chances, 1e-5)
    assert payoff == pytest.approx(best_payoff(game, draft, chances, penalty), rel=1e-4)
    step = np.random.default_rng(0).normal(size=len(logits)) * 1e-3
    above, below = (objective(chances_of(logits + way * step), 1e-5)[0] for way in (1, -1))
    expected = np.log(above / below) / 2
    assert by_log_odds(draft, chances, slope) @ step == pytest.approx(expected, rel=0.02)


def test_a_balanced_chain_charges_a_quarter_of_the_time_if_charging_is_three_times_as_quick():
    draft, logits = balanced(*small_case(0))
    shares = np.linalg.matrix_power(
        (np.eye(len(draft.sites)) + draft.matrix(np.exp(logits))) / 2, 999
    )
    flows = shares[0, draft.starts] * np.exp(logits)
    assert flows @ draft.charges / (flows @ draft.slots) == pytest.approx(0.25, abs=0.001)


@pytest.mark.slow
def test_the_search_lowers_the_payoff_and_its_patrol_holds_the_level():
    game, chain = small_case(1)
    draft, logits = balanced(game, chain)
    loop = top_up_loop(game)
    found = chain_with_stops(chain, loop, 3.0, lambda *_: None)
    before = best_payoff(game, draft, np.exp(logits), 3)
    assert best_payoff(game, found, found.chances, 3) < 0.8 * before

    strategy = ChainTopUps(loop.reach, np.random.default_rng(0), found)
    assert levels_on_docking(game, simulate(strategy, 20_000)).min() > 0.5
    strategy.avoid([3])
    assert 3 not in simulate(strategy, 100).sites
