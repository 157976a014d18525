"""Every algorithm where each site has a dwell of its own."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from helpers import (
    QUICK_SETTINGS,
    graph_game,
    planned,
    point_game,
    random_game,
    random_sparse_game,
    with_dwells,
)
from psg_patrol.game import VISIBILITIES, Game, idle_times, score
from psg_patrol.strategies import Settings, make_strategy, simulate, tune
from psg_patrol.strategies.cycle_search import annealed_cycle
from psg_patrol.strategies.paper.bwalk.patrol import trip_seconds
from psg_patrol.strategies.paper.sg_optimal.patrol import optimal_cycle

DWELLS = [0, 11, 2, 5, 0]


def uneven(seed):
    if seed % 2:
        return with_dwells(random_sparse_game(seed, 5), DWELLS)
    points = np.random.default_rng(seed).random((5, 2)) * 20
    return with_dwells(point_game(points, [1, 0.5, (0.2, 0.03), 0.1, 0.3]), DWELLS)


@pytest.mark.parametrize("settings", QUICK_SETTINGS, ids=str)
def test_one_dwell_named_by_every_site_is_the_layouts(settings):
    shared = random_sparse_game(2, 5)
    named = with_dwells(Game(replace(shared.layout, dwell=9)), [2] * 5)
    assert named.travel.dwell == shared.travel.dwell == 2
    one, other = (planned(game, 600, *settings) for game in (shared, named))
    assert (one.sites.tolist(), one.times.tolist()) == (other.sites.tolist(), other.times.tolist())
    for visibility in VISIBILITIES:
        assert score(shared, one, visibility) == score(named, other, visibility)


@pytest.mark.parametrize("settings", QUICK_SETTINGS, ids=str)
def test_a_patrol_waits_at_each_site_and_keeps_max_idle(settings):
    free = uneven(0)
    sites = list(free.layout.sites)
    sites[0] = replace(sites[0], max_idle=0.9 * free.loop_slots)
    sites[1] = replace(sites[1], max_idle=1.5 * free.loop_slots)
    game = Game(replace(free.layout, sites=sites))
    trace = planned(game, 600, *settings)
    legs = game.travel.legs[trace.sites[:-1], trace.sites[1:]]
    assert (np.diff(trace.times) == legs + np.take(DWELLS, trace.sites[:-1])).all()
    for site in (0, 1):
        gaps = np.diff(trace.times[trace.sites == site]) - DWELLS[site]
        assert gaps.max() <= idle_times(game, trace)[site].longest <= sites[site].max_idle


@pytest.mark.slow
@pytest.mark.parametrize("visibility", VISIBILITIES)
def test_a_trace_confirms_what_minimax_reports(visibility):
    game = uneven(0)
    settings = tune(game, Settings("minimax"), visibility, "0.1x")
    solution, trace = settings.solution, simulate(make_strategy(game, settings, 0), 100_000)
    assert solution.lower_bound <= solution.payoff < 0.9 * game.loop_payoff
    assert score(game, trace, visibility, "0.1x", memory=3).payoff == pytest.approx(
        solution.payoff, rel=0.1
    )


@pytest.mark.parametrize("seed", range(4))
def test_sg_weighs_a_move_by_what_is_gathered_after_it(seed):
    game = uneven(seed)
    strategy = make_strategy(game, Settings("sg", 3), seed)
    trace = simulate(strategy, 25)
    odds = np.zeros(5)
    for target in set(range(5)) - {strategy.position}:
        left = {s: t + DWELLS[s] for s, t in zip(trace.sites.tolist(), trace.times, strict=True)}
        route = [strategy.position, *game.travel.route(strategy.position, target)]
        for start, end in itertools.pairwise(route):
            now = left[start] + game.travel.legs[start, end]
            left[end] = now + DWELLS[end]
        idle = np.array([max(0, now - left.get(site, 0)) for site in range(5)])
        odds[target] = game.utilities.gathered(np.arange(5), idle).max() ** -3
    assert strategy.move_weights(strategy.position) == pytest.approx(odds / odds.max())


def worst_gap_payoff(game, cycle):
    left, worst, now = {}, 0, 0
    for start, end in itertools.pairwise(cycle * 3):
        left[start] = now + game.layout.sites[start].dwell
        now = left[start] + game.travel.legs[start, end]
        worst = max(worst, (now - left.get(end, now)) * game.layout.sites[end].utility[0])
    return worst


@pytest.mark.parametrize("seed", range(6))
def test_the_cycle_searches_match_a_list_of_all_short_cycles(seed):
    dwells = np.random.default_rng(seed).permutation([0, 1, 4, 12]).tolist()
    game = with_dwells(random_game(seed, 4, width=6), dwells)
    cycles = (
        [0, *rest]
        for count in range(3, 8)
        for rest in itertools.product(range(4), repeat=count)
        if {1, 2, 3} <= set(rest) and all(a != b for a, b in itertools.pairwise((0, *rest, 0)))
    )
    best = min(worst_gap_payoff(game, cycle) for cycle in cycles)
    assert worst_gap_payoff(game, optimal_cycle(game)) == pytest.approx(best)
    annealed = annealed_cycle(game, game.utilities.coefficients, 2)
    assert worst_gap_payoff(game, annealed) <= 1.05 * best


def test_rounds_of_bwalk_and_gpn_b_count_the_waits_on_the_way():
    game = with_dwells(graph_game([1, 1, 1], {"ab": 2, "bc": 3}), [1, 30, 0])
    assert trip_seconds(game).tolist() == [[0, 2, 35], [2, 0, 3], [35, 3, 0]]
