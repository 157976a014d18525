import json
from dataclasses import replace

import pytest

from helpers import ROOT
from psg_patrol.cli.main import main
from psg_patrol.formats import load_game, read_strategy
from psg_patrol.game import Game, exact_break_in, exact_score

pytestmark = pytest.mark.slow

STORED = ROOT / "test" / "stored"


@pytest.fixture
def optimize(tmp_path, capsys):
    def run(*flags, sites="small", status=0):
        assert main(["optimize", str(sites), "-o", str(tmp_path / "s.json"), *flags]) == status
        return capsys.readouterr()

    return run


def test_with_no_penalty_it_reports_each_one_and_the_tracker(optimize, tmp_path):
    figures, game = json.loads(optimize("--json").out), load_game("small")
    saved = read_strategy(tmp_path / "s.json", game)
    assert [row["penalty"] / game.loop_payoff for row in figures["over_range"]] == pytest.approx(
        [0, 0.25, 0.5, 0.75, 1]
    )
    for row, at in zip(figures["over_range"], saved.over_range, strict=True):
        assert row == at._asdict() | {"tracking": row["tracking"]}
        for key, visibility in (("payoff", "full"), ("tracking", "tracking")):
            exact = exact_score(saved.chain, visibility, at.penalty).payoff
            assert row[key] == pytest.approx(exact)
    assert figures["tracking"] == figures["over_range"][2]["tracking"]
    said = optimize()
    assert "none was given" in said.err
    assert "a tracking attacker gets" in said.out
    assert "(0.75x)" in said.out


def test_a_given_penalty_shows_the_tracker_too_and_he_can_be_planned_for(optimize, tmp_path):
    assert "which way the robot leaves, gets" in optimize("--penalty", "0.5x").out
    figures = json.loads(optimize("--penalty", "0.5x", "--visibility", "tracking", "--json").out)
    assert figures["tracking"] == pytest.approx(figures["payoff"])
    assert read_strategy(tmp_path / "s.json", load_game("small")).visibility == "tracking"


def test_stays_that_flatter_the_payoff_are_owned_up_to(optimize):
    assert "waits for it to leave gets" in optimize("--penalty", "2x", sites="office").out


def test_break_ins_report_the_capture_chance_and_save_it(optimize, tmp_path, capsys):
    plain = load_game("small")
    seconds = round(0.7 * float(plain.to_seconds(plain.loop_slots)))
    figures = json.loads(optimize("--break-in", str(seconds), "--json").out)
    saved = read_strategy(tmp_path / "s.json", Game(replace(plain.layout, break_in=seconds)))
    assert 0 < figures["capture"] == pytest.approx(exact_break_in(saved.chain, "full").capture)
    assert figures["tracking_capture"] <= figures["capture"] == saved.capture.chance
    assert {"states", "moves"} <= set(json.loads((tmp_path / "s.json").read_text()))
    assert main(["plan", "small", "--strategy-file", str(tmp_path / "s.json"), "--visits=9"]) == 0
    assert f"break-ins of {seconds} s, capture chance" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--penalty 1x..0.5x", "empty"),
        ("--break-in 3", "no patrol can catch a break-in at '"),
        ("--break-in 100 --penalty 1x", "knows no penalty"),
        ("--max-idle 3", "cannot be kept at '"),
    ],
)
def test_what_cannot_be_planned_for_is_refused(optimize, tmp_path, flags, message):
    assert message in optimize(*flags.split(), status=2).err
    assert not (tmp_path / "s.json").exists()


def test_a_strategy_is_saved_without_the_docks(optimize, tmp_path):
    sites = tmp_path / "sites.yaml"
    sites.write_text(
        "sites: [{name: a, x: 0, y: 0}, {name: b, x: 9, y: 0}, {name: c, x: 0, y: 7}]\n"
        "docks: [{name: charger, x: 3, y: 3}]\nbattery: {runs: 7200, charges: 3600}\n"
    )
    assert "without charging" in optimize("--penalty", "0", sites=sites).out
    assert read_strategy(tmp_path / "s.json", load_game(sites)).chain.game.names == ["a", "b", "c"]


def test_a_stored_strategy_for_a_range_opens_with_all_its_figures():
    saved = read_strategy(STORED / "strategy_v1_range.json", load_game(STORED / "sites_v1.yaml"))
    assert len(saved.over_range) == 5
    for at in saved.over_range:
        assert exact_score(saved.chain, "tracking", at.penalty).payoff == pytest.approx(at.payoff)
