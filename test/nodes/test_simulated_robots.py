"""The nodes that stand for a robot's base: the kinematic robot, and the one before Gazebo's."""

import pytest


def command(ros, speed, stamped=False):
    message = ros.topics.commands(stamped).message()
    (message.twist if stamped else message).linear.x = speed
    return message


def test_the_kinematic_robot_reverses_and_stops_when_commands_cease(ros, tmp_path):
    (tmp_path / "s.csv").write_text("x,y\n0,0\n9,0\n")
    poses, commands = ros.collect(ros.topics.ODOM), ros.topics.commands(False).publisher(ros.node)
    robot = ros.start("kinematic_robot", sites="s.csv", speedup=5, command_timeout=0.32)
    ros.until(lambda: poses and commands.get_subscription_count())
    commands.publish(command(ros, -1.0))
    ros.until(lambda: poses[-1].pose.pose.position.x and not poses[-1].twist.twist.linear.x)
    assert poses[-1].pose.pose.position.x == pytest.approx(-0.35)
    assert "commands have ceased" in robot.output


@pytest.mark.parametrize("stamped", [False, True])
def test_gazebos_robot_gets_each_command_and_a_stop_in_simulated_time(ros, stamped):
    passed, clock = ros.collect(ros.topics.GAZEBO_COMMANDS), ros.collect(ros.topics.CLOCK)
    ticks = ros.topics.GAZEBO_CLOCK.publisher(ros.node)
    commands = ros.topics.commands(stamped).publisher(ros.node)
    ros.start("gazebo_robot", stamped=stamped, command_timeout=0.5)

    def shows(seconds):
        ticks.publish(ros.topics.CLOCK.message(clock=ros.messages.to_stamp(seconds)))
        return clock and ros.messages.from_stamp(clock[-1].clock) == pytest.approx(seconds)

    ros.until(lambda: shows(10))
    ros.until(lambda: commands.publish(command(ros, 0.4, stamped)) or passed)
    ros.until(lambda: shows(10.4))
    ros.spin(1)
    assert {message.linear.x for message in passed} == {0.4}
    ros.until(lambda: shows(11) and passed[-1].linear.x == 0)


def test_a_second_clock_in_the_domain_is_warned_of(ros):
    ros.topics.CLOCK.publisher(ros.node)
    robot = ros.start("kinematic_robot", speedup=1)
    ros.until(lambda: "publishes /clock too" in robot.output)
    assert robot.output.count("ROS_DOMAIN_ID") == 1


BATTERY = """
sites: [{name: a, x: 0, y: 0}]
docks: [{name: dock, x: 9, y: 9}]
battery: {runs: 100, charges: 50}
"""


def test_the_kinematic_robot_stops_when_the_battery_that_a_reload_brought_is_flat(ros, tmp_path):
    (tmp_path / "s.yaml").write_text("sites: [{name: a, x: 0, y: 0}]")
    poses, states = ros.collect(ros.topics.ODOM), ros.collect(ros.topics.BATTERY)
    commands = ros.topics.commands(False).publisher(ros.node)
    robot = ros.start("kinematic_robot", sites="s.yaml", speedup=5, start_charge=0.01)

    def speed():
        commands.publish(command(ros, 0.5))
        return poses and poses[-1].twist.twist.linear.x

    ros.until(lambda: speed() and poses[-1].pose.pose.position.x > 1)
    assert states == []
    (tmp_path / "s.yaml").write_text(BATTERY)
    ros.topics.RELOADS.publisher(ros.node).publish(ros.msg.SitesReload(revision=1))
    ros.until(lambda: not speed() and states and states[-1].percentage == 0)
    count, place = len(poses), poses[-1].pose.pose.position
    ros.until(lambda: speed() or len(poses) > count + 20)
    assert (poses[-1].pose.pose.position, "battery is flat" in robot.output) == (place, True)


def test_gazebos_robot_charges_at_a_dock_and_is_stopped_when_flat(ros, tmp_path):
    (tmp_path / "s.yaml").write_text(BATTERY)
    passed, states = ros.collect(ros.topics.GAZEBO_COMMANDS), ros.collect(ros.topics.BATTERY)
    commands, poses = (t.publisher(ros.node) for t in (ros.topics.commands(False), ros.topics.ODOM))
    ros.start("gazebo_robot", sites="s.yaml", start_charge=0.5)
    odometry = ros.topics.ODOM.message()

    def after_standing_at(place):
        odometry.header.stamp.sec += 5
        odometry.pose.pose.position.x = odometry.pose.pose.position.y = place
        poses.publish(odometry)
        return states and states[-1].percentage

    ros.until(lambda: after_standing_at(9.0) == 1)
    ros.until(lambda: commands.publish(command(ros, 0.4)) or passed)
    ros.until(lambda: after_standing_at(3.0) == 0 and passed[-1].linear.x == 0)
    count = len(passed)
    ros.until(lambda: commands.publish(command(ros, 0.4)) or len(passed) > count + 3)
    assert (passed[0].linear.x, passed[-1].linear.x) == (0.4, 0)
