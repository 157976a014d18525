"""gazebo.launch.py with the real Gazebo and bridge."""

import os
import re
import signal
from pathlib import Path

import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.live.simulation.gazebo_setup import find_release


@pytest.fixture
def gazebo(launch, tmp_path):
    try:
        find_release()
    except PatrolError as error:
        pytest.skip(str(error))
    (tmp_path / "s.csv").write_text("name,x,y\na,0,0\nb,4,0\n")
    shared = "sites:=s.csv", "algorithm:=tour", "gui:=false", "gpn_server:=false"
    return lambda *arguments: launch("psg_patrol", "gazebo.launch.py", *shared, *arguments)


def process_id(run, name):
    return int(re.search(rf"\[{name}-\d+\]: process started with pid \[(\d+)", run.output)[1])


def is_running(process):
    try:
        return "zombie" not in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return False


def test_a_counted_run_drives_and_ends_with_gazebo(gazebo, ros):
    poses, run = ros.collect(ros.topics.ODOM, "/r1/"), gazebo("max_visits:=2", "namespace:=r1")
    assert (ros.status(run), run.output.count("final score")) == (0, 3)
    assert max(pose.pose.pose.position.x for pose in poses) > 2.5
    assert not is_running(process_id(run, "gazebo"))


def test_the_robot_stops_when_its_driver_is_lost(gazebo, ros):
    poses, run = ros.collect(ros.topics.ODOM), gazebo()
    ros.until(lambda: poses and poses[-1].twist.twist.linear.x > 0.3)
    os.kill(process_id(run, "direct_driver"), signal.SIGSTOP)
    ros.until(lambda: "commands have ceased" in run.output)
    ros.until(lambda: abs(poses[-1].twist.twist.linear.x) < 0.01)


def test_gazebo_does_not_outlive_a_launch_that_is_killed(gazebo, ros):
    poses, run = ros.collect(ros.topics.ODOM), gazebo()
    ros.until(lambda: poses)
    run.kill()
    try:
        for name in ("gazebo", "bridge"):
            ros.until(lambda name=name: not is_running(process_id(run, name)))
    finally:
        os.killpg(run.pid, signal.SIGKILL)  # our nodes
