"""A night with faults: the planner and the Nav2 driver against a server of our own, over DDS."""

import itertools
import json
import math

import numpy as np
import pytest

from night import PLACES, Night
from psg_patrol.formats import load_game, read_trace


def test_1_nav2_starts_late_and_is_inactive_at_first(night):
    night.driver()
    night.planner()
    night.warned("server is not running")
    night.server(inactive=True)
    night.warned("rejects goals")
    night.more_events("rejected", 2)
    assert np.diff([event["at"] for event in night.events("rejected")]).min() > 0.9
    night.faults()
    night.more_visits(8)
    assert (night.route[:8], night.misses) == ("abcdabcd", [])
    assert night.events("goal")[0]["frame"] == "map"


def test_1_no_goal_is_sent_before_the_feedback_can_be_heard(ros, night):
    from action_msgs.srv import CancelGoal

    from nav_server import Action

    types, name, requests = Action.Impl, "navigate_to_pose/_action/", []
    for kind, service in (
        (types.SendGoalService, "send_goal"),
        (types.GetResultService, "get_result"),
        (CancelGoal, "cancel_goal"),
    ):
        ros.node.create_service(kind, name + service, lambda q, reply: requests.append(q) or reply)
    night.driver()
    night.planner()
    night.warned("server")
    ros.spin(2)
    assert requests == []
    ros.node.create_publisher(types.FeedbackMessage, name + "feedback", 1)
    ros.until(lambda: requests)


def test_1_and_2_the_planner_starts_last_and_one_goal_is_never_acknowledged(ros, night):
    night.server(ignore=3)
    night.driver()
    ros.until(lambda: {"nav2_driver", "test_navigator"} <= set(ros.node.get_node_names()))
    night.planner()
    night.more_visits(8)
    assert (night.route[:8], night.misses, len(night.events("ignored"))) == ("abcdabcd", [], 1)


def test_2_the_server_dies_in_mid_leg_and_comes_back(ros, night):
    server = night.server(speed=2)
    night.driver()
    night.planner()
    night.sent_to("b")
    ros.spin(0.5)
    server.kill()
    night.server(start=[3.0, 0.0])
    ros.until(lambda: len(night.visits) >= 8)
    assert (night.route[:8], night.misses) == ("abcdabcd", [])


@pytest.mark.parametrize(
    ("faults", "reason"),
    [({"short": 1.5}, "ended 1.5 m from the site"), ({"forget": True, "speed": 0}, "is unknown")],
    ids=["success from afar", "unknown result"],
)
def test_3_only_the_pose_makes_a_visit(ros, night, faults, reason):
    night.server(start=[5.0, 5.0], instant="short" in faults, **faults)
    night.driver()
    night.planner()
    ros.until(lambda: len(night.misses) >= 2)
    assert all(reason in miss.reason for miss in night.misses)
    assert night.route == ""


def test_4_one_site_is_blocked_and_then_all_are(ros, night, tmp_path):
    night.server(blocked=[PLACES["c"]])
    night.driver()
    night.planner(retry_after=8)
    night.node("recorder", visit_log="v.csv")
    night.warned("blocked, to be tried again: c")
    night.more_visits(6)
    assert (set(night.route), {miss.site for miss in night.misses}) == ({"a", "b", "d"}, {"c"})
    tries = sum(event["goal"] == PLACES["c"] for event in night.events("goal"))
    assert 2 <= tries <= 2 * len(night.misses) + 2

    night.faults(blocked=list(PLACES.values()))
    ros.until(lambda: night.waypoints[-1].site == "")
    times = [event["at"] for event in night.events("abort")]
    assert np.diff(times).min() > 0.15
    night.faults()
    before = len(night.visits)
    ros.until(lambda: set(night.route[before:]) == set("abcd"))
    rows = (tmp_path / "v.misses.csv").read_text().splitlines()[1:]
    assert [row.split(",")[1] for row in rows] == [miss.site for miss in night.misses]


def test_5_a_new_goal_waits_until_the_cancelled_one_has_ended(ros, night):
    night.server(speed=0, cancel_delay=2)
    night.driver()
    night.planner()
    night.sent_to("b")
    night.trigger("pause")
    ros.until(lambda: night.events("cancel"))
    night.faults(speed=5)
    night.trigger("resume")
    ros.until(lambda: night.events("canceled") and "b" in night.route)
    kinds = [event["event"] for event in night.events("goal", "cancel", "canceled")]
    assert kinds[kinds.index("cancel") :][:3] == ["cancel", "canceled", "goal"]
    assert (night.route[:2], night.misses, kinds.count("cancel")) == ("ab", [], 1)


def test_5_someone_elses_goal_is_left_to_finish(ros, night):
    from rclpy.action import ActionClient

    from nav_server import Action

    night.server(speed=0)  # so that the robot is still on its way, however late we find the server
    night.driver(retries=0)
    night.planner()
    client, goal = ActionClient(ros.node, Action, "navigate_to_pose"), Action.Goal()
    ros.until(lambda: client.server_is_ready() and night.route == "a")
    ros.until(lambda: night.events("goal")[-1]["goal"] == PLACES["b"])
    goal.pose.pose.position.x, goal.pose.pose.position.y = 4.0, -9.0
    night.faults(speed=3)
    client.send_goal_async(goal)
    night.warned("someone else's goal")
    ros.until(lambda: "b" in night.route)
    assert [4, -9] in [event["place"] for event in night.events("succeed")]
    assert (night.events("abort", "cancel"), night.misses) == ([], [])
    client.destroy()


def test_6_a_b_a_really_reaches_b_and_visits_what_it_passes(ros, night, tmp_path):
    (tmp_path / "s.csv").write_text("name,x,y,utility\na,0,0,1\nb,10,0,1\nby,5,0.6,0\n")
    night.server(speed=10)
    night.driver(speed=0.001)  # so slow that it needs no goal early
    night.planner(algorithm="sg_optimal", slot=0.001)
    night.more_visits(7)
    assert night.route.startswith("abybbyabyb")
    ends = [event["place"] for event in night.events("succeed", "replaced")]
    assert np.array(ends[:3]) == pytest.approx(np.array([[0, 0], [10, 0], [0, 0]]), abs=0.01)


def test_6_hundreds_of_instant_successes_lose_none(night, tmp_path):
    rows = (f"{name},{x},{y},0\n" for name, (x, y) in PLACES.items())
    (tmp_path / "s.csv").write_text("name,x,y,yaw\n" + "".join(rows))  # so each goal must succeed
    night.server(instant=True)
    driver = night.driver(max_visits=400)
    night.planner()
    assert night.ros.status(driver) == 0
    night.ros.until(lambda: len(night.visits) == 400)
    assert (night.route, night.misses) == ("abcd" * 100, [])
    assert 400 <= len(night.events("goal")) <= 401


def test_7_ctrl_c_in_mid_leg_cancels_the_goal_and_saves_the_score(ros, night, tmp_path):
    night.server()
    scores = ros.collect(ros.topics.SCORE)
    helpers = [night.node(name, visit_log="v.csv") for name in ("adversary", "recorder")]
    nodes = [night.driver(), night.planner(), *helpers]
    ros.until(lambda: len(night.visits) > 9 and scores and "recording" in helpers[1].output)
    night.faults(speed=0.01)
    ros.spin(1.5)
    for node in nodes:
        node.ctrl_c()
    assert [ros.status(node) for node in nodes] == [0] * 4
    ros.until(lambda: night.events("canceled"))
    saved = json.loads((tmp_path / "v.score_full.json").read_text())
    trace = read_trace(tmp_path / "v.csv", load_game(tmp_path / "s.csv"))
    assert saved["visits"] == len(trace) == len(night.visits)


def test_7_killed_nodes_restart_with_no_visit_lost_or_counted_twice(ros, night, tmp_path):
    night.server(speed=150)
    night.driver()
    scores = ros.collect(ros.topics.SCORE)

    def start():
        planner = night.planner(algorithm="max_entropy", no_stay=True, seed=1, visit_log="v.csv")
        return [planner, *(night.node(n, visit_log="v.csv") for n in ("recorder", "adversary"))]

    nodes, log = start(), tmp_path / "v.csv"
    ros.until(lambda: log.exists() and log.read_text().count("\n") > 30)
    for node in nodes:
        node.kill()
    with log.open("ab") as stream:
        stream.write(b"17979\0\0\0")  # as a power cut leaves it
    ros.spin(1)
    before, nodes = len(night.visits), start()
    night.more_visits(30)
    night.trigger("pause")
    ros.until(lambda: night.waypoints[-1].site == "")
    ros.spin(1)
    ros.until(lambda: scores[-1].visits == len(night.visits) == log.read_text().count("\n") - 1)
    game = load_game(tmp_path / "s.csv")
    assert "".join(game.names[site] for site in read_trace(log, game).sites) == night.route
    assert night.route[before + 5 : before + 25] not in night.route[:before]
    assert "going on from" in nodes[0].output


def test_8_the_clock_never_comes_then_pauses_then_jumps_back(ros, night, tmp_path):
    night.server()
    clock = ros.topics.CLOCK.publisher(ros.node)
    night.driver(use_sim_time=True, leg_timeout=50)
    night.planner(use_sim_time=True)
    night.node("recorder", use_sim_time=True, visit_log="v.csv")
    night.warned("waiting for /clock")
    assert not night.events("goal")

    def run_clock(start, visits):
        ticks, total = itertools.count(), len(night.visits) + visits

        def enough():
            stamp = ros.messages.to_stamp(start + next(ticks) / 50)
            clock.publish(ros.topics.CLOCK.message(clock=stamp))
            return len(night.visits) >= total

        ros.until(enough)

    run_clock(5000, 6)
    night.faults(speed=0)  # a paused simulation
    night.warned("/clock stands still")
    night.faults()
    night.trigger("pause")
    night.trigger("resume")
    run_clock(10, 8)
    ros.until(lambda: (tmp_path / "v.1.csv").exists() and (tmp_path / "v.csv").stat().st_size > 200)
    game = load_game(tmp_path / "s.csv")
    old, new = (read_trace(tmp_path / name, game).times for name in ("v.1.csv", "v.csv"))
    assert (old.min() >= 5000, new.max() < 5000, night.misses) == (True, True, [])
    assert night.route in "abcd" * 20


def test_9_two_robots_in_two_namespaces_do_not_hear_each_other(ros, tmp_path):
    one, two = Night(ros, tmp_path, "one"), Night(ros, tmp_path, "two")
    (tmp_path / "two.csv").write_text("name,x,y\nb,50,50\na,60,50\n")
    for night, sites in ((one, "s.csv"), (two, "two.csv")):
        night.server(start=[0.0, 0.0] if night is one else [50.0, 50.0])
        night.driver(sites=sites)
        night.planner(sites=sites)
    ros.until(lambda: len(one.visits) >= 12 <= len(two.visits))
    assert (one.route[:12], two.route[:12]) == ("abcd" * 3, "ba" * 6)
    assert all(math.hypot(*event["goal"]) > 60 for event in two.events("goal"))
    assert all(math.hypot(*event["goal"]) < 20 for event in one.events("goal"))


def test_the_patrol_begins_at_the_site_nearest_to_the_first_feedback(night):
    night.server(start=[9.0, 7.0], speed=0)  # so that it is still there when the planner hears
    night.driver()
    night.planner()
    night.sent_to("c")
    night.faults()
    night.trigger("pause")
    night.trigger("resume")
    night.more_visits(4)
    assert night.route[:4] == "cdab"


def test_without_a_goal_the_pose_comes_from_amcl(ros, night):
    from geometry_msgs.msg import PoseWithCovarianceStamped

    estimates = ros.topics.Topic("amcl_pose", PoseWithCovarianceStamped, 1).publisher(ros.node)
    estimate = PoseWithCovarianceStamped()
    estimate.header.frame_id = "map"
    estimate.pose.pose.position.x, estimate.pose.pose.position.y = 9.0, 7.0
    night.driver()
    night.planner()
    ros.until(lambda: night.waypoints)
    ros.until(lambda: estimates.publish(estimate) or night.waypoints[-1].site != "a")
    assert (night.waypoints[-1].site, night.route) == ("c", "")


def test_the_operators_choices_take_effect_and_outlive_the_planner(ros, night):
    night.server()
    night.driver()
    planner = night.planner(visit_log="v.csv")
    night.more_visits(4)
    assert "did you mean 'b'" in night.set_open("bb", False).message
    assert night.set_open("b", False).success
    night.catch_up()
    night.more_visits(8)
    assert set(night.route[-6:]) == set("acd")
    night.trigger("pause")
    planner.kill()
    ros.spin(1)
    goals, planner = len(night.events("goal")), night.planner(visit_log="v.csv")
    night.warned("paused; out of the patrol: b")
    assert len(night.events("goal")) == goals
    night.trigger("resume")
    assert night.set_open("b", True).success
    night.more_visits(8)
    assert set(night.route[-4:]) == set("abcd")


def test_a_robot_that_is_slower_than_the_model_or_in_another_frame_is_reported(night):
    night.server()
    night.driver()
    night.planner(speed=400, slot=0.001)
    night.warned("times as long as in the model")
    night.faults(frame="odom")
    night.warned("poses are in the frame odom")


def test_a_missing_action_package_is_named(night):
    driver = night.driver(action_type="no_msgs/action/Go")
    assert (night.ros.status(driver), "no_msgs is not installed" in driver.output) == (2, True)
