"""Small calls of every hot loop, with read-only inputs."""

import numpy as np

from helpers import WORKED_CHAIN, planned, random_game, worked_game
from psg_patrol.game import Chain, exact_score


def frozen(values, dtype=None):
    array = np.array(values, dtype)
    array.flags.writeable = False
    return array


def tours():
    from psg_patrol.floor.tour_search import search

    rng = np.random.default_rng(0)
    one_way = rng.integers(1, 2**40, (14, 14))
    for cost, turn in ((one_way, False), (one_way + one_way.T, True)):
        near = np.argsort(cost.T + 2**50 * np.eye(14, dtype=int), axis=1)[:, :6]
        kicks = frozen(rng.integers(2**30, size=(40, 4)))
        yield search(frozen(cost), frozen(near), frozen(range(14)), turn, kicks)


def grid():
    from psg_patrol.floor.grid_search import BORDER, spread, taut_path

    costs = np.random.default_rng(0).integers(1, 6, (20, 30))
    costs[:15, 12] = 0
    width, clearance = 30 + 2 * BORDER, frozen(costs.clip(0, 2) * 1.1, np.float32)
    source, goal = 3 * width + 3, 4 * width + 29
    came = spread(frozen(np.pad(costs, BORDER).ravel(), np.int8), width, source, frozen([goal]))
    yield came
    yield taut_path(frozen(came), width, goal, clearance, 1.1)


def lines():
    from psg_patrol.floor.line_routes import routes_to

    points = np.argwhere(np.ones((4, 5)))
    spans = np.abs(points[:, None] - points)
    distances = np.hypot(*spans.T)
    steps = np.ceil(distances * 2**33).astype(np.int64) * (np.gcd(*spans.T) == 1) + np.eye(
        20, dtype=int
    )
    slots, next_hop = steps.copy(), np.tile(np.arange(20), (20, 1))
    routes_to(frozen(steps), frozen(distances), slots, next_hop)
    yield from (slots, next_hop)


def passage():
    from psg_patrol.game.chains import passage_loops as loops

    pending, moves = np.ones((4, 122)), map(frozen, ([0, 0, 2, 3], [1, 2, 0, 0]))
    pending[1, 49:] = 0
    chances, steps = frozen([0.3, 0.7, 1, 1]), frozen([2, 40, 3, 5])
    loops.Recursion(pending, 50, *moves, chances, steps).run()
    survival = frozen(pending[[0, 2, 3], 50:120])
    yield from (survival, loops.hazard_range(survival))
    yield loops.best_limit(survival, frozen(np.ones(70)), 90.0, frozen(np.ones(3)), np.zeros(3))
    yield exact_score(Chain(worked_game(), WORKED_CHAIN), "full", 50).payoff


def annealing():
    from psg_patrol.strategies.annealing import anneal

    game = random_game(1, 7)
    stops, tables = (
        frozen([*range(7)] * 2),
        (frozen(game.travel.slots), frozen(game.travel.next_hop)),
    )
    for by_mean in (False, True):
        costs = frozen(game.utilities.coefficients)
        yield anneal(
            stops, frozen(range(7)), 300, *tables, frozen(np.arange(7) % 3), costs, by_mean
        )


def recursion():
    from psg_patrol.strategies.minimax.recursion import LANES, Payoffs, Recursion

    rng = np.random.default_rng(0)
    room = Recursion(*map(frozen, ([0, 2, 3, 5], [1, 2, 0, 0, 1], [1, 3, 2, 20, 1])), 12)
    room.forward(frozen([0.3, 0.7, 1, 0.1, 0.9]), frozen([0, -1, 1]))
    starts = frozen(room.offsets(np.arange(3), 0, of_return=True))
    yield room.read(starts, np.array([0, 1, 0]), 12)
    payoffs = Payoffs(*map(frozen, rng.random((2, 12, LANES))), frozen([[0, 0.1], [0.5, 0.4]]))
    yield from room.attack(starts, frozen(rng.random((3, LANES))), payoffs, 3.0, 4.0)
    yield room.backward()


def trees():
    from psg_patrol.strategies.paper.bwalk.tree_loops import grow, stars_by_products

    rng = np.random.default_rng(0)
    stars = frozen(stars_by_products(frozen(rng.normal(size=(15, 15)))))
    totals = [0, *(np.logaddexp.reduce(stars[v, :v]) for v in range(1, 15))]
    yield from (stars, grow(stars, frozen(totals), frozen(rng.random((15, 15)))))


def patrols():
    from psg_patrol.strategies.paper.sg_weights import move_weights

    game = random_game(3, 7)
    tables = game.utilities.coefficients, game.travel.slots, game.travel.next_hop
    yield move_weights(*map(frozen, (*tables, [0, 90, 0, 4, 0, 0, 1], range(7), range(6))), 2, 5.0)
    for settings in [("tour",), ("bwalk", 1.01, "tour"), ("sg", 5)]:
        yield planned(game, 200, *settings).sites
    yield planned(worked_game(), 30, "sg_optimal").sites


CASES = (tours, grid, lines, passage, annealing, recursion, trees, patrols)


def results():
    """A line for each case, which has every digit of its numbers."""
    return [f"{case.__name__}: {[np.array(x).tolist() for x in case()]}" for case in CASES]
