"""Malformed messages, nodes that are killed, and a link that is cut."""

import math
import os
import random
import signal
import subprocess

import numpy as np

from helpers import CONFIG, HAS_TORCH, needs_torch
from psg_patrol.options.nodes import NODE_OPTIONS

ODD = {
    float: [0.0, -1.0, 1.0, 1e300, -1e300, math.nan, math.inf],
    int: [0, 1, 2, 255, -(2**31), 2**31 - 1, 2**32 - 1, 2**63, 2**64 - 1],
    str: ["", "dock", "safe", "map", "nowhere", "a\nb", '"', "=1", "%s{0}", "é" * 5000],
    bool: [False, True],
}


def scramble(message, rng):
    """Fill a message with values that its types allow, and nothing else does."""
    for name, kind in message.get_fields_and_field_types().items():
        value = getattr(message, name)
        if hasattr(value, "get_fields_and_field_types"):
            scramble(value, rng)
        elif kind.startswith("sequence"):
            fitting = {"float": [math.nan, -1.0, 1.0], "uint32": [0, 7], "string": ODD[str]}
            fitting["double"] = ODD[float]
            setattr(message, name, rng.choices(fitting[kind[9:-1]], k=rng.choice((0, 3, 4, 9))))
        elif type(value) in ODD:
            choices = ODD[type(value)]
            if type(value) is int:
                limits = np.iinfo(kind)
                choices = [number for number in choices if limits.min <= number <= limits.max]
            elif kind == "float":  # of 32 bits
                choices = [number for number in choices if not 1e38 < abs(number) < math.inf]
            setattr(message, name, rng.choice(choices))
    return message


def test_no_malformed_message_kills_a_node(ros):
    from geometry_msgs.msg import PoseWithCovarianceStamped

    from nav_server import TYPE, Action

    common = {"sites": "office", "algorithm": "sg", "alpha": 2, "max_idle": 900, "preload": False}
    common |= {"visit_log": "v.csv", "action_type": TYPE, "score_period": 0.05}
    nodes = [ros.start(name, **common) for name in NODE_OPTIONS if HAS_TORCH or "gpn" not in name]
    Topic = ros.topics.Topic
    topics = [topic for topic in vars(ros.topics).values() if isinstance(topic, Topic)]
    unread = {"markers", "patrol_map", "diagnostics", "/diagnostics", "gazebo_cmd_vel"}
    unread |= {"arrivals", "break_in_score"}
    if not HAS_TORCH:
        unread.add("tour_requests")
    topics = [t for t in topics if t.name not in unread] + [
        ros.topics.commands(False),
        Topic("amcl_pose", PoseWithCovarianceStamped, 1),
        Topic("navigate_to_pose/_action/feedback", Action.Impl.FeedbackMessage, 1),
    ]
    publishers, rng = [topic.publisher(ros.node) for topic in topics], random.Random(0)
    ros.until(
        lambda: all(
            p.get_subscription_count() for p in publishers if p.topic not in ("score", "/clock")
        )
    )
    ros.until(
        lambda: ros.node.count_subscribers("/waypoint") == 4 and "patrolling" in nodes[0].output
    )
    for _ in range(300):
        for topic, publisher in zip(topics, publishers, strict=True):
            publisher.publish(scramble(topic.message(), rng))
        ros.spin(0.03)
    ros.spin(3)
    assert [node.poll() for node in nodes] == [None] * len(nodes)
    for node in nodes:
        node.ctrl_c()
    assert [ros.status(node) for node in nodes] == [0] * len(nodes)
    assert not any("Traceback" in node.output for node in nodes)


def test_killed_nodes_are_started_again_and_the_log_loses_nothing(ros, tmp_path):
    flags = "--algorithm", "tour", "--speedup", 0, "--visits", 5000, "--visit-log", "v.csv"
    sim, log = ros.run("psg-patrol", "sim", *flags), tmp_path / "v.csv"
    for count, name in ((300, "recorder"), (1500, "planner"), (3000, "adversary_full")):
        ros.until(lambda count=count: log.exists() and log.read_text().count("\n") > count)
        os.kill(sim.child(name), signal.SIGKILL)
    assert (ros.status(sim), sim.output.count("is started again")) == (0, 3)
    numbers = [int(line.split(",")[3]) for line in log.read_text().splitlines()[1:]]
    assert (numbers, sim.output.count("final score: 5000 visits")) == (list(range(1, 5001)), 3)


@needs_torch
def test_cutting_the_link_to_a_server_on_another_host_never_stops_the_patrol(hosts, ros, tmp_path):
    (names, ip), log = hosts, tmp_path / "v.csv"

    def start(host, executable, *parameters):
        # UDP alone, or shared memory would carry the messages past the cut.
        inside = "ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET", "FASTDDS_BUILTIN_TRANSPORTS=UDPv4"
        flags = [
            "--params-file",
            CONFIG / "gpn_b.yaml",
            *(w for p in parameters for w in ("-p", p)),
        ]
        command = "netns", "exec", names[host], "env", *inside, ros.path_of(executable)
        return ros.spawn("ip", *command, "--ros-args", *flags)

    pinned = "planner:alpha:=3", "planner:backbone:=tour"
    for name in names:  # Fast DDS passes over an interface that is not yet running when it starts
        show = ["ip", "-n", name, "link", "show", "wire"]
        ros.until(lambda show=show: b"state UP" in subprocess.check_output(show))
    planner = start(0, "planner", *pinned, "gpn_timeout:=1", "start_wait:=600")
    others = [start(0, "sim_robot", "speedup:=8000"), start(0, "recorder", "visit_log:=v.csv")]
    others.append(start(1, "gpn_server"))

    def visits():
        return log.read_text().count("\n") - 1 if log.exists() else 0

    def goes_on_until(words, count):
        ros.until(lambda: planner.output.count(words) >= count)
        before = visits()
        ros.until(lambda: visits() > before + 300)

    goes_on_until("patrolling with gpn_b (alpha 3.0, backbone tour)", 1)
    assert "fallback" not in planner.output
    for cut in (1, 2):
        ip(1, "link set wire down")
        goes_on_until("on the fallback", cut)
        ip(1, "link set wire up")
        goes_on_until("all is well again", cut)
    numbers = [int(line.split(",")[3]) for line in log.read_text().splitlines()[1:-1]]
    assert numbers == list(range(1, len(numbers) + 1))
    assert [node.poll() for node in (planner, *others)] == [None] * 4
