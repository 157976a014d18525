import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import entr

from helpers import graph_game, planned, random_game, random_sparse_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import Chain
from psg_patrol.strategies.baselines.max_entropy import max_entropy_chain
from psg_patrol.strategies.baselines.min_kemeny import min_kemeny_chain

TREE = graph_game([1, 2, 1, 3, 1], {"ab": 2, "bc": 5, "bd": 3, "de": 7})
GAMES = [random_game(0, 6), random_game(1, 5, degree=1, dwell=9), TREE, random_sparse_game(2, 7)]


def shares_of(game):
    leading = np.array([site.utility[-1] for site in game.layout.sites])
    return leading / leading.sum()


def by_general_solver(game, objective, reversible):
    """Optimise the flows on the legs with SLSQP."""
    shares, legs = shares_of(game), game.travel.legs > 0
    free = np.triu(legs) if reversible else legs

    def matrix(values):
        flows = np.zeros(legs.shape)
        flows[free] = values
        return (flows + np.triu(flows, 1).T if reversible else flows) / shares[:, None]

    def imbalance(values):
        rows, columns = matrix(values).sum(axis=1) - 1, (shares @ matrix(values) - shares)[1:]
        return rows if reversible else np.concatenate([rows, columns])

    return minimize(
        lambda values: objective(matrix(values) / matrix(values).sum(axis=1, keepdims=True)),
        np.outer(shares, shares)[free],
        bounds=[(1e-9, 1)] * free.sum(),
        constraints={"type": "eq", "fun": imbalance},
        options={"maxiter": 500, "ftol": 1e-10},
    ).fun


@pytest.mark.parametrize("game", GAMES)
@pytest.mark.parametrize("solve", [min_kemeny_chain, max_entropy_chain])
def test_shares_are_met_by_the_chain_and_by_the_patrol(game, solve):
    assert solve(game).visit_shares == pytest.approx(shares_of(game), rel=1e-7)
    visits = np.bincount(planned(game, 100_000, solve.__name__.removesuffix("_chain")).sites)
    assert visits / 100_000 == pytest.approx(shares_of(game), abs=0.02)


@pytest.mark.parametrize("game", GAMES[:3])
def test_min_kemeny_equals_a_general_solver(game):
    best = by_general_solver(game, lambda matrix: np.log(Chain(game, matrix).kemeny), True)
    assert min_kemeny_chain(game).kemeny == pytest.approx(np.exp(best), rel=0.002)


def test_on_a_one_way_ring_min_kemeny_just_goes_round():
    game = graph_game([1] * 5, dict.fromkeys(["ab", "bc", "cd", "de", "ea"], 1), one_way=True)
    assert min_kemeny_chain(game).kemeny == pytest.approx(3, rel=0.002)


@pytest.mark.parametrize("game", GAMES)
def test_max_entropy_equals_a_general_solver(game):
    best = by_general_solver(
        game, lambda matrix: -shares_of(game) @ entr(matrix).sum(axis=1), False
    )
    assert max_entropy_chain(game).entropy_rate == pytest.approx(-best / np.log(2), rel=1e-4)


@pytest.mark.parametrize("solve", [min_kemeny_chain, max_entropy_chain])
def test_given_shares_with_and_without_staying(solve):
    game = random_game(0, 3)
    assert solve(game, [2, 1, 1], stay=False).matrix == pytest.approx(
        np.array([[0, 0.5, 0.5], [1, 0, 0], [1, 0, 0]]), abs=1e-6
    )
    assert solve(game, [1, 0, 1e-6]).visit_shares == pytest.approx([1 - 1e-6, 0, 1e-6], rel=1e-5)
    for refused, message in [
        (lambda: solve(game, [3, 1, 1], stay=False), "cannot have these visit shares.*'s0'"),
        (lambda: solve(TREE, stay=False), "cannot have these visit shares"),
        (lambda: solve(TREE, [1, 0, 1, 1, 1]), "share 0 lies on the only way"),
        (lambda: solve(game, [1, -1, 1]), "shares must be"),
    ]:
        with pytest.raises(PatrolError, match=message):
            refused()
