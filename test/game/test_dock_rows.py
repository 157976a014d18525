import json

import numpy as np
import pytest
from batteries import square

from helpers import ROOT, planned
from psg_patrol.cli.main import main
from psg_patrol.game import MeasuredTimes, Trace, find_breaks, score
from psg_patrol.game.calibration import calibrated, slowness
from psg_patrol.game.shifts import could_be_break

GAME = square(7200, 3600, 30)


def rounds_with(stays):
    """Rounds of s0, s1, s2, s3 and the dock, with these seconds at it."""
    steps = np.concatenate([[40, 40, 40, 10, stay + 30] for stay in stays])
    return Trace(steps.cumsum() - steps, np.tile(range(5), len(stays)))


@pytest.mark.parametrize("break_after", [None, 300])
def test_a_long_charge_is_no_break_and_a_night_at_the_dock_is(break_after):
    trace = rounds_with([30, 4000, 30, 30_000, 30])
    assert [gap.visit for gap in find_breaks(GAME, trace, break_after)] == [20]
    assert not could_be_break(GAME, 4, 0, 4030, break_after)
    assert could_be_break(GAME, 4, 0, 30_030, break_after)
    assert could_be_break(GAME, 3, 4, 4030, break_after)
    assert len(find_breaks(square(), trace, break_after)) == 2


def test_an_attacker_starts_at_a_dock_and_does_not_know_how_long_the_robot_stays():
    stays = np.random.default_rng(0).choice([30, 3030], 2000)
    found = score(GAME, rounds_with(stays), "full", 0)
    assert found.payoff == pytest.approx(160 + 1530, rel=0.05)
    # If the robot docks only after one round in ten, the dock is the start to wait for.
    trace = rounds_with([1000 * (k % 10 == 0) for k in range(1000)])
    trace.sites[4::5][np.arange(1000) % 10 > 0] = 3
    found = score(GAME, trace, "full", 50)
    assert (found.after, found.site, found.payoff) == (("dock0",), "s3", 1000 + 30 + 120 - 1)


def test_calibration_learns_nothing_from_a_stop_and_a_retimed_plan_keeps_it():
    trace = planned(GAME, 1000, "tour")
    assert slowness(GAME, trace) == 1
    assert all("dock0" not in (leg.start, leg.end) for leg in calibrated(GAME, trace).measured)
    slow = MeasuredTimes(GAME, Trace(2 * trace.times, trace.sites))
    assert slow.plan_score(trace, "full", 0).payoff == pytest.approx(2 * 160 + 30 + 95, abs=1)


def test_plan_and_score_on_a_battery(tmp_path, capsys, caplog):
    sites, trace = str(ROOT / "test" / "stored" / "sites_v4.yaml"), str(tmp_path / "trace.csv")
    assert main(["plan", sites, "--algorithm", "tour", "--visits", "800", "-o", trace]) == 0
    assert "and 69 s at most: 59% of the time" in capsys.readouterr().err
    assert main(["score", sites, trace]) == 0
    out = capsys.readouterr().out
    assert "break(s)" not in caplog.text
    assert "the hours of 'vault' are left out" in caplog.text
    # 48 s of driving and 30 s of docking take 39 s to make up for, and the vault's utility is 2.
    assert "takes 117 s, 39 s of them charging, and gives a full attacker 232; this patrol" in out
    assert "gives him 1.00 of that\n199 stop(s) at a dock" in out
    assert main(["score", sites, trace, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["full"]["top_up_payoff"] == 234
    assert main(["analyze", sites, "--algorithm", "tour"]) == 0
    assert "gives away 234, or 2.44 loop payoffs" in capsys.readouterr().out


def test_a_battery_that_is_too_small_for_the_loop_stops_no_score(tmp_path, capsys, caplog):
    sites, trace = tmp_path / "sites.yaml", str(tmp_path / "trace.csv")
    stored = ROOT / "test" / "stored" / "sites_v4.yaml"
    sites.write_text(stored.read_text().replace("runs: 7200", "runs: 40"))
    assert main(["plan", str(stored), "--algorithm", "tour", "--visits", "400", "-o", trace]) == 0
    assert main(["score", str(sites), trace, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["full"]["top_up_payoff"] is None
    assert "no top-up loop to compare with: the battery runs 32 s above its reserve" in caplog.text
