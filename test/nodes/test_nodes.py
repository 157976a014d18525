import json
import math
import signal
import time

import numpy as np
import pytest

from helpers import CONFIG, EXAMPLE
from psg_patrol.formats import load_game, read_trace
from psg_patrol.live.simulation.model_robot import MAX_LEAD, VISIT_HISTORY


def visit(ros, site, seconds):
    return ros.msg.Visit(stamp=ros.messages.to_stamp(seconds), site=site)


def test_the_planner_changes_its_strategy_without_stopping_the_robot(ros):
    waypoints, visits = ros.collect(ros.topics.WAYPOINT), ros.collect(ros.topics.VISITS)
    ros.start("sim_robot", speedup=4000)
    planner = ros.start("planner", algorithm="tsp_b", alpha=1, backbone="tour", penalty=5)

    def runs(strategy):
        ros.until(lambda: waypoints and waypoints[-1].strategy.startswith(strategy))

    runs("tsp_b (alpha 1.0")
    assert ros.set_parameter("planner", "alpha", 0.5).successful
    runs("tsp_b (alpha 0.5")
    for name, value, reason in [
        ("alpha", 7, "at most 1"),
        ("alpha", [1.0], "must be a number"),
        ("algorithm", "best", "unknown algorithm"),
        ("algorithm", "sg_optimal", "at most 8 sites"),
        ("penalty", math.nan, "penalty must be"),
        ("penalty", None, "penalty must be"),
        ("sites", "other.yaml", "read-only"),
    ]:
        result = ros.set_parameter("planner", name, value)
        assert (result.successful, reason in result.reason) == (False, True)
    assert ros.get_parameter("planner", "alpha").double_value == 0.5

    assert ros.set_parameter("planner", "algorithm", "sg").successful
    runs("sg")
    assert ros.get_parameter("planner", "alpha").string_value == "auto"
    assert ros.set_parameter("planner", "algorithm", "tsp_b").successful
    assert ros.set_parameter("planner", "penalty", 400).successful
    runs("tsp_b (alpha 0.")
    assert ros.set_parameter("planner", "penalty", 0.0).successful
    runs("tsp_b (alpha 1.0")

    game = load_game(EXAMPLE)
    sites = np.array([game.index(message.site) for message in visits])
    times = [ros.messages.from_stamp(message.stamp) for message in visits]
    assert (np.diff(times) == game.travel.legs[sites[:-1], sites[1:]]).all()
    assert "Traceback" not in planner.output


def test_the_planner_starts_at_once_and_switches_to_the_optimised_strategy(ros):
    waypoints, reports = ros.collect(ros.topics.WAYPOINT), ros.collect(ros.topics.DIAGNOSTICS)
    ros.start("sim_robot")
    planner = ros.start("planner", budget=1000, penalty="0.25x")
    ros.until(lambda: len(waypoints) > 20 and reports)
    assert {waypoint.strategy.split()[0] for waypoint in waypoints} == {"tsp_b"}
    assert {v.key: v.value for v in reports[-1].status[0].values}["preparing"].startswith("minimax")
    assert ros.set_parameter("planner", "budget", "auto").successful
    ros.until(lambda: waypoints[-1].strategy == "minimax" and "no patrol gets" in planner.output)


def test_the_planner_serves_any_robot_and_goes_on_after_a_miss(ros):
    ros.start("planner", algorithm="tour")
    waypoints = ros.collect(ros.topics.WAYPOINT)
    visits, results = (
        t.publisher(ros.node) for t in (ros.topics.VISITS, ros.topics.WAYPOINT_RESULT)
    )
    ros.until(lambda: waypoints)
    pose = waypoints[0].pose
    assert (waypoints[0].site, pose.header.frame_id, pose.pose.position.y) == (
        "main_gate",
        "map",
        38,
    )
    assert pose.pose.orientation.z == pytest.approx(math.sin(3.14 / 2))

    visits.publish(visit(ros, "nowhere", 0))
    visits.publish(visit(ros, "main_gate", 1))
    ros.until(lambda: len(waypoints) == 2)
    failed = ros.msg.WaypointResult.FAILED
    results.publish(ros.msg.WaypointResult(id=waypoints[0].id, status=failed))
    ros.spin(1.5)
    assert len(waypoints) == 2  # that result was for an earlier waypoint
    results.publish(ros.msg.WaypointResult(id=waypoints[1].id, status=failed))
    ros.until(lambda: len(waypoints) == 3)
    game = load_game(EXAMPLE)
    assert tuple(game.index(waypoint.site) for waypoint in waypoints) == game.tour()[:3]


def test_no_visit_is_lost_on_a_listener_that_starts_late_and_then_freezes(ros, tmp_path):
    total = VISIT_HISTORY + 2 * MAX_LEAD
    visits, clocks = ros.collect(ros.topics.VISITS), ros.collect(ros.topics.CLOCK)
    robot = ros.start("sim_robot", speedup=0, listeners=1, listener_timeout=600, max_visits=total)
    ros.start("planner", algorithm="tour")
    ros.until(lambda: len(visits) >= MAX_LEAD)
    ros.spin(1)
    assert len(visits) == MAX_LEAD
    ros.until(lambda: clocks and clocks[-1].clock == visits[-1].stamp)

    recorder = ros.start("recorder", visit_log="v.csv")
    ros.until(lambda: len(visits) > MAX_LEAD)
    recorder.send_signal(signal.SIGSTOP)
    ros.spin(4)
    assert len(visits) < total
    recorder.send_signal(signal.SIGCONT)
    assert ros.status(robot) == 0
    game = load_game(EXAMPLE)
    recorded = read_trace(tmp_path / "v.csv", game).sites.tolist()
    assert recorded == np.resize(game.tour(), total).tolist()


@pytest.mark.parametrize("robot", ["sim_robot", "kinematic_robot"])
def test_a_simulated_clock_ticks_at_most_ten_times_a_second(ros, robot):
    """More would crowd out the patrol on a slow machine, since every node wakes for each tick."""
    began, ticks = time.monotonic(), ros.collect(ros.topics.CLOCK)
    ros.start(robot, speedup=100)
    ros.until(lambda: len(ticks) > 100)
    assert len(ticks) <= 10 * (time.monotonic() - began) + 2


def test_the_patrol_survives_a_dead_adversary_and_a_restarted_planner(ros):
    visits, scores = ros.collect(ros.topics.VISITS), ros.collect(ros.topics.SCORE)
    adversary, planner = ros.start("adversary"), ros.start("planner", algorithm="tour")
    robot = ros.start("sim_robot", speedup=0, listeners=1, listener_timeout=2)
    ros.until(lambda: scores)
    adversary.kill()
    planner.kill()
    ros.until(lambda: "no longer waiting for /adversary" in robot.output)
    before = len(visits)
    ros.start("planner", algorithm="tour")
    ros.until(lambda: len(visits) > before + 2 * MAX_LEAD)
    assert set(np.diff([message.sequence for message in visits])) == {1}


def test_an_adversary_sees_a_robot_stop_a_new_penalty_and_a_clock_reset(ros, tmp_path):
    (tmp_path / "s.csv").write_text("name,x,y\na,0,0\nb,5,0\n")
    ros.start("adversary", sites="s.csv", penalty=3, score_period=0.1, use_sim_time=True)
    scores = ros.collect(ros.topics.SCORE)
    visits, clock = (t.publisher(ros.node) for t in (ros.topics.VISITS, ros.topics.CLOCK))
    visits.publish(visit(ros, "nowhere", 0))
    for k in range(200):
        visits.publish(visit(ros, "ab"[k % 2], 5 * k))
    ros.until(lambda: scores and scores[-1].visits == 200)
    assert (scores[-1].payoff, scores[-1].duration, scores[-1].too_short) == (9, 9, False)

    assert ros.set_parameter("adversary", "penalty", 0).successful
    ros.until(lambda: scores[-1].penalty == 0)
    assert (scores[-1].payoff, scores[-1].duration) == (10, math.inf)

    def overdue():
        clock.publish(ros.topics.CLOCK.message(clock=ros.messages.to_stamp(2000)))
        return scores[-1].overdue

    ros.until(overdue)
    assert (scores[-1].payoff, scores[-1].site) == (2000 - 990, "a")
    visits.publish(visit(ros, "a", 1))
    ros.until(lambda: scores[-1].visits == 1)


def test_a_clock_that_is_set_loses_no_visit_live_in_the_log_or_after_a_restart(ros, tmp_path):
    (tmp_path / "s.csv").write_text("name,x,y\na,0,0\nb,5,0\n")
    settings = {"sites": "s.csv", "penalty": 3, "score_period": 0.1, "visit_log": "v.csv"}
    scores, log = ros.collect(ros.topics.SCORE), tmp_path / "v.csv"
    adversary = ros.start("adversary", **settings)
    ros.start("recorder", visit_log="v.csv")
    visits = ros.topics.VISITS.publisher(ros.node)
    ros.until(lambda: visits.get_subscription_count() == 2)
    jumps = np.repeat([0, 1.7e9, 1.7e9 + 57_600, 1.7e9 + 57_592], 100)
    times = 5 * np.arange(400) + jumps
    for k, seconds in enumerate(times.tolist()):
        visits.publish(visit(ros, "ab"[k % 2], seconds))
    ros.until(lambda: scores and scores[-1].visits == 400 and log.read_text().count("\n") == 401)
    live = next(message for message in scores if message.visits == 400)
    assert (live.payoff, live.low, live.high) == pytest.approx((9, 9, 9))
    assert read_trace(log, load_game(tmp_path / "s.csv")).times.tolist() == times.tolist()

    adversary.ctrl_c()
    assert ros.status(adversary) == 0
    saved = json.loads((tmp_path / "v.score_full.json").read_text())
    assert [gap["kind"] for gap in saved["breaks"]] == ["clock_forward", "off", "clock_back"]
    again = ros.start("adversary", **settings)
    ros.until(lambda: "3 breaks" in again.output and "400 visits, payoff 9 " in again.output)

    planner = ros.start("planner", sites="s.csv", algorithm="tour", visit_log="v.csv")
    reports = ros.collect(ros.topics.DIAGNOSTICS)
    ros.until(lambda: "patrolling with" in planner.output and len(reports) > 1)
    assert "going on from b in the log" in planner.output


def test_an_adversary_says_little_of_a_healthy_patrol(ros):
    scores = ros.collect(ros.topics.SCORE)
    adversary = ros.start("adversary", sites="small", score_period=0.05)
    ros.start("planner", sites="small", algorithm="tsp_b", alpha=0.7, backbone="tour")
    ros.start("sim_robot", sites="small", speedup=0, listeners=1)
    ros.until(lambda: len({message.payoff for message in scores if not message.too_short}) > 10)
    ros.until(lambda: "visits, payoff" in adversary.output)
    assert adversary.output.count("\n") == 2


@pytest.mark.parametrize(
    ("executable", "parameters", "message"),
    [
        ("planner", {"sites": "gone.yaml"}, "gone.yaml: no such file"),
        ("planner", {"algorithm": "best"}, "unknown algorithm 'best'"),
        ("planner", {"algorithm": "tsp_b", "alpha": 3}, "alpha for tsp_b must be"),
        ("planner", {"alpah": 0.5}, "did you mean 'alpha'"),
        ("planner", {"penalty": "[]"}, "penalty must be"),
        ("adversary", {"penalty": ".nan"}, "penalty must be"),
        ("adversary", {"sites": "twice.csv"}, "line 3: duplicate site name"),
        ("sim_robot", {"speedup": -1}, "speedup must be"),
        ("recorder", {"visit_log": "no/v.csv"}, "cannot be written"),
    ],
)
def test_a_node_refuses_bad_input_in_one_line(ros, tmp_path, executable, parameters, message):
    (tmp_path / "twice.csv").write_text("name,x,y\na,0,0\na,1,1\n")
    node = ros.start(executable, **parameters)
    assert ros.status(node) == 2
    assert message in node.output
    assert node.output.count("\n") == 1


def test_a_missing_parameter_file_gets_no_traceback(ros):
    node = ros.run("planner", "--ros-args", "--params-file", "gone.yaml")
    assert ros.status(node) == 2
    assert ("gone.yaml" in node.output, "Traceback" in node.output) == (True, False)


def test_settings_that_turn_out_impossible_are_taken_back(ros):
    planner = ros.start("planner", algorithm="max_entropy", sites=CONFIG / "sites" / "small.yaml")
    ros.until(lambda: "patrolling with" in planner.output)
    assert ros.set_parameter("planner", "no_stay", True).successful
    ros.until(lambda: "keeping max_entropy: the graph cannot have" in planner.output)
    assert ros.get_parameter("planner", "no_stay").bool_value is False


@pytest.mark.parametrize(("algorithm", "sites"), [("sg", 30), ("bwalk", 2000)])
def test_ctrl_c_during_long_preparation_ends_the_planner_cleanly(ros, tmp_path, algorithm, sites):
    points = np.random.default_rng(0).random((sites, 2)) * 1000
    np.savetxt(tmp_path / "s.csv", points, delimiter=",", header="x,y", comments="")
    planner = ros.start("planner", algorithm=algorithm, sites="s.csv")
    ros.until(lambda: "preparing" in planner.output)
    planner.ctrl_c()
    planner.ctrl_c()
    assert (ros.status(planner), "Traceback" in planner.output) == (0, False)
