from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from team_helpers import escape_by_brute_force, payoff_of_a_schedule, tracked_by_brute_force

from helpers import graph_game, point_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import (
    Game,
    Layout,
    Penalty,
    Site,
    break_in_score,
    idle_times,
    parse_robots,
    score,
)
from psg_patrol.strategies import Settings, TeamSolution
from psg_patrol.strategies.teams.part_solver import PartSolver
from psg_patrol.strategies.teams.patrol import patrol_of, simulate_team, tune_team
from psg_patrol.strategies.teams.search import optimise_team

POINTS = [(0, 0), (3, 1), (1, 4), (20, 0), (23, 2), (20, 5)]
TWO_GROUPS = point_game(POINTS, [1, 0.3, 0.5, 0.2, 0.6, 0.4])


def rings(*names, **settings):
    """One-way rings of sites, whose first ones are joined by long roads."""
    edges = {a + b: 4 for ring in names for a, b in zip(ring, ring[1:] + ring[0], strict=True)}
    edges |= {a[0] + b[0]: 60 for a in names for b in names if a != b}
    return graph_game([1] * len("".join(names)), edges, one_way=True, **settings)


@cache
def optimised(robots, penalty):
    return optimise_team(TWO_GROUPS, robots, penalty)


@pytest.mark.slow
@pytest.mark.parametrize(("robots", "penalty"), [("a,b", 0), ("a:0.6,b", "0.05x")])
def test_the_guarantee_is_what_brute_force_and_the_trace_find(robots, penalty):
    team = optimised(robots, penalty)
    figures, chains = team.guarantee, [part.solution.chain for part in team.parts]
    assert figures.penalty == TWO_GROUPS.penalty(penalty)
    assert team.is_exact
    exact = tracked_by_brute_force(TWO_GROUPS, chains, figures.penalty, horizon=600)
    assert figures.payoff == pytest.approx(exact, rel=1e-4)
    assert 0 < figures.lower_bound <= figures.payoff < 0.6 * figures.spaced_loop

    found = score(TWO_GROUPS, simulate_team(patrol_of(team), 80_000, seed=1), "tracking", penalty)
    assert found.low <= exact * 1.02
    assert exact <= found.high * 1.001
    assert found.payoff == pytest.approx(exact, rel=0.08)


@pytest.mark.slow
def test_the_spaced_loop_is_kept_where_no_split_beats_it():
    game = rings("abcdef")
    team = optimise_team(game, "a,b", 0)
    (part,) = team.parts
    assert (len(part.robots), team.guarantee.payoff, team.guarantee.spaced_loop) == (2, 12, 12)
    trace = simulate_team(patrol_of(team), 2000)
    assert score(game, trace, "tracking", 0).payoff == payoff_of_a_schedule(game, trace, 0) == 12
    alone = optimise_team(game, "a,b", 0, budget=0.3, may_space=False)
    assert [len(part.robots) for part in alone.parts] == [1, 1]
    assert alone.guarantee.payoff == pytest.approx(24)


def test_a_guarantee_is_not_exact_where_another_robot_passes():
    game, robots = rings("abcd"), parse_robots("a,b")
    solver = PartSolver(game, Penalty(0))
    parts = solver.alone(robots[0], (0, 1), None), solver.alone(robots[1], (2, 3), None)
    team = TeamSolution(game, robots, parts, [0], [8])
    assert not team.is_exact
    trace = simulate_team(patrol_of(team), 400)
    assert (payoff_of_a_schedule(game, trace, 0), team.guarantee.payoff) == (8, pytest.approx(16))


@pytest.mark.slow
def test_robots_share_a_part_where_that_is_better():
    game = rings("abcdef", "ghi")
    team = optimise_team(game, 3, 0)
    assert sorted((len(part.robots), len(part.sites)) for part in team.parts) == [(1, 3), (2, 6)]
    trace = simulate_team(patrol_of(team), 3000)
    assert team.guarantee.payoff == payoff_of_a_schedule(game, trace, 0) == 12


def test_a_robot_for_each_site_stands_still():
    game = point_game(POINTS[:3])
    team = optimise_team(game, 3, 5)
    assert team.guarantee.high == 0
    assert len(simulate_team(patrol_of(team), 30)) == 30


@pytest.mark.slow
def test_a_range_of_penalties_has_figures_for_each():
    figures = optimise_team(point_game(POINTS[:5], [1, 0.3, 0.5, 0.2, 0.6]), 2, budget=1).figures
    assert len(figures) == 5
    assert figures[0].penalty == 0
    assert all(at.lower_bound <= at.payoff <= at.spaced_loop for at in figures)


@pytest.mark.slow
def test_break_ins_are_weighed_by_the_whole_game():
    game = Game(replace(TWO_GROUPS.layout, break_in=10))
    team = optimise_team(game, 2, budget=1.5)
    exact = escape_by_brute_force(game, [part.solution.chain for part in team.parts])
    assert 0 < team.guarantee.payoff == pytest.approx(exact)
    assert team.guarantee.spaced_loop == 1
    found = break_in_score(game, simulate_team(patrol_of(team), 40_000, seed=0), "tracking")
    assert found.payoff == pytest.approx(exact, abs=0.03)


def test_break_ins_that_no_split_can_catch_are_refused():
    with pytest.raises(
        PatrolError, match=r"no split that 2 robots.*no patrol can catch a break-in"
    ):
        optimise_team(Game(replace(TWO_GROUPS.layout, break_in=2)), 2)


@pytest.mark.slow
def test_a_team_keeps_limits_that_one_robot_could_not():
    game = Game(replace(TWO_GROUPS.layout, max_idle=20))
    trace = simulate_team(tune_team(game, 2, Settings(budget=0.5), 0), 3000, seed=0)
    assert max(site.longest for site in idle_times(game, trace)) <= 20


def test_limits_that_no_split_keeps_are_refused():
    with pytest.raises(PatrolError, match=r"no split that 2 robots.*max_idle of 3 s cannot be"):
        optimise_team(Game(replace(TWO_GROUPS.layout, max_idle=3)), 2, 0)


@pytest.mark.parametrize("settings", [Settings("tour"), Settings("tsp_b", 0.7, "tour")])
@pytest.mark.slow
def test_with_a_battery_each_robot_charges_in_time(settings):
    sites = [*TWO_GROUPS.layout.sites, Site("dock", 10, 3, dock={})]
    game = Game(Layout(sites, battery={"runs": 150, "charges": 20, "docking": 2}))
    trace = simulate_team(tune_team(game, "a,b:0.8", settings, 0), 2000, seed=0)
    assert set(trace.sites.tolist()) == set(range(7))
    for own in trace.by_robot():
        stops = own[:-1][trace.sites[own[:-1]] == 6]
        next_visits = own[np.searchsorted(own, stops) + 1]
        assert len(stops) > 10
        assert (trace.times[stops[1:]] - trace.times[next_visits[:-1]]).max() < 150


def test_other_algorithms_patrol_the_quick_split():
    patrol = tune_team(TWO_GROUPS, "a,b", Settings("sg", 4), 0)
    trace = simulate_team(patrol, 500, seed=3)
    assert (len(trace), trace.robot_names) == (500, ("a", "b"))
    assert sorted(sorted(set(trace.sites[own])) for own in trace.by_robot()) == [
        [0, 1, 2],
        [3, 4, 5],
    ]
    assert (simulate_team(patrol, 500, seed=3).sites == trace.sites).all()
    (beat,) = tune_team(TWO_GROUPS, "a,b", Settings("tour")).beats
    assert len(beat.robots) == 2
