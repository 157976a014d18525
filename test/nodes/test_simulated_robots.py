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
