import io
import json
from dataclasses import replace

import pytest

from helpers import ROOT, worked_game
from psg_patrol.errors import PatrolError
from psg_patrol.formats import (
    load_game,
    read_strategy,
    read_team_strategy,
    read_trace,
    write_team_strategy,
    write_trace,
)
from psg_patrol.game import Game, Penalty, Robot, Trace, exact_score, parse_robots
from psg_patrol.strategies import TeamSolution
from psg_patrol.strategies.teams.part_solver import PartSolver

STORED = ROOT / "test" / "stored"
SITES, STRATEGY = STORED / "team_sites.yaml", STORED / "strategy_v2.json"


def saved(path, team):
    with path.open("w", encoding="utf-8") as stream:
        write_team_strategy(stream, team)
    return path


def test_version_2_opens_with_its_value_in_any_order_of_sites():
    layout, (stored,) = load_game(SITES).layout, json.loads(STRATEGY.read_text("utf-8"))["figures"]
    for sites in (layout.sites, layout.sites[::-1]):
        game = Game(replace(layout, sites=sites))
        team = read_team_strategy(STRATEGY, game, "b:0.4,a")
        assert team.robots == (Robot("a"), Robot("b", 0.4))
        assert team.guarantee._asdict() == pytest.approx(stored)
        assert team.part_of("b").game.layout.speed == 0.4
        exact = [exact_score(p.solution.chain, "tracking", stored["penalty"]) for p in team.parts]
        assert max(score.payoff for score in exact) == pytest.approx(stored["payoff"])


def test_a_spaced_loop_for_a_range_comes_back(tmp_path):
    game, robots = load_game(SITES), parse_robots("a,b:0.4")
    part = PartSolver(game, Penalty(0, up_to=8)).spaced(robots, tuple(game.destinations))
    team = TeamSolution(game, robots, (part,), [5, 4, 3, 2, 1], [123] * 5)
    path = saved(tmp_path / "team.json", team)
    again = read_team_strategy(path, game)
    assert again.figures == team.figures
    assert again.part_of("a").spaced_loop.leads.tolist() == part.spaced_loop.leads.tolist()
    sites = [replace(game.layout.sites[0], max_idle=20), *game.layout.sites[1:]]
    with pytest.raises(PatrolError, match="does not keep max_idle"):
        read_team_strategy(path, Game(replace(game.layout, sites=sites)))


def test_a_file_for_another_team_is_refused():
    game = load_game(SITES)
    with pytest.raises(PatrolError, match=r"strategy_v2\.json: is the strategy of a team"):
        read_strategy(STRATEGY, game)
    with pytest.raises(PatrolError, match="is the strategy of one robot"):
        read_team_strategy(STORED / "strategy_v1.json", load_game(STORED / "sites_v1.yaml"))
    for robots in ("a,b", "a", 2):
        with pytest.raises(PatrolError, match=r"was made for the robots a,b:0\.4; name just"):
            read_team_strategy(STRATEGY, game, robots)
    with pytest.raises(PatrolError, match="part 1: was made for other travel times"):
        read_team_strategy(STRATEGY, load_game(SITES, speed=1))
    with pytest.raises(PatrolError, match="unknown robot 'c'"):
        read_team_strategy(STRATEGY, game).part_of("c")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda root: root["parts"].pop(), "in just one part, unlike 'b'"),
        (lambda root: root["parts"].append(root["parts"][0]), "in just one part, unlike 'a'"),
        (lambda root: root["parts"][0].update(robots=["c"]), "part 1: unknown robot 'c'"),
        (lambda root: root["parts"][0].update(robots=[]), "part 1: the number of robots"),
        (lambda root: root["parts"][1].update(sites=["hall"]), "part 2: .* a site with utility"),
        (lambda root: root["parts"][1].update(penalty=1), "different penalties"),
        (lambda root: root["robots"].append({"name": "a"}), "'a' is named 2 times"),
        (lambda root: root["robots"].append("c"), "'name' is missing"),
        (lambda root: root["robots"][0].update(name=[1]), "cannot name a robot"),
        (lambda root: root.update(figures=[]), "different penalties"),
        (lambda root: root.update(parts=[7]), "part 1: the key 'robots' is missing"),
    ],
)
def test_a_spoilt_file_is_refused(spoil, message, tmp_path):
    root, path = json.loads(STRATEGY.read_text("utf-8")), tmp_path / "team.json"
    spoil(root)
    path.write_text(json.dumps(root))
    with pytest.raises(PatrolError, match=message):
        read_team_strategy(path, load_game(SITES))


def trace_in(tmp_path, text):
    (tmp_path / "trace.csv").write_text(text)
    return read_trace(tmp_path / "trace.csv", worked_game())


def test_a_teams_trace_comes_back(tmp_path):
    stream, trace = io.StringIO(), Trace([0, 0, 2.5], [0, 2, 1], robots=[0, 1, 0])
    write_trace(stream, worked_game(), trace)
    assert stream.getvalue() == "time,site,robot\n0.0,a,robot1\n0.0,c,robot2\n2.5,b,robot1\n"
    again = trace_in(tmp_path, stream.getvalue())
    assert (again.robots.tolist(), again.robot_names) == ([0, 1, 0], ("robot1", "robot2"))


def test_logs_of_several_robots_may_follow_each_other(tmp_path, caplog):
    trace = trace_in(tmp_path, "Robot;Time;Site\nx;0;a\nx;2;b\nx;5;c\n y ;1;c\ny;4;b\n")
    assert trace.times.tolist() == [0, 1, 2, 4, 5]
    assert [trace.robot_names[robot] for robot in trace.robots] == list("xyxyx")
    assert not caplog.text


def test_each_row_needs_its_robot_unless_none_has_one(tmp_path):
    assert trace_in(tmp_path, "time,site,robot\n0,a,\n2,b,\n").robots is None
    with pytest.raises(PatrolError, match="line 3: some rows name a robot and others do not"):
        trace_in(tmp_path, "time,site,robot\n0,a,x\n2,b,\n")
    with pytest.raises(PatrolError, match=r"line 4: time goes back from 5\.0 to 2\.0; sort"):
        trace_in(tmp_path, "time,site,robot\n5,a,x\n1,a,y\n2,b,x\n")


def test_half_a_robots_name_at_the_end_of_a_log_is_no_robot(tmp_path, caplog):
    trace = trace_in(tmp_path, "time,site,run,sequence,robot\n0,a,7,1,ann\n1,c,8,1,bob\n2,b,7,2,an")
    assert (len(trace), trace.robot_names) == (2, ("ann", "bob"))
    assert "torn" in caplog.text
