import json
from dataclasses import replace

import numpy as np
import pytest

from helpers import CONFIG, ROOT
from psg_patrol.cli.main import main
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game, read_strategy, write_strategy
from psg_patrol.game import Game, exact_score, proven_bound, score
from psg_patrol.strategies import Settings, make_strategy, simulate

SMALL = CONFIG / "sites" / "small.yaml"
STORED = ROOT / "test" / "stored"
SLAM_SITES, SLAM_STRATEGY = STORED / "slam_sites.yaml", STORED / "slam_strategy_v1.json"


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "s.json"
    assert main(["optimize", str(SMALL), "-o", str(path)]) == 0
    return path


@pytest.mark.slow
def test_a_saved_strategy_patrols_as_a_fresh_one_does(saved, capsys):
    traces = []
    for flags in ([], ["--strategy-file", str(saved)]):
        assert main(["plan", str(SMALL), "--seed", "1", "--visits", "300", *flags]) == 0
        traces.append(capsys.readouterr())
    assert traces[0].out == traces[1].out
    assert all("no patrol gets below" in trace.err for trace in traces)


def test_version_1_opens_with_its_value_in_any_order_of_sites():
    layout = load_game(STORED / "sites_v1.yaml").layout
    for sites in (layout.sites, layout.sites[::-1]):
        solution = read_strategy(STORED / "strategy_v1.json", Game(replace(layout, sites=sites)))
        exact = exact_score(solution.chain, solution.visibility, solution.penalty)
        assert exact.payoff == pytest.approx(solution.payoff)


def test_a_strategy_from_when_unknown_cells_were_obstacles_is_the_same_patrol(caplog):
    game, stored = load_game(SLAM_SITES), json.loads(SLAM_STRATEGY.read_text())
    west, middle, east = map(game.index, ("west", "middle", "east"))
    assert game.travel.route(west, east) == [middle, east]  # it was one leg, through the hall
    chain, count = read_strategy(SLAM_STRATEGY, game).chain, len(stored["states"])
    assert [game.names[site] for site in chain.sites] == [*stored["states"], "middle", "middle"]
    chances, (kept, passed) = np.zeros((count, count)), np.vsplit(chain.matrix, [count])
    for start, end, chance, _ in stored["moves"]:
        chances[start, end] = chance
    assert passed.max(axis=1).tolist() == [1, 1]
    assert kept[:, :count] + kept[:, count:] @ passed[:, :count] == pytest.approx(chances)
    assert "unknown cells counted as obstacles" in caplog.text


def test_its_figures_are_those_of_todays_travel_times_and_it_can_be_saved_anew(tmp_path, caplog):
    game, stored = load_game(SLAM_SITES), json.loads(SLAM_STRATEGY.read_text())
    solution = read_strategy(SLAM_STRATEGY, game)
    trace = simulate(make_strategy(game, Settings("minimax", solution=solution), 0), 3000)
    played = score(game, trace, "full", stored["penalty"], memory=2)
    # Bound for the east, the robot needs 9 slots from the middle, and then 14 to the west.
    assert played.payoff <= solution.payoff == 9 + 14 - 1 != stored["payoff"]
    assert solution.lower_bound == proven_bound(game, "full", stored["penalty"]) < solution.payoff
    with (tmp_path / "s.json").open("w") as stream:
        write_strategy(stream, solution)
    caplog.clear()
    again = read_strategy(tmp_path / "s.json", game)
    assert (again.chain.matrix == solution.chain.matrix).all()
    assert (again.payoff, caplog.text) == (solution.payoff, "")


def test_an_old_bound_is_dropped_even_if_the_strategys_own_moves_take_as_long(tmp_path):
    states = ["west", "middle", "west", "hall", "east", "hall"]
    moves = [[k, (k + 1) % 6, 1, slots] for k, slots in enumerate([5, 5, 12, 12, 12, 12])]
    stored = json.loads(SLAM_STRATEGY.read_text()) | {"states": states, "moves": moves}
    (tmp_path / "s.json").write_text(json.dumps(stored))
    solution = read_strategy(tmp_path / "s.json", load_game(SLAM_SITES))
    assert solution.chain.steps[solution.chain.matrix > 0].sum() == 58
    assert solution.lower_bound < stored["lower_bound"]


@pytest.mark.parametrize("change", [{"speed": 0.45}, {"radius": 0.1}, {"turn_time": 2}])
def test_an_old_strategy_for_another_robot_is_still_refused(change):
    with pytest.raises(PatrolError, match="other travel times"):
        read_strategy(SLAM_STRATEGY, load_game(SLAM_SITES, **change))


def test_a_new_strategy_is_not_taken_for_an_old_one(tmp_path):
    marked = json.loads(SLAM_STRATEGY.read_text()) | {"unknown_cells": "passable"}
    (tmp_path / "s.json").write_text(json.dumps(marked))
    with pytest.raises(PatrolError, match="other travel times"):
        read_strategy(tmp_path / "s.json", load_game(SLAM_SITES))


def test_a_strategy_with_vast_payoffs_opens_again(tmp_path):
    (tmp_path / "s.csv").write_text("x,y,utility\n0,0,1e29\n90,0,1e29\n")
    assert main(["optimize", str(tmp_path / "s.csv"), "-o", str(tmp_path / "s.json")]) == 0
    assert read_strategy(tmp_path / "s.json", load_game(tmp_path / "s.csv")).payoff > 1e30


@pytest.mark.slow
def test_optimize_reports_the_cost_of_max_idle(tmp_path, capsys):
    loop = load_game(SMALL).loop_slots
    flags = ["--penalty", "4x", "--max-idle", str(loop), "--json", "-o", str(tmp_path / "s.json")]
    assert main(["optimize", str(SMALL), *flags]) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["payoff_with_max_idle"] > 1.2 * figures["lower_bound"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": "other"}, "other sites .they differ in .*other"),
        ({"x": 99}, "had another position"),
        ({"utility": 77}, "had another utility"),
        ({"speed": 0.123}, "other travel times"),
        ({"dwell": 9}, "other travel times"),
        ({"slot": 2}, "made for a slot of 1.0 s"),
    ],
)
def test_other_sites_are_refused(saved, change, message):
    layout = load_game(SMALL).layout
    if hasattr(layout, next(iter(change))):
        layout = replace(layout, **change)
    else:
        sites = [replace(layout.sites[0], **change), *layout.sites[1:]]
        layout = replace(layout, sites=sites, edges=None)
    with pytest.raises(PatrolError, match=message):
        read_strategy(saved, Game(layout))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "format version 3.*upgrade"),
        ({"format": "other"}, "not a saved strategy"),
        ({"moves": []}, "add up to 1"),
        ({"moves": [[0, 9999, 1, 1]]}, "a state must be"),
        ({"moves": [7]}, "a move must be"),
        ({"states": None}, "'states' must be a list"),
        ({"payoff": "low"}, "payoff must be a number"),
    ],
)
def test_a_damaged_file_is_refused(saved, tmp_path, change, message):
    (tmp_path / "s.json").write_text(json.dumps(json.loads(saved.read_text()) | change))
    with pytest.raises(PatrolError, match=message):
        read_strategy(tmp_path / "s.json", load_game(SMALL))
