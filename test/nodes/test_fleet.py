"""A team's nodes over DDS."""

import csv
import json
import os
import random
import signal
import subprocess
import sys
from fnmatch import fnmatchcase
from pathlib import Path
from xml.etree import ElementTree

from test_hardship import scramble

from helpers import CONFIG

PLACES = {"w0": (0, 0), "w1": (6, 0), "e0": (40, 0), "e1": (46, 0), "n0": (20, 35), "n1": (26, 35)}
ALL = set(PLACES)


def write_sites(folder, places=PLACES):
    rows = (f"{name},{x},{y}\n" for name, (x, y) in places.items())
    (folder / "s.csv").write_text("name,x,y\n" + "".join(rows))


def rows_of(log):
    text = log.read_text() if log.exists() else ""
    return list(csv.DictReader(text[: text.rfind("\n") + 1].splitlines()))


def until_visited(ros, log, robots, sites):
    """Wait until those robots have visited all of ``sites`` anew."""
    count = len(rows_of(log))
    ros.until(lambda: {r["site"] for r in rows_of(log)[count:] if r["robot"] in robots} >= sites)


def until_divided(ros, log, robots):
    """Wait until each keeps to two sites of its own, and return those."""

    def parts():
        rows = rows_of(log)[count:]
        latest = {name: [r["site"] for r in rows if r["robot"] == name][-8:] for name in robots}
        return {name: set(sites) for name, sites in latest.items() if len(sites) == 8}

    def is_divided():
        found.update(parts())
        return sorted(map(len, found.values())) == [2] * len(robots) and len(
            set.union(*found.values())
        ) == 2 * len(robots)

    count, found = len(rows_of(log)), {}
    ros.until(is_divided)
    return found


def assert_each_visit_is_logged_once(rows):
    runs = {}
    for row in rows:
        runs.setdefault((row["robot"], row["run"]), []).append(int(row["sequence"]))
    assert all(numbers == list(range(1, len(numbers) + 1)) for numbers in runs.values())
    return runs


class Nav2Robots:
    """Each has a planner, a Nav2 driver, and a navigation server of our own."""

    def __init__(self, ros, robots):
        self._ros, self._robots = ros, robots
        (ros.folder / "faults.json").write_text(json.dumps({}))

    def node(self, executable, namespace, inside=(), **parameters):
        given = {"sites": "s.csv", "robots": self._robots, "visit_log": "v.csv", **parameters}
        flags = [word for name, value in given.items() for word in ("-p", f"{name}:={value}")]
        names = "--ros-args", "-r", f"__ns:=/{namespace}"
        return self._ros.spawn(*inside, self._ros.path_of(executable), *names, *flags)

    def start(self, name, inside=(), **parameters):
        from nav_server import TYPE

        server = sys.executable, Path(__file__).with_name("nav_server.py"), "faults.json"
        return [
            self.node("planner", name, inside, algorithm="tour", team_timeout=3, **parameters),
            self.node("nav2_driver", name, inside, action_type=TYPE, max_speed=1e9),
            self._ros.spawn(*inside, *server, "--ros-args", "-r", f"__ns:=/{name}"),
        ]


def test_one_robot_of_three_is_killed_and_started_again(ros, tmp_path):
    write_sites(tmp_path)
    fleet, log = Nav2Robots(ros, "a,b,c"), tmp_path / "v.csv"
    published = {name: ros.collect(ros.topics.VISITS, f"/{name}/") for name in "abc"}
    recorder, robots = fleet.node("recorder", ""), {name: fleet.start(name) for name in "abc"}
    own = until_divided(ros, log, "abc")
    before = {("b", visit.run, visit.sequence) for visit in published["b"]}
    until_visited(ros, log, "b", own["b"])
    for process in robots["b"]:
        process.kill()
        process.wait()
    until_visited(ros, log, "ac", ALL)
    until_visited(ros, log, "ac", ALL)
    recorder.kill()
    recorder.wait()
    fleet.node("recorder", "")
    robots["b"] = fleet.start("b")
    assert until_divided(ros, log, "abc") == own
    heard = {(name, v.run, v.sequence) for name in "abc" for v in published[name]}
    killed = ("b", published["b"][0].run)  # what it sent as it died may have reached only us
    heard = {visit for visit in heard if visit[:2] != killed} | before

    def logged():
        return {(row["robot"], int(row["run"]), int(row["sequence"])) for row in rows_of(log)}

    ros.until(lambda: logged() >= heard)
    runs = assert_each_visit_is_logged_once(rows_of(log))
    assert sorted(robot for robot, _ in runs) == ["a", "b", "b", "c"]


def test_robots_that_are_cut_apart_patrol_all_sites_and_then_divide_them_again(
    hosts, ros, tmp_path
):
    sites = {name: place for name, place in PLACES.items() if name[0] != "n"}
    write_sites(tmp_path, sites)
    (names, ip), fleet = hosts, Nav2Robots(ros, "a,b")
    for name in names:  # Fast DDS passes over an interface that is not yet running when it starts
        show = ["ip", "-n", name, "link", "show", "wire"]
        ros.until(lambda show=show: b"state UP" in subprocess.check_output(show))
    # UDP alone, or shared memory would carry the messages past the cut.
    settings = "ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET", "FASTDDS_BUILTIN_TRANSPORTS=UDPv4"
    logs = {robot: tmp_path / f"{robot}.csv" for robot in "ab"}
    for host, (robot, log) in zip(names, logs.items(), strict=True):
        inside = "ip", "netns", "exec", host, "env", *settings
        fleet.start(robot, inside, visit_log=log)
        fleet.node("recorder", robot, inside, visit_log=log)
    own = until_divided(ros, logs["a"], "ab")
    until_divided(ros, logs["b"], "ab")
    ip(1, "link set wire down")
    for robot, log in logs.items():
        until_visited(ros, log, robot, set(sites))
    ip(1, "link set wire up")
    for log in logs.values():
        assert until_divided(ros, log, "ab") == own
    for robot, other in ("ab", "ba"):
        made = [row for row in rows_of(logs[robot]) if row["robot"] == robot]
        ros.until(lambda made=made, other=other: made[-1] in rows_of(logs[other]))
        assert len(assert_each_visit_is_logged_once(rows_of(logs[other]))) == 2


def test_sim_scores_a_team_as_one_though_a_planner_is_killed(ros, tmp_path):
    write_sites(tmp_path)
    flags = "--sites", "s.csv", "--algorithm", "tour", "--speedup", 0, "--visit-log", "v.csv"
    sim = ros.run("psg-patrol", "sim", "--robots", "a,b,c:0.5", "--visits", 1200, *flags)
    ros.until(lambda: len(rows_of(tmp_path / "v.csv")) > 100)
    os.kill(sim.child("planner"), signal.SIGKILL)
    assert (ros.status(sim), sim.output.count("a.planner was killed")) == (0, 1)
    rows = rows_of(tmp_path / "v.csv")
    assert (len(rows), len(assert_each_visit_is_logged_once(rows))) == (1200, 3)
    assert sim.output.count("final score: 1200 visits") == 4
    assert "evenly spaced" in sim.output
    ends = [max(float(row["time"]) for row in rows if row["robot"] == name) for name in "abc"]
    assert max(ends) - min(ends) < 200  # one clock


def test_wheeled_robots_pass_each_other_and_the_policy_allows_their_topics(ros, tmp_path):
    from std_srvs.srv import Trigger

    from psg_patrol.nodes.support.team_topics import HEARTBEAT, WAY

    write_sites(tmp_path, {"w0": (0, 0), "w1": (3, 0), "e0": (9, 0), "e1": (12, 0)})
    fleet, log = Nav2Robots(ros, "a,b"), tmp_path / "v.csv"
    world = fleet.node("kinematic_robot", "", speedup=10)
    nodes = [fleet.node("recorder", "", use_sim_time=True)]
    for name in "ab":
        nodes.append(fleet.node("planner", name, algorithm="tour", use_sim_time=True))
        nodes.append(fleet.node("direct_driver", name, use_sim_time=True))
    own = until_divided(ros, log, "ab")
    assert ros.call(Trigger, "/a/planner/pause", Trigger.Request()).success
    until_visited(ros, log, "b", own["a"] | own["b"])
    assert ros.call(Trigger, "/a/planner/resume", Trigger.Request()).success
    assert until_divided(ros, log, "ab") == own

    policy = ElementTree.parse(CONFIG / "sros2_policy.xml")
    for right, query in (
        ("subscribe", ros.node.get_subscriber_names_and_types_by_node),
        ("publish", ros.node.get_publisher_names_and_types_by_node),
    ):
        rules = policy.findall(f".//enclave[@path='/patrol']//topics[@{right}='ALLOW']/topic")
        allowed = [rule.text if rule.text[0] == "/" else f"/a/{rule.text}" for rule in rules]
        for node in ("planner", "direct_driver"):
            for topic, _ in query(node, "/a"):
                assert any(fnmatchcase(topic, pattern) for pattern in allowed), topic

    world.ctrl_c()
    assert ros.status(world) == 0
    assert "touched each other 0 times" in world.output
    assert not any("got stuck" in node.output for node in nodes)
    rng = random.Random(0)
    for topic in (HEARTBEAT, WAY):
        publisher = ros.node.create_publisher(topic.message, f"/b/{topic.name}", 1)
        ros.until(publisher.get_subscription_count)
        for _ in range(50):
            publisher.publish(scramble(topic.message(), rng))
            ros.spin(0.02)
    assert [node.poll() for node in nodes] == [None] * len(nodes)
