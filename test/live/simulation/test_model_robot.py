import pytest

from helpers import worked_game
from psg_patrol.live.simulation.model_robot import Listeners, SimulatedRobot


def test_the_robot_keeps_to_its_speedup_and_saves_up_no_time_while_it_waits():
    robot = SimulatedRobot(worked_game(slot=0.5), speedup=2)
    for _ in range(100):
        robot.let_pass(0.05)
    robot.goal = 0
    assert robot.drive() == 0
    robot.goal, ticks = 2, 0
    while robot.drive() is None:
        robot.let_pass(0.05)
        ticks += 1
    assert (robot.seconds, ticks) == (4, pytest.approx(38, abs=1))


def test_listeners_hold_the_robot_back_only_while_they_live():
    listeners = Listeners(expected=2, timeout=10, now=0)
    listeners.acknowledge("quick", 90, now=1)
    assert listeners.lag(100) == 100
    listeners.acknowledge("slow", 40, now=1)
    assert listeners.lag(100) == 60
    listeners.acknowledge("quick", 95, now=9)
    assert (listeners.drop_silent(12), listeners.lag(100)) == (["slow"], 5)


def test_a_listener_that_never_starts_is_given_up():
    listeners = Listeners(expected=1, timeout=10, now=0)
    assert not listeners.drop_silent(59)
    assert (len(listeners.drop_silent(61)), listeners.lag(100)) == (1, 0)
