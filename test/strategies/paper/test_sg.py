import numpy as np
import pytest

from helpers import planned, random_game, random_sparse_game
from psg_patrol.strategies import Settings, make_strategy, simulate


def odds_by_replay(game, trace, alpha):
    """Drive each possible move in full, and add up h slot by slot."""
    here, odds = int(trace.sites[-1]), np.zeros(game.size)
    for target in set(range(game.size)) - {here}:
        visits = list(zip(trace.sites.tolist(), trace.times.tolist(), strict=True))
        for site in game.travel.route(here, target):
            visits.append((site, visits[-1][1] + game.travel.leg_slots(visits[-1][0], site)))
        last = dict(visits)
        idle = [visits[-1][1] - last.get(k, 0) - game.travel.dwell for k in range(game.size)]
        gathered = [
            np.polyval(site.utility[::-1], np.arange(1, slots + 1)).sum()
            for site, slots in zip(game.layout.sites, idle, strict=True)
        ]
        odds[target] = max(gathered) ** -alpha
    return odds / odds.max()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("sparse", [False, True])
def test_move_weights_equal_a_replay_of_each_move(seed, sparse):
    game = random_sparse_game(seed, 7) if sparse else random_game(seed, 7, degree=seed % 3)
    strategy = make_strategy(game, Settings("sg", 3), seed)
    trace = simulate(strategy, 25)
    assert strategy.move_weights(strategy.position) == pytest.approx(odds_by_replay(game, trace, 3))


def test_moves_are_drawn_by_their_weights():
    strategy = make_strategy(random_game(0, 5), Settings("sg", 4), 0)
    simulate(strategy, 12)
    odds = strategy.move_weights(strategy.position)
    moves = [strategy.choose_target(strategy.position) for _ in range(20_000)]
    assert np.bincount(moves, minlength=5) / 20_000 == pytest.approx(odds / odds.sum(), abs=0.012)


def test_a_late_arrival_counts_as_idle_time():
    strategy = make_strategy(random_game(0, 3), Settings("sg", 4), 0)
    strategy.visited(0, 1_000_000)
    strategy.visited(1, 1_000_700)
    assert strategy.since_visit().tolist() == [700, 0, 700]


def test_a_huge_alpha_is_greedy_and_does_not_overflow():
    game = random_game(0, 8, width=1000, degree=2)
    first, second = (planned(game, 50, "sg", 1e6, seed=seed).sites for seed in (1, 2))
    assert (first == second).all()
    assert len(set(first)) > 2
