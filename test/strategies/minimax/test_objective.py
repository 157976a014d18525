import runpy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from helpers import ROOT, point_game, random_game, random_sparse_game, with_dwells
from psg_patrol.game import ALL_VISIBILITIES, Game, exact_break_in, exact_score
from psg_patrol.strategies.minimax import recursion
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.draft import around_walk
from psg_patrol.strategies.minimax.objective import Clock, Objective


@pytest.fixture
def plain_loops(monkeypatch):
    """Only as plain Python do the loops take double precision."""
    source = ROOT / "psg_patrol" / "strategies" / "minimax" / "recursion_loops.py"
    monkeypatch.setattr(recursion, "loops", SimpleNamespace(**runpy.run_path(str(source))))


def game_of(seed):
    if seed % 2:
        return with_dwells(random_sparse_game(seed, 5), [0, 11, 2, 5, 0] if seed == 1 else [2] * 5)
    points = np.random.default_rng(seed).random((5, 2)) * 20
    layout = point_game(points, [1, 0, (0.2, 0.03), (1, -0.1, 0.004), 0.3]).layout
    sites = [replace(site, dwell=seed * k % 5) for k, site in enumerate(layout.sites)]
    return Game(replace(layout, sites=sites))


def draft_of(game, visibility, rounds=2, width=8):
    rng = np.random.default_rng(0)
    draft = around_walk(game, game.loop * rounds, width, visibility != "local", rng)
    return draft.with_stays_of(1)


def regret(draft, aim, horizon):
    return Objective(draft, aim, Clock(1, horizon)).measure(draft.chances)[0].regret


def assert_gradient(draft, aim, clock, precision=np.float64, change=1e-6, within=1e-4):
    objective, chances = Objective(draft, aim, clock, None, precision), draft.chances
    last = objective.measure(chances)[0]
    _, norm, gradient = objective.measure(chances, last, 0.5)
    assert norm > 0.4
    way = np.random.default_rng(0).normal(size=len(chances)) * chances
    way -= chances * draft.moves.by_state(way)
    up, down = (objective.measure(chances + k * way, last, 0.5)[1] for k in (change, -change))
    assert gradient @ way == pytest.approx((up - down) / (2 * change), rel=within, abs=within**2)


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
@pytest.mark.parametrize("penalty", [0, 0.3, 3])
@pytest.mark.parametrize("seed", range(5))
def test_on_a_fine_clock_the_regret_is_the_exact_payoff(seed, penalty, visibility):
    game = game_of(seed)
    draft = draft_of(game, visibility)
    exact = exact_score(draft.chain(), visibility, f"{penalty}x").payoff / game.loop_payoff
    found = regret(draft, Aim(visibility, (penalty,)), 4 * game.loop_slots)
    assert max(0, found) == pytest.approx(exact, rel=1e-5, abs=2e-6)


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
def test_the_regret_over_a_range_is_the_worst_at_any_penalty(visibility):
    game = random_game(1, 20, width=30)
    draft, penalties = draft_of(game, visibility), (0, 0.4, 1)
    chain = draft.chain()
    exact = [exact_score(chain, visibility, f"{m}x").payoff / game.loop_payoff for m in penalties]
    for worst in range(2):
        allowances = tuple(p - 0.02 - 0.01 * (k == worst) for k, p in enumerate(exact))
        found = regret(draft, Aim(visibility, penalties, allowances), 12 * game.loop_slots)
        assert found == pytest.approx(0.03, abs=1e-5)


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
@pytest.mark.parametrize("seed", range(4))
def test_on_a_fine_clock_a_break_in_pays_exactly(seed, visibility):
    game = game_of(seed)
    game = Game(replace(game.layout, break_in=0.8 * game.loop_slots))
    draft = draft_of(game, visibility)
    found = regret(draft, Aim(visibility, break_ins=True), game.break_in_slots.max())
    assert found == pytest.approx(exact_break_in(draft.chain(), visibility).payoff, abs=1e-5)


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("kind", ["fearless", "one", "range", "capped", "break-ins"])
def test_the_gradient_is_the_difference(kind, seed, visibility, plain_loops):
    game = game_of(seed)
    game = Game(replace(game.layout, break_in=0.8 * game.loop_slots))
    aim = {
        "fearless": Aim(visibility, longest_waits=np.full(game.size, 1.5 * game.loop_slots)),
        "one": Aim(visibility, (1.0,), drops_moves=True),
        "range": Aim(visibility, (0, 0.5, 2), (1.5, 0.6, 0.3)),
        "capped": Aim(visibility, (2.0,), cap=0.4),
        "break-ins": Aim(visibility, break_ins=True),
    }[kind]
    draft = draft_of(game, visibility, rounds=2 if kind == "fearless" else 1, width=3)
    assert_gradient(draft.with_stays_of(3), aim, Clock(3, game.loop_slots))


@pytest.mark.parametrize("visibility", ALL_VISIBILITIES)
def test_so_it_is_when_compiled_and_in_several_blocks(visibility):
    game = random_game(0, 40, width=60, degree=1)
    draft = draft_of(game, visibility).with_stays_of(2)
    aim, clock = Aim(visibility, (0.1, 2), (2, 0.1), drops_moves=True), Clock(2, game.loop_slots)
    assert_gradient(draft, aim, clock, np.float32, 1e-2, 0.02)


def test_a_second_thread_changes_no_bit():
    game = random_game(0, 70, width=60)
    draft, aim, clock = draft_of(game, "full"), Aim("full", (2.0,)), Clock(2, game.loop_slots)
    with ThreadPoolExecutor(1) as helper:
        both = Objective(draft, aim, clock), Objective(draft, aim, clock, helper)
        last = both[0].measure(draft.chances)[0]
        found = [objective.measure(draft.chances, last)[2].tolist() for objective in both * 5]
    assert all(gradient == found[0] for gradient in found)
    assert any(found[0])


@pytest.mark.parametrize("seed", range(3))
def test_more_states_are_the_same_patrol(seed):
    draft = draft_of(game_of(seed), "full")
    more = draft.with_more_states(6)
    assert len(more.moves.sites) == len(draft.moves.sites) + 6
    for visibility in ALL_VISIBILITIES:
        before, after = (exact_score(d.chain(), visibility, "0.3x").payoff for d in (draft, more))
        assert after == pytest.approx(before)


def test_long_stays_stand_for_runs_of_short_ones():
    draft = draft_of(game_of(2), "full")
    long = draft.with_stays_of(7)
    assert long.chain().matrix == pytest.approx(draft.chain().matrix)
    stays = draft.moves.starts == draft.moves.ends
    for each in (draft, long):
        odds = each.chances[stays] / (1 - each.chances[stays])
        waits = odds * each.moves.slots[stays]
        true = draft.chain().matrix.diagonal()[draft.moves.starts[stays]]
        assert waits == pytest.approx(true / (1 - true) * draft.moves.slots[stays])
