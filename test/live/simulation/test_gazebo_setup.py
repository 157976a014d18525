import math

import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.formats.worlds.gazebo_releases import FORTRESS, HARMONIC
from psg_patrol.live.driving.velocity import STOP
from psg_patrol.live.launching.graph import patrol_graph
from psg_patrol.live.simulation.command_watch import CommandWatch
from psg_patrol.live.simulation.gazebo_setup import find_release, transport_environment


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Leaves on the path only commands that print the given answers."""

    def install(distro, **answers):
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("ROS_DISTRO", distro)
        for name, answer in answers.items():
            (tmp_path / name).write_text(f"#!/bin/sh\necho '{answer}'\n")
            (tmp_path / name).chmod(0o755)

    return install


@pytest.mark.parametrize(
    ("distro", "gz", "name", "release"),
    [
        ("jazzy", "8.9.0", "auto", HARMONIC),
        ("humble", "8.9.0", "auto", FORTRESS),
        ("humble", "8.9.0", "harmonic", HARMONIC),
        ("jazzy", "Invalid arguments", "auto", FORTRESS),
    ],
)
def test_the_release_is_one_that_is_there_and_suits_the_bridge(install, distro, gz, name, release):
    install(distro, gz=gz, ign="6.16.0")
    assert find_release(name) == release


def test_a_missing_gazebo_is_named_with_its_package(install):
    install("jazzy", ign="The ign command provides a command line interface")
    with pytest.raises(PatrolError, match=r"no Gazebo Harmonic .* or Fortress .*ros-gz"):
        find_release()
    with pytest.raises(PatrolError, match="unknown gazebo 'classic'"):
        find_release("classic")


def test_each_simulation_has_its_own_partition_on_loopback_unless_the_user_chooses():
    first, second = transport_environment({}), transport_environment({})
    assert first["GZ_PARTITION"] == first["IGN_PARTITION"] != second["GZ_PARTITION"]
    assert first["GZ_IP"] == first["IGN_IP"] == "127.0.0.1"
    chosen = transport_environment({"IGN_PARTITION": "mine", "GZ_IP": "127.0.0.2"})
    assert (chosen["GZ_PARTITION"], chosen["IGN_IP"]) == ("mine", "127.0.0.2")


def test_gazebos_robot_takes_the_drivers_commands_and_the_patrol_ends_without_it():
    robot = patrol_graph({"algorithm": "tour", "stamped": True}, robot="gazebo")[-1]
    assert (robot.name, robot.parameters["stamped"]) == ("gazebo_robot", True)
    assert (robot.restartable, robot.ends_patrol(-9)) == (False, True)


@pytest.mark.parametrize("later", [10.5, 2.0], ids=["too old", "the clock was reset"])
def test_a_command_holds_only_until_the_time_out(later):
    watch = CommandWatch(0.5)
    watch.hear((-0.2, 1.0), 10.0)
    assert (watch.expire(10.4), watch.command) == (False, (-0.2, 1.0))
    assert (watch.expire(later), watch.command) == (True, STOP)
    assert not watch.expire(later)


def test_an_impossible_command_means_stop():
    watch = CommandWatch(0.5)
    for command in ((math.nan, 0), (0, math.inf), (1e9, 0)):
        watch.hear(command, 0)
        assert watch.command == STOP
