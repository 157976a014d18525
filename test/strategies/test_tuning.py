import pytest

from helpers import graph_game, planned, random_game, trace_of
from psg_patrol.game import Chain, score
from psg_patrol.strategies import ALGORITHMS, Settings, tune
from psg_patrol.strategies.tuning import assess


def test_with_no_penalty_randomness_gains_nothing_against_equal_stakes():
    game = random_game(0, 10)
    assert tune(game, Settings("tsp_b", backbone="tour"), penalty=0).alpha == 1


@pytest.mark.slow
def test_with_a_penalty_auto_beats_the_loop_and_is_near_the_best_alpha():
    game = random_game(0, 10, penalty="1x")
    tuned = tune(game, Settings("tsp_b"))
    payoffs = {
        alpha: score(game, planned(game, 300_000, "tsp_b", alpha, tuned.backbone, seed=9)).payoff
        for alpha in {tuned.alpha, *ALGORITHMS["tsp_b"].alphas[::3]}
    }
    assert payoffs[tuned.alpha] < 0.85 * game.loop_payoff
    assert payoffs[tuned.alpha] < 1.05 * min(payoffs.values())


def test_given_values_are_kept_and_progress_ends_at_its_total():
    steps = []
    tuned = tune(random_game(0, 10), Settings("bwalk", 1.07), progress=lambda *s: steps.append(s))
    assert (tuned.alpha, tuned.backbone != "auto") == (1.07, True)
    assert steps == [(done, 6) for done in range(1, 7)]


def test_a_chains_neglected_site_counts_even_if_the_trace_is_too_short_to_show_it():
    game = graph_game([1, 1], {"ab": 1})
    trace, chain = trace_of(game, [0] * 50), Chain(game, [[0.9999, 0.0001], [1, 0]])
    assert assess(game, trace, None, "local", 100, 1).payoff == 49
    assert assess(game, trace, chain, "local", 100, 1).payoff == pytest.approx(10_001 - 100)


def test_a_chains_unlucky_trace_does_not_count_beyond_what_is_possible():
    game = graph_game([1, 1], {"ab": 1})
    trace, chain = trace_of(game, [0] * 50), Chain(game, [[0.5, 0.5], [0.5, 0.5]])
    assert assess(game, trace, chain, "local", 0.5, 1).payoff == pytest.approx(2.5)
