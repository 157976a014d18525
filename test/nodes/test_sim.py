import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from helpers import CONFIG, DATA, EXAMPLE, ROOT, needs_data
from psg_patrol.cli.main import main
from psg_patrol.game import VISIBILITIES


def final_scores(ros, scores, count=3):
    ros.until(lambda: sum(score.is_final for score in scores) == count)
    return {score.visibility: score for score in scores if score.is_final}


def assert_equal_to_offline(final, log, capsys, *flags):
    capsys.readouterr()
    assert main(["score", str(EXAMPLE), str(log), "--json", *flags]) == 0
    visits = len(log.read_text().splitlines()) - 1
    report = json.loads(capsys.readouterr().out)
    for visibility in {*VISIBILITIES, *final}:
        live, offline = final[visibility], report[visibility]
        if visibility == "tracking":
            offline["after"].append(offline["toward"] or "")
        assert (live.visits, live.lost_visits) == (visits, 0)
        assert [live.payoff, live.low, live.high] == [offline[k] for k in ("payoff", "low", "high")]
        assert (live.site or None, list(live.after)) == (offline["site"], offline["after"])
    return report


def test_tracking_and_break_ins_score_live_as_they_do_offline(ros, tmp_path, capsys):
    scores, break_ins = map(ros.collect, (ros.topics.SCORE, ros.topics.BREAK_IN_SCORE))
    flags = ["--penalty", "0..1x", "--break-in", "400"]
    patrol = "--algorithm tsp_b --alpha 0.7 --backbone tour --seed 1 --visits 2000 --speedup 0"
    sim = ros.run(
        "psg-patrol", "sim", *flags, *patrol.split(), "--tracking-adversary", "--visit-log", "v.csv"
    )
    assert ros.status(sim) == 0
    final = final_scores(ros, scores, 4)
    report = assert_equal_to_offline(final, tmp_path / "v.csv", capsys, *flags)
    for visibility, live in final_scores(ros, break_ins, 4).items():
        offline = report[visibility]["break_in"]
        assert (live.capture, live.payoff) == (offline["capture"], offline["payoff"])
        assert dict(zip(live.sites, live.captures, strict=True)) == offline["captures"]
        assert sim.output.count(f"\n{visibility} ") == 2
    assert "the middle of 0x..1x" in sim.output


def test_an_adversary_follows_a_reloaded_sites_file(ros, tmp_path):
    sites, scores = tmp_path / "s.csv", ros.collect(ros.topics.SCORE)
    sites.write_text("name,x,y,utility\na,0,0,1\nb,3,0,1\nc,0,4,1\n")
    rows = [f"{12 * (k // 3) + (0, 3, 8)[k % 3]},{'abc'[k % 3]},7,{k + 1}" for k in range(150)]
    (tmp_path / "v.csv").write_text("time,site,run,sequence\n" + "\n".join(rows) + "\n")
    ros.start("adversary", sites=sites, speed=1, penalty=0, visit_log="v.csv", use_sim_time=True)
    ros.until(lambda: scores and scores[-1].payoff == 12)
    sites.write_text("name,x,y,utility\nc,0,4,5\nb,3,0,1\na,0,0,1\n")
    ros.topics.RELOADS.publisher(ros.node).publish(ros.msg.SitesReload(revision=1))
    ros.until(lambda: scores[-1].loop_payoff == 60)
    assert (scores[-1].payoff, scores[-1].site, scores[-1].visits) == (60, "c", 150)


def test_a_whole_run_is_the_plan_and_scores_as_it_does_offline(ros, tmp_path, capsys):
    scores, attacks = (ros.collect(t, "/r1/") for t in (ros.topics.SCORE, ros.topics.ATTACKS))
    flags = [
        "--seed",
        "4",
        "--visits",
        "6000",
        "--penalty",
        "0.3x",
        "--memory",
        "2",
        "--algorithm",
        "tsp_b",
        "--alpha",
        "0.7",
    ]
    sim = ros.run(
        "psg-patrol", "sim", *flags, "--speedup", 0, "--visit-log", "v.csv", "--namespace", "r1"
    )
    assert ros.status(sim) == 0
    final = final_scores(ros, scores)
    assert len(scores) > 6

    assert main(["plan", str(EXAMPLE), *flags, "-o", str(tmp_path / "plan.csv")]) == 0
    logged = [line.rsplit(",", 2)[0] for line in (tmp_path / "v.csv").read_text().splitlines()]
    assert logged == (tmp_path / "plan.csv").read_text().splitlines()
    assert_equal_to_offline(final, tmp_path / "v.csv", capsys, "--penalty", "0.3x", "--memory", "2")
    assert "fixed loop" in sim.output
    for visibility in VISIBILITIES:
        assert f"\n{visibility} " in sim.output
        played = [attack for attack in attacks if attack.visibility == visibility]
        payoffs = np.array([attack.payoff for attack in played])
        first, last = played[0], played[-1]  # the probe may have been discovered late
        assert last.played == final[visibility].played == first.played + len(played) - 1 > 100
        earlier = first.played * first.mean_payoff
        assert last.mean_payoff == pytest.approx((earlier + payoffs[1:].sum()) / last.played)
        # Early predictions rest on few visits, and attacks that overlap are not independent.
        assert last.mean_payoff == pytest.approx(last.mean_predicted, rel=0.35)


@pytest.mark.parametrize("whole_group", [True, False], ids=["ctrl-c", "sigterm"])
def test_a_signal_ends_every_node_with_0_after_the_final_score(ros, tmp_path, capsys, whole_group):
    scores = ros.collect(ros.topics.SCORE)
    sim = ros.run("psg-patrol", "sim", "--speedup", 0, "--visit-log", "v.csv")
    ros.until(lambda: len({score.visibility for score in scores if score.visits > 1000}) == 3)
    sim.ctrl_c() if whole_group else sim.terminate()
    assert ros.status(sim) == 0
    assert sim.output.count("final score") == 3
    assert_equal_to_offline(final_scores(ros, scores), tmp_path / "v.csv", capsys)


def test_ctrl_c_while_the_nodes_start_is_no_failure(ros):
    sim = ros.run("psg-patrol", "sim")
    ros.until(lambda: "scoreboard" in ros.node.get_node_names())
    sim.ctrl_c()
    assert (ros.status(sim), "Traceback" in sim.output) == (0, False)


def test_a_run_ends_by_writing_its_report_and_keeps_no_log(ros, tmp_path):
    flags = "--sites small --algorithm tour --visits 200 --speedup 0 --report shift.html"
    sim = ros.run("psg-patrol", "sim", *flags.split())
    assert ros.status(sim) == 0
    assert (tmp_path / "shift.html").as_uri() in sim.output
    assert "200 visits to 5 sites" in (tmp_path / "shift.html").read_text(encoding="utf-8")
    assert not list(tmp_path.glob("*.csv"))


@pytest.mark.parametrize("page", ["gone/shift.html", "v.csv", "."])
def test_a_report_that_cannot_be_written_is_refused_before_the_run(ros, page):
    sim = ros.run("psg-patrol", "sim", "--visit-log", "v.csv", "--report", page)
    assert ros.status(sim) == 2
    assert f"psg-patrol: error: {page}: " in sim.output
    assert "patrolling" not in sim.output


@pytest.mark.parametrize("algorithm", ["bgt", "bwalk"])
def test_the_parameter_file_picks_the_algorithm(ros, algorithm):
    sim = ros.run("psg-patrol", "sim", "--params", CONFIG / f"{algorithm}.yaml", "--visits", 50)
    assert ros.status(sim) == 0
    assert f"patrolling with {algorithm}" in sim.output


@pytest.mark.parametrize("rows", ["0,0", "0,0\n0,0"], ids=["one site", "two on one point"])
def test_the_smallest_layouts_run(ros, tmp_path, rows):
    (tmp_path / "1e3.csv").write_text("x,y\n" + rows)
    sim = ros.run("psg-patrol", "sim", "--sites", "1e3.csv", "--visits", 100, "--penalty", 5)
    assert ros.status(sim) == 0
    assert "over 100 visits, at penalty 5." in sim.output


def test_bad_input_is_reported_once_and_not_by_every_node(ros):
    sim = ros.run("psg-patrol", "sim", "--sites", "gone.yaml")
    assert ros.status(sim) == 2
    assert sim.output == "psg-patrol: error: gone.yaml: no such file; check the path\n"


def test_a_node_that_fails_ends_the_run(ros):
    sim = ros.run("psg-patrol", "sim", "--visit-log", "no/v.csv")
    assert (ros.status(sim), sim.output.count("error")) == (2, 1)


@needs_data
@pytest.mark.parametrize(
    "flags",
    [
        [DATA / "patrolling_sim/cumberland/cumberland.graph"],
        [DATA / "denver/neighborhoods.csv", "--utility-column", "burglary", "--speed", 10],
    ],
    ids=["cumberland", "denver"],
)
def test_public_data_is_patrolled(ros, flags):
    sim = ros.run(
        "psg-patrol", "sim", "--sites", *flags, "--visits", 1500, "--speedup", 0, "--budget", 3
    )
    assert ros.status(sim) == 0
    assert sim.output.count("final score: 1500 visits") == 3
    assert float(re.search(r"^full +(?:about|at least)? *(\S+)", sim.output, re.MULTILINE)[1]) > 0


@pytest.mark.skipif(not shutil.which("launch_test"), reason="launch_testing is not installed")
@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("test/launch_tests/*_launch.py")), ids=os.path.basename
)
def test_launch(ros, tmp_path, path):
    result = subprocess.run(
        ["launch_test", path], cwd=tmp_path, capture_output=True, text=True, timeout=3600
    )
    assert result.returncode == 0, result.stdout + result.stderr
