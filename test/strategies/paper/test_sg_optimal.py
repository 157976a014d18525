import itertools

import numpy as np
import pytest

from helpers import graph_game, planned
from psg_patrol.game import score
from psg_patrol.strategies.paper.sg_optimal.patrol import optimal_cycle


def by_state_graph(game):
    """List every state below the loop payoff; raise the bound until a cycle survives."""
    sites, dwell, moves = range(game.size), game.travel.dwell, {}
    todo = [(0, (0,) * game.size)]
    while todo:
        here, idle = state = todo.pop()
        if state not in moves:
            moves[state] = []
            for site in np.flatnonzero(game.travel.legs[here]).tolist():
                grown = [slots + game.travel.leg_slots(here, site) for slots in idle]
                worst = game.utilities.gathered(np.array(sites), np.array(grown) - dwell).max()
                if worst <= game.loop_payoff:
                    following = site, tuple(0 if k == site else grown[k] for k in sites)
                    moves[state].append((worst, following))
                    todo.append(following)
    value = dict.fromkeys(moves, 0.0)
    while True:
        update = {s: min((max(w, value[t]) for w, t in moves[s]), default=np.inf) for s in moves}
        if update == value:
            return min(value.values())
        value = update


def test_the_worked_value():
    game = graph_game([4, 1, 1], {"ab": 1, "bc": 1, "ac": 1})
    trace = planned(game, 400, "sg_optimal")
    assert trace.sites[:5].tolist() in ([0, 1, 0, 2, 0], [0, 2, 0, 1, 0])
    assert score(game, trace, "full", 0).payoff == 8


@pytest.mark.parametrize("seed", range(40))
def test_it_equals_brute_force(seed):
    rng, size = np.random.default_rng(seed), 3 + seed % 2
    kinds = [[1.0], [0, 0.3], [0, 0, 0.06], [0.5, 0.1]]
    utilities = [np.multiply(kinds[rng.integers(4)], rng.uniform(0.7, 2)) for _ in range(size)]
    names = "abcd"[:size]
    ring = [names[k - 1] + names[k] for k in range(size)]
    pairs = ring + [a + b for a, b in itertools.permutations(names, 2) if rng.random() < 0.7]
    edges = {pair: rng.integers(1, 4 - seed % 2) for pair in pairs}
    game = graph_game(utilities, edges, one_way=seed % 4 < 2, dwell=int(seed % 5 == 0))
    cycle = optimal_cycle(game)
    assert set(cycle) == set(range(size))
    assert all(game.travel.legs[leg] for leg in itertools.pairwise(cycle + cycle[:1]))
    assert game.cycle_payoff(cycle) == pytest.approx(by_state_graph(game))


def test_one_heavy_site_is_returned_to_after_every_other():
    edges = {a + b: 1 for a, b in itertools.combinations("abcdefgh", 2)}
    game = graph_game([1e6] + [1] * 7, edges)
    assert game.cycle_payoff(optimal_cycle(game)) == 2e6
