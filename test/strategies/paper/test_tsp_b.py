import numpy as np
import pytest
from scipy.stats import chisquare

from helpers import planned, random_game


@pytest.mark.parametrize("alpha", [0.7, 0.3, 0.01, 1e-9])
def test_steps_along_the_tour_follow_the_papers_closed_form(alpha):
    game = random_game(0, 5)
    places = np.argsort(game.tour())[planned(game, 20_001, "tsp_b", alpha, "tour").sites]
    skipped = np.bincount((np.diff(places) - 1) % 5)
    odds = (1 - alpha) ** np.arange(5)
    assert chisquare(skipped, 20_000 * odds / odds.sum()).pvalue > 0.001


def test_alpha_one_is_the_tour():
    game = random_game(0, 9)
    trace = planned(game, 18, "tsp_b", 1, "tour", weighted_skip=True)
    assert tuple(trace.sites) == game.tour() * 2


def test_weighted_skips_fall_in_inverse_proportion_to_weight():
    game = random_game(2, 6)
    visits = np.bincount(planned(game, 60_000, "tsp_b", 0.2, "tour", weighted_skip=True).sites)
    rates = np.array([site.utility[0] for site in game.layout.sites])
    kept = 1 - 0.8 * np.minimum(1, rates.mean() / rates)
    assert visits / visits.sum() == pytest.approx(kept / kept.sum(), rel=0.04)
