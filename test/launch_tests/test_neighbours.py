"""Our launch file under the real ``ros2 launch``, alone and included beside another."""

import os
import re
import signal
from pathlib import Path

import pytest

PARENT = """
from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import *
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import PushRosNamespace, SetParameter, SetRemap

OURS = PythonLaunchDescriptionSource(
    get_package_share_directory("psg_patrol") + "/launch/patrol.launch.py"
)

def patrol(**arguments):
    arguments = {"algorithm": "tour", "gpn_server": "false", "rviz": "false", **arguments}
    return IncludeLaunchDescription(OURS, launch_arguments=arguments.items())

def neighbour(**arguments):
    source = PythonLaunchDescriptionSource("neighbour.py")
    return IncludeLaunchDescription(source, launch_arguments=arguments.items())

def generate_launch_description():
    return LaunchDescription([%s])
"""
NEIGHBOUR = """
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, LogInfo
from launch.substitutions import LaunchConfiguration

DEFAULTS = dict(
    params_file="theirs.yaml", map="", namespace="", use_sim_time="false", rviz="their own",
    autostart="true", use_respawn="False",
)

def generate_launch_description():
    return LaunchDescription([
        *(DeclareLaunchArgument(name, default_value=value) for name, value in DEFAULTS.items()),
        *(LogInfo(msg=[f"neighbour has {name}=", LaunchConfiguration(name)]) for name in DEFAULTS),
        ExecuteProcess(cmd=["sleep", "infinity"]),
    ])
"""


@pytest.fixture
def parent(launch, tmp_path):
    def parent(actions, *arguments):
        (tmp_path / "parent.py").write_text(PARENT % ", ".join(actions))
        (tmp_path / "neighbour.py").write_text(NEIGHBOUR)
        (tmp_path / "theirs.yaml").write_text("amcl:\n  ros__parameters: {max_beams: 60}\n")
        (tmp_path / "ours.yaml").write_text("planner:\n  ros__parameters: {memory: 3}\n")
        return launch(tmp_path / "parent.py", *arguments)

    return parent


def process_ids(run, name):
    found = re.findall(rf"\[{name}-\d+\]: process started with pid \[(\d+)", run.output)
    return list(map(int, found))


def neighbours_arguments(run):
    return dict(re.findall(r"neighbour has (\w+)=(.*)", run.output))


def test_a_counted_run_ends_by_itself_after_the_final_scores(launch, ros):
    run = launch("psg_patrol", "patrol.launch.py", "algorithm:=tour", "max_visits:=40")
    assert ros.status(run) == 0
    assert run.output.count("final score") == 3
    assert run.output.count("finished cleanly") == run.output.count("process started") == 6


@pytest.mark.parametrize("order", [1, -1], ids=["patrol first", "neighbour first"])
def test_we_take_nothing_from_a_neighbour_and_leave_it_running(parent, ros, order):
    run = parent(["patrol(max_visits='40')", "neighbour(map='no.yaml', namespace='n')"][::order])
    ros.until(lambda: run.output.count("finished cleanly") == 5 or run.poll() is not None)
    assert run.output.count("final score") == 3
    ros.spin(1)
    assert run.poll() is None
    assert Path("/proc", str(*process_ids(run, "sleep"))).exists()
    assert neighbours_arguments(run)["params_file"] == "theirs.yaml"
    assert neighbours_arguments(run)["use_sim_time"] == "false"


@pytest.mark.parametrize("order", [1, -1], ids=["patrol first", "neighbour first"])
def test_each_include_keeps_its_own_arguments_and_the_parent_its_own(parent, ros, order):
    ours = "patrol(params_file='ours.yaml', namespace='r1', use_sim_time='true')"
    run = parent([ours, "neighbour()"][::order], "params_file:=parents.yaml")
    assert ros.get_parameter("r1/planner", "memory").integer_value == 3
    assert ros.get_parameter("r1/planner", "use_sim_time").bool_value
    theirs = neighbours_arguments(run)
    assert (theirs["params_file"], theirs["namespace"]) == ("parents.yaml", "")
    assert (theirs["use_sim_time"], theirs["rviz"]) == ("false", "their own")


@pytest.mark.parametrize("order", [1, -1], ids=["patrol first", "neighbour first"])
def test_what_the_parent_declares_is_for_both(parent, ros, order):
    declared = "DeclareLaunchArgument('use_sim_time', default_value='true')"
    both = ["patrol(robot='none')", "neighbour()"][::order]
    run = parent([declared, *both], "patrol_params_file:=ours.yaml")
    assert ros.get_parameter("planner", "use_sim_time").bool_value
    assert ros.get_parameter("planner", "memory").integer_value == 3
    assert neighbours_arguments(run)["use_sim_time"] == "true"


def test_end_launch_takes_the_neighbour_along(parent, ros):
    run = parent(["patrol(max_visits='40', end_launch='true')", "neighbour()"])
    assert (ros.status(run), run.output.count("final score")) == (0, 3)


def test_a_restarted_node_keeps_all_that_its_group_gave_it(parent, ros, tmp_path):
    group = """GroupAction([
        PushRosNamespace("north"), SetRemap("patrol_status", "state"), SetParameter("memory", 2),
        SetParameter("not_ours", 1), SetEnvironmentVariable("MARK", "kept"),
        patrol(robot="direct", namespace="r1"),
    ])"""
    run = parent([group])
    assert ros.get_parameter("north/r1/planner", "memory").integer_value == 2
    for count in (2, 3):
        os.kill(process_ids(run, "planner")[-1], signal.SIGKILL)
        ros.until(lambda count=count: len(process_ids(run, "planner")) == count)
    first, _, last = process_ids(run, "planner")
    assert b"MARK=kept" in Path(f"/proc/{last}/environ").read_bytes()
    command = Path(f"/proc/{last}/cmdline").read_text().split("\0")
    assert {"__ns:=/north/r1", "patrol_status:=state"} <= set(command)
    assert " ".join(command[1:]).strip() in run.output.split(f"has died [pid {first}")[1]
    ros.until((tmp_path / "psg_patrol/north/r1/example_visits.csv").exists)
    assert "unknown parameter" not in run.output


def test_two_patrols_from_one_source_do_not_share_arguments(parent, ros):
    first = "patrol(robot='none', namespace='r1', params_file='ours.yaml')"
    parent([first, "patrol(robot='none')"])
    assert ros.get_parameter("r1/planner", "memory").integer_value == 3
    assert ros.get_parameter("planner", "memory").integer_value == 1


def test_a_missing_rviz_is_named(launch, ros):
    from ament_index_python.packages import get_packages_with_prefixes

    if "rviz2" in get_packages_with_prefixes():
        pytest.skip("rviz2 is installed")
    run = launch("psg_patrol", "patrol.launch.py", "rviz:=true")
    assert (ros.status(run), "process started" in run.output) == (1, False)
    assert "needs the package rviz2" in run.output
