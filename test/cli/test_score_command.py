import json
from dataclasses import replace
from pathlib import Path

import pytest

from helpers import planned, trace_of, worked_game
from psg_patrol.cli.main import main
from psg_patrol.formats import load_game
from psg_patrol.game import score
from psg_patrol.report.noise import below_local_note, noise_notes


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.csv").write_text("name,x,y,utility\na,0,0,4\nb,3,0,1\nc,0,4,1\n")

    def run(line, status=0):
        assert main(line.split()) == status
        output = capsys.readouterr()
        if "--json" in line:
            return json.loads(output.out, parse_constant=pytest.fail)
        return output.out + output.err

    return run


def write_log(visits, *settings, pace=1, night_after=None, seed=0):
    game = load_game("s.csv")
    trace = planned(game, visits, *settings, seed=seed)
    times = trace.times * pace
    if night_after:
        times[night_after:] += 57_600
    rows = [f"{time},{game.names[site]}\n" for time, site in zip(times, trace.sites, strict=True)]
    Path("t.csv").write_text("".join(["time,site\n", *rows]))


def test_breaks_are_listed_and_show_as_the_longest_gap(run):
    write_log(600, "tour", night_after=300)
    report = run("score s.csv t.csv --penalty 0 --json")
    assert list(report) == ["full", "local", "none", "tracking"]
    night = {"kind": "off", "start": 1196, "end": 58_800, "visit": 300, "seconds": 57_604}
    full = report["full"]
    assert (full["payoff"], full["breaks"], full["longest_gap"]["seconds"]) == (48, [night], 57_612)
    line = "after visit 300: no visit for 16 h, from 1196.0 s to 58800.0 s"
    assert f"{line}\nlongest gap: 16 h" in run("score s.csv t.csv")
    assert line in run("calibrate s.csv t.csv")
    assert run("score s.csv t.csv --break-after 60000 --json")["full"]["breaks"] == []
    assert "no visit" not in run("calibrate s.csv t.csv --break-after 60000")
    assert "break_after must be above 0" in run("score s.csv t.csv --break-after 0", status=2)


def test_a_short_log_has_an_open_interval_and_the_loops_payoff_at_its_own_pace(run):
    write_log(5, "tour", pace=2)
    full = run("score s.csv t.csv --penalty 0 --json")["full"]
    assert (full["high"], full["open_ended"], full["too_short"]) == (1e300, True, True)
    assert (full["measured"]["loop"]["payoff"], full["measured"]["strategy"]) == (96, None)
    text = run("score s.csv t.csv --penalty 0")
    assert all(
        words in text for words in ("about 96", " or more", "--strategy-file or --algorithm")
    )


@pytest.mark.parametrize("visits", [1, 2, 3])
def test_a_log_with_no_gap_has_no_result(run, visits):
    write_log(visits, "tour")
    assert run("score s.csv t.csv --algorithm tour --json")["full"]["at_least"]
    assert "unknown" in run("score s.csv t.csv")


def test_a_saved_strategy_is_scored_exactly_under_the_logs_times(run):
    run("optimize s.csv --penalty 20 -o m.json")
    promised = json.loads(Path("m.json").read_text())["payoff"]
    run("plan s.csv --strategy-file m.json --visits 30 --seed 1 -o t.csv")
    report = run("score s.csv t.csv --penalty 20 --strategy-file m.json --json")
    strategy = report["full"]["measured"]["strategy"]
    assert (strategy["payoff"], strategy["exact"]) == (pytest.approx(promised), True)


@pytest.mark.slow
def test_a_strategy_that_is_no_chain_is_simulated_and_says_so(run):
    write_log(30, "sg", 2)
    assert "sg (alpha 2.0), simulated" in run("score s.csv t.csv --algorithm sg --alpha 2")


def test_full_below_local_is_called_noise(run):
    Path("s.csv").write_text("name,x,y\na,0,0\nb,9,0\nc,0,7\nd,8,9\ne,4,15\nf,20,3\n")
    flagged = 0
    for seed in range(6):
        write_log(400, "tsp_b", 0.7, "tour", seed=seed)
        report = run("score s.csv t.csv --json")
        is_below = report["full"]["payoff"] < report["local"]["payoff"]
        assert report["full"]["below_local"] == is_below
        assert ("full below local is noise" in run("score s.csv t.csv")) == is_below
        flagged += is_below
    assert 0 < flagged < 6


def test_stays_are_named_where_noise_cannot_explain_it():
    game = worked_game((1, 0, 0))
    trace = trace_of(game, [0, 0, 1] * 300)
    full, local = (score(game, trace, visibility, 99) for visibility in ("full", "local"))
    assert "stays" in below_local_note([full, local])
    assert "stays" not in below_local_note([replace(full, high=9), local])
    assert below_local_note([full]) == ""


def test_a_tracking_attack_names_its_leg(run):
    write_log(6000, "max_entropy")
    report = run("score s.csv t.csv --penalty 0 --json")
    tracking = report["tracking"]
    assert tracking["payoff"] > report["full"]["payoff"]
    assert report["full"]["toward"] is None
    leg = f"as the robot leaves {tracking['after'][0]} for {tracking['toward']}"
    assert leg in run("score s.csv t.csv --penalty 0 --visibility tracking")
    assert "\ntracking " in run("analyze s.csv --algorithm max_entropy")


def test_tracking_below_full_is_called_noise():
    game = worked_game()
    full = score(game, trace_of(game, [0, 1, 2] * 50))
    tracking = replace(full, visibility="tracking")
    assert noise_notes([full, tracking]) == []
    assert "tracking below full" in noise_notes([full, replace(tracking, payoff=1)])[0]


def test_break_ins_are_scored_and_analysed_when_they_have_a_length(run):
    write_log(600, "tour")
    assert "break_in" not in run("score s.csv t.csv --json")["full"]
    found = run("score s.csv t.csv --break-in 9 --json")["none"]["break_in"]
    assert found["captures"] == dict.fromkeys("abc", 0.75)  # 9 slots of a loop of 12
    assert (found["capture"], found["payoff"], found["site"]) == (0.75, 0.25, "a")
    assert "every break-in is caught" in run("score s.csv t.csv --break-in 12")
    exact = run("analyze s.csv --algorithm tsp_b --alpha 1 --backbone tour --break-in 9")
    assert ["none", "0.75", "a", "0.25", "a", "for", "9", "s"] in map(str.split, exact.split("\n"))


def test_a_penalty_range_is_scored_at_its_middle_and_says_so(run):
    write_log(600, "tour")
    assert "penalty 48 (the middle of 0x..2x)" in run("score s.csv t.csv --penalty 0..2x")
    assert "penalty 96\n" in run("score s.csv t.csv --penalty 2x")
