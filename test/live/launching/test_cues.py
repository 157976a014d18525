from types import SimpleNamespace

import pytest

from psg_patrol.live.launching import cues


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(cues, "time", clock)
    monkeypatch.setattr(cues, "_given", {})
    return clock


def join_a_new_patrol(monkeypatch, cue):
    for name, value in cues.environments({"node": cue})["node"].items():
        monkeypatch.setenv(name, value)


def test_a_node_that_is_started_by_hand_does_not_sleep(clock):
    assert (cues.wait(lambda: False), cues.give(cues.UNDER_WAY), clock.now) == (True, False, 0)


def test_only_its_own_cue_from_its_own_planner_wakes_a_node_and_again_after_a_restart(
    clock, monkeypatch
):
    join_a_new_patrol(monkeypatch, cues.TOURS_WANTED)
    cues.give(cues.UNDER_WAY)
    assert not cues.wait(lambda: clock.now > 60)
    assert [cues.give(cues.TOURS_WANTED) for _ in range(2)] == [True, False]
    assert [cues.wait(lambda: True) for _ in range(2)] == [True, True]
    join_a_new_patrol(monkeypatch, cues.TOURS_WANTED)
    assert not cues.wait(lambda: True)


def test_an_adversary_starts_without_its_planner_too(clock, monkeypatch):
    join_a_new_patrol(monkeypatch, cues.UNDER_WAY)
    assert (cues.wait(lambda: True), clock.now) == (True, 0)
    assert (cues.wait(lambda: False), clock.now) == (True, pytest.approx(5, abs=0.2))
