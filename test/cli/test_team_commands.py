import json
import re

import numpy as np
import pytest

from browsing import move_slider, opened
from helpers import ROOT
from psg_patrol.cli.main import main
from psg_patrol.formats import load_game, read_trace
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.game import Layout, Site
from psg_patrol.studies import comparison, team_comparison
from shift_logs import Page, tally

STORED = ROOT / "test" / "stored"
SITES, STRATEGY = STORED / "team_sites.yaml", STORED / "strategy_v2.json"


def run(*words):
    return main([str(word) for word in words])


@pytest.fixture(scope="module")
def trace(tmp_path_factory):
    path = tmp_path_factory.mktemp("team") / "t.csv"
    assert run("plan", SITES, "--strategy-file", STRATEGY, "--visits", 3000, "-o", path) == 0
    return path


@pytest.mark.slow
def test_a_saved_team_patrols_as_a_fresh_one_does(tmp_path, capsys):
    team, path = [SITES, "--robots", "a,b:0.4", "--penalty", "0"], tmp_path / "team.json"
    assert run("optimize", *team, "--json", "-o", path) == 0
    figures = json.loads(capsys.readouterr().out)
    assert figures["lower_bound"] < figures["payoff"] < figures["spaced_loop"]
    assert figures["payoff"] == max(part["payoff"] for part in figures["parts"])
    assert json.loads(path.read_text("utf-8"))["version"] == 2
    outputs = []
    for flags in ([], ["--strategy-file", path]):
        assert run("plan", *team, "--seed", 1, "--visits", 200, *flags) == 0
        outputs.append(capsys.readouterr())
    assert outputs[0].out == outputs[1].out
    assert outputs[0].out.startswith("time,site,robot\n")
    assert all(re.search("spaced loop .*no team gets below", each.err) for each in outputs)


@pytest.mark.slow
def test_limits_break_ins_and_own_parts(tmp_path, capsys):
    path, flags = tmp_path / "team.json", ["--robots", 2, "--own-parts", "--json"]
    assert run("optimize", SITES, *flags, "--break-in", 30, "-o", path) == 0
    figures = json.loads(capsys.readouterr().out)
    assert 0 < figures["payoff"] < figures["spaced_loop"] == 1
    assert run("plan", SITES, "--strategy-file", path, "--visits", 9) == 0
    assert "break-ins of 30 s: capture chance" in capsys.readouterr().err
    assert (
        run(
            "optimize",
            SITES,
            *flags,
            "--max-idle",
            130,
            "--penalty",
            0,
            "--budget",
            0.3,
            "-o",
            path,
        )
        == 0
    )
    figures = json.loads(capsys.readouterr().out)
    assert figures["lower_bound"] < figures["payoff_with_max_idle"] < 130


def test_the_score_of_the_trace_is_the_guarantee(trace, capsys, caplog):
    (saved,) = json.loads(STRATEGY.read_text("utf-8"))["figures"]
    assert run("score", SITES, trace, "--robots", "a,b:0.4", "--penalty", "0.1x", "--json") == 0
    tracking = json.loads(capsys.readouterr().out)["tracking"]
    assert (tracking["payoff"], tracking["spaced_loop"]) == (saved["payoff"], saved["spaced_loop"])
    assert (tracking["robot"], tracking["robots"], tracking["measured"]) == ("a", 2, None)
    assert not caplog.text
    assert run("score", SITES, trace, "--speed", 0.55, "--robots", "a:0.5,b") == 0
    assert "of spaced loop" in capsys.readouterr().out
    assert re.findall(r"robot '(\w)' takes", caplog.text) == ["b"]


@pytest.mark.slow
def test_one_robot_is_as_before(tmp_path, capsys):
    def output(*words):
        assert run(*words) == 0
        return capsys.readouterr()

    plan = ["plan", SITES, "--algorithm", "sg", "--alpha", 4, "--seed", 1, "--visits", 99]
    assert output(*plan) == output(*plan, "--robots", 1) == output(*plan, "--robots", "solo")
    assert output(*plan, "--robots", "solo:0.3") == output(*plan, "--speed", 0.3)
    optimize = ["optimize", "small", "--penalty", "4x", "-o", "-"]
    assert output(*optimize, "--robots", 1) == output(*optimize)
    assert json.loads(output(*optimize, "--robots", 1).out)["version"] == 1

    rows, path, scores = output(*plan).out.splitlines(), tmp_path / "t.csv", []
    for lines in (rows, [f"{rows[0]},robot", *(f"{row},solo" for row in rows[1:])]):
        path.write_text("\n".join(lines))
        scores.append(output("score", SITES, path).out)
    assert scores[0] == scores[1]


@pytest.mark.parametrize("command", ["plan", "optimize", "compare"])
@pytest.mark.parametrize(
    ("robots", "message"),
    [
        ("3", "there are 3 robots for 2 site(s) with utility; use at most 2"),
        ("a,a", "the robot 'a' is named 2 times; give each its own name"),
        ("a,b:0.01", "robot 'b' can reach no site: at 0.01 m/s, its battery does not last"),
    ],
)
def test_a_team_that_cannot_work_gets_a_message(command, robots, message, tmp_path, capsys):
    sites = [Site("near", 20, 0), Site("far", 40, 0), Site("dock", 0, 5, dock={})]
    layout = Layout(sites, battery={"runs": 200, "charges": 50})
    (tmp_path / "s.yaml").write_text(format_sites_yaml(layout))
    assert run(command, tmp_path / "s.yaml", "--robots", robots, "-o", tmp_path / "out") == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_robots_must_fit_the_log_and_the_strategy(trace, capsys):
    assert run("score", SITES, trace, "--robots", 1) == 2
    assert "the log has 2 robots (a, b), and --robots names 1" in capsys.readouterr().err
    assert run("plan", SITES, "--strategy-file", STRATEGY, "--robots", 3) == 2
    assert "was made for the robots a,b:0.4" in capsys.readouterr().err
    assert run("plan", SITES, "--strategy-file", STRATEGY, "--algorithm", "sg") == 2
    assert "sg takes no saved strategy" in capsys.readouterr().err


def test_calibrate_goes_by_each_robots_own_moves(tmp_path, capsys):
    path = tmp_path / "t.csv"
    assert (
        run("plan", SITES, "--robots", 2, "--algorithm", "tour", "--speed", 0.25, "-o", path) == 0
    )
    assert run("calibrate", SITES, path, "-o", tmp_path / "s.yaml") == 0
    assert load_game(tmp_path / "s.yaml").layout.speed == pytest.approx(0.25, rel=0.03)


def test_a_robot_that_fell_silent_is_no_break_of_the_team(trace, tmp_path):
    header, *rows = trace.read_text("utf-8").splitlines()
    rows = [row for row in rows if not (row[-1] == "b" and 5000 < float(row.split(",")[0]) < 9000)]
    (tmp_path / "t.csv").write_text("\n".join([header, *rows, ""]), "utf-8")
    assert run("report", SITES, tmp_path / "t.csv", "-o", tmp_path / "r.html") == 0
    page = Page((tmp_path / "r.html").read_text("utf-8"))
    assert "visits by 2 robots to 5 sites" in page.text
    assert "Was it safer than a spaced loop?" in page.text
    assert "A robot was silent for 1 h 7 min" in page.text
    assert "Which site was weakest, and when?\nvault" in page.text
    assert "long stop" not in page.text


@pytest.mark.xdist_group("browser")
def test_the_replay_shows_each_robot_where_its_own_visits_put_it(browser, trace, tmp_path):
    game, flags = load_game(SITES), ["--robots", "a,b:0.4", "--penalty", "0.1x"]
    assert run("report", SITES, trace, *flags, "-o", tmp_path / "r.html") == 0
    with opened(browser, tmp_path / "r.html") as shown:
        dots = shown.locator(".map .site").evaluate_all(
            "dots => dots.map(dot => [dot.cx.baseVal.value, dot.cy.baseVal.value])"
        )
        marks = shown.locator(".map .robot")
        assert marks.all_text_contents() == ["a", "b"]
        for k, (name, own) in enumerate(read_trace(trace, game).of_each_robot().items()):
            for visit in (7, 100):
                move_slider(shown, own.times[visit])
                place = re.findall(r"[-\d.]+", marks.nth(k).get_attribute("transform"))
                assert np.array(place, float) == pytest.approx(dots[own.sites[visit]], abs=0.2)
                words = shown.locator(".whereabouts").text_content()
                assert f"{name} is at {game.names[own.sites[visit]]}" in words
        got_away, caught = tally(shown)
        assert (got_away > 10, caught) == (True, 0)


@pytest.mark.slow
def test_compare_sets_the_team_beside_the_spaced_loop(tmp_path, monkeypatch, capsys):
    few = {name: comparison.CONTENDERS[name] for name in ("tour", "minimax", "max_entropy")}
    monkeypatch.setattr(team_comparison, "CONTENDERS", few)
    flags = ["--robots", "a,b:0.4", "--penalty", "0.1x", "--jobs", 1, "-o", tmp_path / "c.html"]
    assert run("compare", SITES, *flags) == 0
    assert "leaves the attacker 23, where the spaced loop leaves 122" in capsys.readouterr().out
    page = Page((tmp_path / "c.html").read_text("utf-8"))
    payoffs = {row["patrol"]: float(row["payoff"]) for row in page.table("ranking")}
    assert (next(iter(payoffs)), payoffs["tour"]) == ("minimax", 122)
    assert [row["sites"] for row in page.table("parts")] == ["gate, Tür, shed", "vault, yard"]
    assert "a,b:0.4" in page.preformatted
    for shown in page.data["runs"]:
        assert [robot["name"] for robot in shown["robots"]] == ["a", "b"]
