import math

import numpy as np
import pytest

from helpers import WORKED_CHAIN, graph_game, random_game, with_dwells, worked_game
from psg_patrol.game import ALL_VISIBILITIES, Chain, exact_break_in, exact_score, exact_scores
from psg_patrol.game.chains import passage
from psg_patrol.game.chains.moments import onward_moments

HORIZON = 1200


def chain_with_memory(seed, **settings):
    """Three sites with uneven dwells, five states, stays, and some moves left out."""
    rng = np.random.default_rng(seed)
    game = with_dwells(random_game(seed, 3, 12, seed % 2, **settings), rng.integers(0, 4, 3))
    matrix = rng.uniform(0.3, 1, (5, 5)) * (rng.random((5, 5)) < 0.6) + np.roll(np.eye(5), 1, 1)
    return Chain(game, matrix / matrix.sum(axis=1, keepdims=True), [0, 1, 2, 0, 1])


def delay_after(chain, site, first_moves):
    """The delay's distribution, by pushing the chances of some first moves forward in time."""
    here, arriving = chain.sites == site, np.zeros((HORIZON + 50, len(chain.sites)))
    for (start, end), chance in np.ndenumerate(first_moves / first_moves.sum()):
        dwell = chain.game.travel.dwells[site] if here[start] else 0
        arriving[chain.steps[start, end] - dwell, end] += chance
    for slot in range(HORIZON):
        flows = (arriving[slot] * ~here)[:, None] * chain.matrix
        np.add.at(arriving, (slot + chain.steps, np.arange(len(here))), flows)
    return arriving[:HORIZON, here].sum(axis=1)


def delays_by_visibility(chain, site):
    here, each = chain.sites == site, np.eye(len(chain.sites))
    flows = (chain.stationary * here)[:, None] * chain.matrix
    legs = [np.outer(each[a], each[b]) for a, b in np.argwhere(chain.matrix)]
    at_least = delay_after(chain, site, flows)[::-1].cumsum()[::-1] * (np.arange(HORIZON) > 0)
    return {
        "full": [delay_after(chain, site, row[:, None] * chain.matrix) for row in each],
        "tracking": [delay_after(chain, site, leg) for leg in legs],
        "local": [delay_after(chain, site, flows * ~here)],
        "none": [at_least / at_least.sum()],
    }


@pytest.mark.parametrize(("penalty", "payoff"), [(0, 50.3889), (10, 40.3889), (50, 22.5)])
def test_worked_tracking_values(penalty, payoff):
    found = exact_score(Chain(worked_game(), WORKED_CHAIN), "tracking", penalty)
    assert (found.payoff, found.high) == pytest.approx((payoff, payoff), abs=5e-5)
    assert (found.site, found.after, found.toward) == ("b", ("a",), "c")


def test_worked_capture_chances():
    found = exact_break_in(Chain(worked_game(break_in=9), WORKED_CHAIN))
    assert found.captures == pytest.approx({"a": 1, "b": 0.75, "c": 0.625})
    assert (found.capture, found.weakest, found.site, found.duration) == (0.625, "c", "c", 9)
    assert (found.payoff, found.low, found.high) == (0.375,) * 3


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_every_visibility_equals_brute_force_with_dwells_stays_and_memory(seed):
    slots = [14, 25, 33, 40][seed]
    chain = chain_with_memory(seed, break_in=slots)
    game = chain.game
    tables = [delays_by_visibility(chain, site) for site in range(3)]
    attackers = [(name, penalty) for name in ALL_VISIBILITIES for penalty in (0, "0.4x", "3x")]
    for (name, penalty), together in zip(attackers, exact_scores(chain, attackers), strict=True):
        best = 0
        for site, table in enumerate(tables):
            prize, chances = game.utilities.gathered(site, np.arange(HORIZON)), table[name]
            caught = np.cumsum(chances * (prize - game.penalty(penalty)), axis=1)
            best = max(best, (caught + (1 - np.cumsum(chances, axis=1)) * prize).max())
        alone = exact_score(chain, name, penalty)
        found = [alone.payoff, alone.high, together.payoff, together.high]
        assert found == pytest.approx([best] * 4, rel=1e-6, abs=1e-6)
    for name in ALL_VISIBILITIES:
        captures = np.array([np.array(t[name])[:, : slots + 1].sum(axis=1).min() for t in tables])
        found = exact_break_in(chain, name)
        assert list(found.captures.values()) == pytest.approx(captures, abs=1e-8)
        assert found.capture == pytest.approx(captures.min(), abs=1e-8)
        assert found.payoff == pytest.approx((game.break_in_gains * (1 - captures)).max(), abs=1e-8)


def test_a_tracking_attacker_has_the_dwell_before_the_leg_too():
    chain = Chain(graph_game([0, 1], {"ab": 3}, dwell=5), [[0.5, 0.5], [1, 0]])
    assert exact_score(chain, "tracking", 1000).payoff == 6 + 8 - 1  # as it stays at a


def test_a_search_that_is_cut_short_still_bounds_the_payoff():
    chain = chain_with_memory(1)
    exact = exact_score(chain, "full", "3x").payoff
    (hurried,) = exact_scores(chain, [("full", "3x")], seconds=0)
    (rough,) = exact_scores(chain, [("full", "3x")], tolerance=0.5)
    assert hurried.payoff < exact < hurried.high
    assert rough.payoff <= exact <= rough.high <= 1.5001 * rough.payoff


def test_break_ins_that_are_never_and_always_caught():
    left_out = exact_break_in(Chain(worked_game(break_in=9), [[0, 1, 0], [1, 0, 0], [1, 0, 0]]))
    assert (left_out.captures, left_out.payoff) == ({"a": 1, "b": 1, "c": 0}, 1)
    for name in ALL_VISIBILITIES:
        brief = exact_break_in(Chain(worked_game(break_in=0.5), WORKED_CHAIN), name)
        endless = exact_break_in(Chain(worked_game(break_in=1e8), WORKED_CHAIN), name)
        assert (brief.capture, endless.capture) == pytest.approx((0, 1))


def test_a_break_in_too_long_to_follow_gets_an_interval(monkeypatch):
    game = graph_game([0, 1], {"ab": 1}, break_in=5000)
    chain, exact = Chain(game, [[0.999, 0.001], [1, 0]]), 1 - 0.999**4999
    assert exact_break_in(chain).capture == pytest.approx(exact)
    monkeypatch.setattr(passage, "MOST_WORK", 1)
    cut_short = exact_break_in(chain)
    assert 0.5 < cut_short.capture_low < exact < cut_short.capture_high


@pytest.mark.parametrize("rare", [1e-3, 1e-8, 1e-12])
def test_a_chain_that_nearly_splits_keeps_its_short_delays_exact(rare):
    game = graph_game([1] * 4, {"ab": 1, "bc": 1, "cd": 1})
    rows = [[0, 1, 0, 0], [1 - rare, 0, rare, 0], [0, rare, 0, 1 - rare], [0, 0, 1, 0]]
    chain = Chain(game, rows)
    moments = onward_moments(chain.moves, chain.sites, np.arange(4), 3)
    assert moments[1, :, 0] == pytest.approx([1, 1, 1, 1], rel=1e-12)
    assert moments[2, 1, 1] == pytest.approx(2 / rare - 1, rel=1e-15 / rare + 1e-12)


def test_a_chance_that_is_lost_in_rounding_gives_infinity():
    chain = Chain(graph_game([1, 1], {"ab": 1}), [[1, 1e-30], [1, 0]])
    assert (exact_score(chain).payoff, exact_score(chain).site) == (math.inf, "b")
