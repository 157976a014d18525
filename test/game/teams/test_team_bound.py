import itertools

import numpy as np
import pytest
from team_helpers import longest_gaps, merged, payoff_of_a_schedule

from helpers import graph_game, point_game, random_game, random_sparse_game, trace_of
from psg_patrol.game import parse_robots, proven_bound, robot_game, spaced_loop_payoff, team_bound
from psg_patrol.game.teams.spaced_loop import SpacedLoop


def ring(size, **settings):
    names = [chr(97 + k) for k in range(size)]
    edges = {a + b: 2 for a, b in itertools.pairwise([*names, "a"])}
    return graph_game([1] * size, edges, one_way=True, **settings)


def test_the_spaced_loop_on_a_ring():
    assert spaced_loop_payoff(ring(12), 3, 0) == 8
    assert spaced_loop_payoff(ring(12), 3, 0.25) == 7.75
    assert spaced_loop_payoff(ring(12), 3, "1x") == 7
    assert spaced_loop_payoff(ring(12), "a,b:0.5,c:4", 0) == 16
    assert spaced_loop_payoff(ring(12, dwell=1), 3, 0) == 11
    assert spaced_loop_payoff(ring(12), 1, 0) == ring(12).loop_payoff


@pytest.mark.parametrize("seed", range(8))
def test_the_spaced_loops_gaps_are_those_of_its_trace(seed):
    corridor = graph_game([1] * 5, {"ab": 3, "bc": 2 + seed, "cd": 4, "be": 5}, dwell=seed % 2)
    game = corridor if seed < 4 else random_sparse_game(seed, 7)
    loop = SpacedLoop(game, parse_robots(2 + seed % 3))
    trace = merged([trace_of(game, game.loop * 5)] * len(loop.leads), (-loop.leads).tolist())
    assert loop.gaps.tolist() == longest_gaps(game, trace.only(trace.times >= 0)).tolist()


def test_the_bound_is_nearly_met_on_a_ring():
    """No attack starts before a robot has arrived at the next site, 2 slots after it left."""
    assert 5.9 < team_bound(ring(12), 3, 0) <= 8


def test_one_robot_has_the_bound_of_one():
    game = random_game(3, 8)
    assert team_bound(game, 1, 0) == pytest.approx(proven_bound(game, "full", 0), rel=0.01)


def test_a_far_site_cannot_be_reached_in_time():
    game = point_game([(0, 0), (30, 0), (1000, 0), (1000, 50)])
    assert team_bound(game, 2, 1e6) == 49


@pytest.mark.parametrize("seed", range(12))
def test_no_team_gets_below_the_bound(seed):
    rng = np.random.default_rng(seed)
    game = random_game(seed, 5, width=12, degree=seed % 2, dwell=seed % 3)
    game = random_sparse_game(seed, 5) if seed % 4 == 3 else game
    robots = parse_robots(["a", "b:0.5" if seed % 5 == 0 else "b", "c"][: 2 + seed % 2])
    penalties = [0.0, 0.1 * game.loop_payoff]
    bounds = [team_bound(game, robots, penalty) for penalty in penalties]
    least = [spaced_loop_payoff(game, robots, penalty) for penalty in penalties]
    for _ in range(150):
        stops = [[] for _ in robots]
        for site in [*rng.permutation(5), *rng.integers(5, size=rng.integers(3))]:
            stops[rng.integers(len(robots))].append(site)
        if not all(stops):
            continue
        traces = []
        for robot, own in zip(robots, stops, strict=True):
            at_its_speed = robot_game(game, robot)
            traces.append(trace_of(at_its_speed, at_its_speed.travel.closed_walk(own) * 400))
        trace = merged(traces, rng.integers(9, size=len(robots)).tolist())
        for k, penalty in enumerate(penalties):
            least[k] = min(least[k], payoff_of_a_schedule(game, trace, penalty))
    assert all(bound <= payoff for bound, payoff in zip(bounds, least, strict=True))
    assert bounds[0] > 0
