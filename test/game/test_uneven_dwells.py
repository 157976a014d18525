"""Travel, scores and calibration where each site has a dwell of its own."""

import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from helpers import (
    WORKED_CHAIN,
    chain_trace,
    exact_best,
    exact_payoffs,
    graph_game,
    planned,
    point_game,
    random_game,
    random_sparse_game,
    trace_of,
    with_dwells,
    worked_game,
)
from psg_patrol.errors import PatrolError
from psg_patrol.game import (
    VISIBILITIES,
    Attack,
    Chain,
    MeasuredTimes,
    Trace,
    exact_score,
    find_breaks,
    idle_times,
    proven_bound,
    score,
)
from psg_patrol.game.calibration import calibrated, slowness
from psg_patrol.game.player import Player
from psg_patrol.game.scoring.cycle import cycle_score
from psg_patrol.strategies import expected_maximum_reward

WAITS = (5, 30, 0)


def triangle():
    """A loop of 12 s of driving and 35 s of waiting."""
    return with_dwells(point_game([(0, 0), (4, 0), (4, 3)]), WAITS)


def test_the_loop_holds_every_wait_and_a_gap_all_but_its_own():
    game = triangle()
    trace, gaps = planned(game, 3000, "tour"), [42, 17, 47]
    assert (game.loop_slots, game.loop_payoff, game.lower_bound) == (47, 47, 33)
    assert game.cycle_gaps(game.loop).tolist() == gaps
    assert [(site.mean, site.longest) for site in idle_times(game, trace)] == [(g, g) for g in gaps]
    heavy = with_dwells(point_game([(0, 0), (4, 0), (4, 3)], [1, 10, 1]), WAITS)
    assert expected_maximum_reward(heavy, trace).value == 170


def test_a_site_without_a_dwell_has_the_layouts_and_one_with_0_has_none():
    travel = with_dwells(worked_game(dwell=3, slot=2), [None, 0, 7]).travel
    assert (travel.dwells.tolist(), travel.dwell) == ([2, 0, 4], 0)
    with pytest.raises(PatrolError, match="one leg and its dwell"):
        with_dwells(worked_game(), [0, 0, 2e9])


def test_a_route_goes_round_a_long_wait_if_that_is_quicker():
    row = point_game([(0, 0), (5, 0), (10, 0), (5, 4)])
    assert with_dwells(row, [0, 3, 0, 0]).travel.route(0, 2) == [1, 2]
    assert with_dwells(row, [0, 5, 0, 0]).travel.route(0, 2) == [3, 2]


@pytest.mark.parametrize("seed", range(6))
def test_routes_on_lines_and_on_edges_are_the_quickest(seed):
    grid = point_game(np.argwhere(np.ones((6, 4))) * 1.3, turn_time=seed % 3)
    plain = random_sparse_game(seed, 12) if seed % 2 else grid
    dwells = np.random.default_rng(seed).choice([0, 1, 9, 40], plain.size)
    travel = with_dwells(plain, dwells).travel
    expected = floyd_warshall(np.where(travel.legs, travel.legs + dwells[:, None], 0))
    for start, end in itertools.permutations(range(plain.size), 2):
        legs = list(itertools.pairwise([start, *travel.route(start, end)]))
        assert all(travel.legs[leg] for leg in legs)
        assert sum(travel.leg_slots(*leg) for leg in legs) == expected[start, end]
        assert travel.slots[start, end] == expected[start, end]


def test_dwells_that_no_route_passes_leave_the_tour_as_it_is():
    plain = random_game(0, 40)
    dwells = np.random.default_rng(0).integers(100, size=40)
    game = with_dwells(plain, dwells)
    assert (game.tour(), game.loop_slots) == (plain.tour(), plain.loop_slots + dwells.sum())


@pytest.mark.parametrize("seed", range(4))
def test_both_scorers_equal_the_first_visit_sums_and_obey_the_bound(seed):
    rng = np.random.default_rng(seed)
    game = with_dwells(random_game(seed, 3, width=5, degree=seed % 2), rng.permutation([0, 2, 7]))
    matrix, penalty = rng.dirichlet([6] * 3, size=3), game.penalty(["0x", "0.3x", "1x", "4x"][seed])
    trace = chain_trace(game, matrix, 100_000, seed)
    for visibility, exact in exact_best(game, matrix, penalty).items():
        found = exact_score(Chain(game, matrix), visibility, penalty).payoff
        assert found == pytest.approx(exact, rel=1e-6, abs=1e-6)
        assert proven_bound(game, visibility, penalty) <= exact + 1e-9
        estimate = score(game, trace, visibility, penalty).payoff
        assert estimate == pytest.approx(exact, rel=0.05, abs=0.01 * game.loop_payoff)


@pytest.mark.parametrize("visibility", VISIBILITIES)
@pytest.mark.parametrize("penalty", [0.0, 40.0])
def test_a_cycle_scores_as_its_chain(visibility, penalty):
    game, cycle = with_dwells(worked_game(), [4, 1, 9]), [0, 1, 1, 0, 2, 1, 2]
    chain = Chain(game, np.roll(np.eye(7), 1, axis=1), cycle)
    assert cycle_score(game, cycle, visibility, penalty).payoff == pytest.approx(
        exact_score(chain, visibility, penalty).payoff
    )


def test_on_a_one_way_ring_the_local_bound_is_the_loops_payoff():
    ring = graph_game([1, 1, 2], {"ab": 4, "bc": 3, "ca": 5}, one_way=True)
    game = with_dwells(ring, [5, 30, 2])
    assert game.loop_payoff == 94
    assert proven_bound(game, "local", 0) == pytest.approx(94, abs=0.2)


@pytest.mark.parametrize("attack", [Attack(1, None, (1,)), Attack(2, 20, (1,)), Attack(1, 8)])
def test_played_attacks_pay_their_exact_value(attack):
    game = with_dwells(worked_game(), [1, 6, 3])
    player, trace = Player(game, 10, seed=1), chain_trace(game, WORKED_CHAIN, 15_000)
    player.adopt(attack, 0.0)
    for site, seconds in zip(trace.sites.tolist(), trace.times.tolist(), strict=True):
        player.observe(site, int(seconds))
    by_start, blind = exact_payoffs(game, WORKED_CHAIN, 10, attack.site)
    exact = (by_start[attack.after[0]] if attack.after else blind)[attack.slots or -1]
    assert player.mean_payoff == pytest.approx(exact, rel=0.05, abs=0.1)


def test_a_robot_that_grazes_a_site_is_not_credited_with_its_wait():
    trace = Trace([0, 9, 12, 17, 26, 59], [0, 1, 2, 0, 1, 2])
    assert idle_times(triangle(), trace)[1].longest == 26 - 12


def test_a_long_wait_is_no_break_but_the_same_silence_elsewhere_is():
    game = with_dwells(worked_game(), [0, 7200, 0])
    trace = trace_of(game, [0, 1, 2] * 10)
    assert (find_breaks(game, trace), slowness(game, trace)) == ([], 1)
    stuck = Trace(trace.times + 40_000 * (np.arange(30) > 9), trace.sites)
    assert [gap.visit for gap in find_breaks(game, stuck)] == [10]


def test_a_log_gives_the_driving_times_without_the_waits():
    model = with_dwells(worked_game(), WAITS)
    robot = with_dwells(graph_game((1, (0, 0.5), 2), {"ab": 3, "bc": 7, "ac": 5}), WAITS)
    log = chain_trace(robot, WORKED_CHAIN, 60)
    times = MeasuredTimes(model, log)
    assert times.chain_score(Chain(model, WORKED_CHAIN), "full", 10).payoff == pytest.approx(
        exact_score(Chain(robot, WORKED_CHAIN), "full", 10).payoff
    )
    plan = trace_of(model, [0, 1, 2] * 200)
    assert times.plan_score(plan, "local", 0).payoff == robot.cycle_payoff([0, 1, 2])
    measured = {edge.start + edge.end: edge.time for edge in calibrated(model, log).measured}
    assert measured == {"ab": 3, "ba": 3, "bc": 7, "ac": 5, "ca": 5}
