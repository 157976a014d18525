import json
import os
import subprocess
import sys

import pytest

from helpers import EXAMPLE
from psg_patrol.cli.main import main
from psg_patrol.strategies import ALGORITHMS


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.csv").write_text("name,x,y,utility\na,0,0,4\nb,3,0,1\nc,0,4,1\n")

    def run(line, status=0):
        assert (
            main([str(EXAMPLE) if word == "EXAMPLE" else word for word in line.split()]) == status
        )
        return capsys.readouterr()

    return run


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "sg_optimal"])
@pytest.mark.slow
def test_plan_then_score(run, algorithm):
    run(f"plan EXAMPLE --algorithm {algorithm} --visits 3000 --seed 1 -o t.csv")
    report = json.loads(run("score EXAMPLE t.csv --json").out)
    assert list(report) == ["full", "local", "none", "tracking"]
    for entry in report.values():
        assert {"payoff", "low", "high", "site", "duration"} <= set(entry)
        assert entry["low"] <= entry["payoff"] <= entry["high"]
    assert report["full"]["payoff"] > report["none"]["payoff"]


def test_a_fixed_loop_from_end_to_end(run):
    assert (
        run("plan s.csv --algorithm tour --visits 4").out
        == "time,site\n0.0,a\n3.0,b\n8.0,c\n12.0,a\n"
    )
    run("plan s.csv --algorithm tour --speed 0.5 --slot 2 -o t.csv")
    flags = "--speed 0.5 --slot 2 --visibility local --penalty 2x --json --idle"
    report = json.loads(run(f"score s.csv t.csv {flags}").out)
    local = report["local"]
    assert (local["payoff"], local["site"], local["duration"]) == (44, "a", 22)
    assert (local["penalty"], local["loop_payoff"], report["idle"][0]["longest"]) == (96, 48, 24)


def test_an_unlimited_attack_is_valid_json(run):
    run("plan s.csv --algorithm tour -o t.csv")
    assert json.loads(run("score s.csv t.csv --penalty 0 --json").out)["full"]["duration"] is None


def test_score_tells_of_a_short_trace_and_the_default_penalty(run, caplog):
    run("plan s.csv --algorithm tour --visits 9 -o t.csv")
    output = run("score s.csv t.csv").out
    assert "none was given" in output
    assert "loop payoff 48, BGT payoff" in output
    assert "too short" in caplog.text


@pytest.mark.slow
def test_auto_says_what_it_chose(run):
    assert (
        "chose tsp_b (alpha 0." in run("plan EXAMPLE --algorithm tsp_b --alpha auto --visits 5").err
    )


def test_inspect(run):
    report = json.loads(run("inspect s.csv --speed 2 --json").out)
    assert report["travel_time"] == [[0, 1.5, 2], [1.5, 0, 2.5], [2, 2.5, 0]]
    assert report["sites"][0] == {
        "name": "a",
        "x": 0,
        "y": 0,
        "yaw": None,
        "utility": 4,
        "dwell": 0,
    }
    assert "fixed loop of 12 s: a > b > c" in run("inspect s.csv").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plan gone.yaml -o t.csv", "gone.yaml: no such file"),
        ("plan s.csv --algorithm best -o t.csv", "unknown algorithm 'best'"),
        ("plan s.csv --algorithm tsp_b --alpha 2 -o t.csv", "alpha for tsp_b must be"),
        ("plan EXAMPLE --algorithm sg_optimal -o t.csv", "at most 8 sites, not 11; use tour"),
        ("plan s.csv --algorithm min_kemeny --no-stay -o t.csv", "cannot have these visit shares"),
        ("plan s.csv --penalty nan -o t.csv", "penalty must be"),
        ("plan s.csv --visits 0 -o t.csv", "visits must be"),
        ("plan s.csv --seed 1.5 -o t.csv", "seed must be a whole number"),
        ("plan s.csv --utility-column risk -o t.csv", "unknown column 'risk'"),
        ("plan s.csv -o no/t.csv", "no/t.csv: cannot be written"),
        ("plan s.csv -o .", "cannot be written"),
        ("plan s.csv -o s.csv", "is the input"),
        ("score s.csv gone.csv", "gone.csv: no such file"),
        ("score s.csv s.csv", "no header with the columns time and site"),
        ("score s.csv s.csv --visibility some", "unknown visibility"),
        ("inspect s.csv --speed -1", "speed must be above 0"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_no_file(run, tmp_path, line, message):
    output = run(line, status=2)
    assert (output.out, output.err.count("\n")) == ("", 1)
    assert message in output.err
    assert [path.name for path in tmp_path.iterdir()] == ["s.csv"]


@pytest.mark.slow
def test_without_ros_plan_works_and_sim_says_what_it_needs(tmp_path):
    def run(*arguments):
        program = "import sys; sys.modules['rclpy'] = None; import psg_patrol.cli.main as m"
        command = [sys.executable, "-c", f"{program}; sys.exit(m.main())", *arguments]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)

    assert run("plan", EXAMPLE, "--algorithm", "tour").returncode == 0
    refused = run("sim")
    assert (refused.returncode, "sim needs ROS 2" in refused.stderr) == (2, True)


def test_analyze(run):
    loop = run("analyze s.csv --algorithm tsp_b --alpha 1 --backbone tour --penalty 99").out
    assert "entropy rate 0 bits a visit (exact)\nEMR over 20 loops 48," in loop
    assert "a for 11 s, once the robot leaves it" in loop
    assert "(estimate)" in run("analyze s.csv --algorithm sg --alpha 2").out


def test_names_reach_stdout_as_utf_8_in_any_locale(tmp_path):
    (tmp_path / "s.csv").write_text("name,x,y\nTür,0,0\n", encoding="utf-8")
    program = "import sys, psg_patrol.cli.main as m; sys.exit(m.main())"
    command = [
        sys.executable,
        "-c",
        program,
        "plan",
        "s.csv",
        "--algorithm",
        "tour",
        "--visits",
        "1",
    ]
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert (
        subprocess.check_output(command, cwd=tmp_path, env=env).decode() == "time,site\n0.0,Tür\n"
    )
