"""The requests that a GoalKeeper makes, for each order in which Nav2's answers can come."""

from types import SimpleNamespace

import pytest

from helpers import point_game
from psg_patrol.live.driving import goal_keeper, other_clients
from psg_patrol.live.driving.goal_keeper import GoalKeeper
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission

GAVE_UP = "the navigation server gave up"


class Desk:
    """The server's side of a keeper that drives from site 0 to site 1, on a clock of our own."""

    is_nav2 = True

    def __init__(self):
        self.now, self.requests, self.goals, self.results = 100.0, [], [], []
        game = point_game([(0, 0), (10, 0), (10, 10)])
        self.mission = Mission(game, 30, lambda *visit: None, self._on_result, lead=1.5)
        self.keeper = GoalKeeper(self.mission, self, timeout=5, retries=1)

    def _on_result(self, leg, why):
        self.results.append((leg.site, why))

    def is_ready(self):
        return True

    def send(self, goal, leg):
        self.goals.append(goal)
        self.requests.append(leg.site)

    def ask_result(self, goal):
        pass

    def cancel(self, goal):
        self.requests.append("cancel")

    def wait(self, seconds=0.1, feedback=False):
        for _ in range(round(seconds * 10)):
            self.now += 0.1
            if feedback:
                self.keeper.progressed(self.goals[-1])
            self.mission.tick(self.now, self.keeper.driving)
            self.keeper.tick()

    def fail(self, code, begun=True):
        self.keeper.answered(self.goals[-1], True)
        self.wait(10 if begun else 0.1, feedback=begun)
        self.keeper.ended(self.goals[-1], GAVE_UP, code)
        self.wait(1.2)

    def drive_through(self):
        self.wait(feedback=True)
        self.mission.observe(9.3, 0, self.now)
        self.mission.offer(Leg(2, 2))
        self.wait()


@pytest.fixture
def desk(monkeypatch):
    desk = Desk()
    for module in (goal_keeper, other_clients):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: desk.now))
    desk.mission.offer(Leg(1, 1))
    desk.wait()
    return desk


def test_the_next_goal_replaces_the_last_without_a_cancellation(desk):
    desk.drive_through()
    desk.keeper.progressed(desk.goals[0])  # feedback that was on its way
    desk.keeper.ended(desk.goals[0], GAVE_UP)
    desk.wait(3, feedback=True)
    assert (desk.requests, desk.results) == ([1, 2], [(1, "")])


def test_a_success_that_belongs_to_the_old_path_is_no_arrival(desk):
    desk.drive_through()
    desk.keeper.ended(desk.goals[1], "")
    desk.wait()
    assert (desk.requests, desk.mission.goal.site) == ([1, 2, 2], 2)
    desk.keeper.ended(desk.goals[2], "")
    assert desk.mission.goal is None


def test_a_server_that_takes_one_goal_at_a_time_has_the_old_one_cancelled_first(desk):
    desk.drive_through()
    desk.keeper.answered(desk.goals[1], False)
    desk.wait(2)
    assert desk.requests == [1, 2, "cancel"]
    desk.keeper.ended(desk.goals[0], "cancelled")
    desk.wait()
    assert desk.requests == [1, 2, "cancel", 2]


def test_a_cancellation_that_is_never_confirmed_holds_the_next_goal_back_only_for_a_while(desk):
    desk.wait(feedback=True)
    desk.mission.offer(None)
    desk.wait()
    desk.mission.offer(Leg(2, 2))
    desk.wait(4.5)
    assert desk.requests == [1, "cancel"]
    desk.wait(1)
    assert desk.requests == [1, "cancel", 2]


@pytest.mark.parametrize(
    ("code", "begun"), [*((code, True) for code in (102, 202, 203, 205, 9002)), (0, False)]
)
def test_a_fault_of_the_robot_is_never_held_against_the_site(desk, code, begun):
    for _ in range(8):  # far beyond the retries and the leg's time
        desk.fail(code, begun)
    assert (desk.results, desk.requests) == ([], [1] * 9)
    assert "the robot could not navigate" in desk.keeper.problem


@pytest.mark.parametrize("code", [0, 105, 204, 206, 208])
def test_any_other_failure_is_a_miss_after_the_retries(desk, code):
    desk.fail(code)
    desk.fail(code)
    assert (desk.results, desk.requests) == ([(1, GAVE_UP)], [1, 1])


def test_failures_are_forgiven_while_the_robot_comes_nearer(desk):
    for x in (0, 2, 2.5):
        assert desk.results == []
        desk.mission.observe(x, 0, desk.now)
        desk.fail(0)
    assert desk.results == [(1, GAVE_UP)]


def test_a_goal_that_nav2_takes_and_never_begins_is_sent_again(desk):
    desk.keeper.answered(desk.goals[0], True)
    desk.wait(16)
    assert (desk.requests, desk.results) == ([1, "cancel", 1], [])


def test_a_docking_run_whose_own_goal_replaces_ours_is_not_disturbed_by_a_cancellation(desk):
    desk.wait(feedback=True)
    desk.keeper.others.set_running("dock_robot", True)
    desk.wait(0.3)
    desk.keeper.ended(desk.goals[0], GAVE_UP)
    desk.wait(100)
    assert (desk.requests, desk.results) == ([1], [])
    assert "dock_robot" in desk.keeper.problem
    desk.keeper.others.set_running("dock_robot", False)
    desk.wait()
    assert desk.requests == [1, 1]


def test_a_goal_that_ours_shut_out_gets_a_second_chance_but_an_old_one_does_not(desk):
    others = desk.keeper.others
    others.note_aborted("navigate_through_poses", {b"old"}, driving=False)
    others.note_aborted("navigate_through_poses", {b"old"}, driving=True)
    desk.wait(2, feedback=True)
    assert desk.requests == [1]
    others.note_aborted("navigate_through_poses", {b"old", b"new"}, driving=True)
    desk.wait(9)
    assert desk.requests == [1, "cancel"]
    desk.wait(2)
    assert desk.requests == [1, "cancel", 1]
