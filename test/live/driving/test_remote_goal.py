from types import SimpleNamespace

import pytest

from psg_patrol.live.driving import remote_goal
from psg_patrol.live.driving.remote_goal import Outcome, RemoteGoal


class Server:
    def __init__(self):
        self.now, self.is_up, self.requests = 0.0, True, []

    def is_ready(self):
        return self.is_up

    def ask_result(self, goal):
        self.requests.append("result")

    def cancel(self, goal):
        self.requests.append("cancel")

    def wait(self, seconds, feedback=False):
        for _ in range(seconds * 2):
            self.now += 0.5
            if feedback:
                self.goal.progressed(1)
            self.goal.tick()


@pytest.fixture
def server(monkeypatch):
    server = Server()
    monkeypatch.setattr(remote_goal, "time", SimpleNamespace(monotonic=lambda: server.now))
    server.goal = RemoteGoal(server, b"id", timeout=5)
    return server


@pytest.mark.parametrize("fault", ["rejects", "acknowledge", "gone"])
def test_a_goal_that_the_server_never_worked_through_counts_as_not_tried(server, fault):
    if fault != "acknowledge":
        server.goal.answered(fault == "gone")
    server.is_up = fault != "gone"
    server.wait(6)
    assert (fault in server.goal.outcome.failure, server.goal.outcome.was_tried) == (True, False)
    assert ("cancel" in server.requests) == (fault != "rejects")


def test_a_silent_server_is_asked_again_and_feedback_does_for_a_lost_acknowledgement(server):
    server.wait(9, feedback=True)
    assert server.requests == ["result"]
    server.wait(11)
    assert (server.requests, server.goal.outcome) == (["result"] * 3, None)
    server.goal.ended(Outcome())
    server.goal.ended(Outcome("late news"))
    assert server.goal.outcome == Outcome()


def test_a_cancellation_is_repeated_while_the_server_works_on_and_ends_with_its_silence(server):
    server.goal.answered(True)
    server.goal.cancel()
    server.wait(20, feedback=True)
    assert (server.requests.count("cancel"), server.goal.outcome) == (21, None)
    server.wait(5)
    assert "does not answer" in server.goal.outcome.failure
