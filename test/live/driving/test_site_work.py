"""Arrivals and tasks, with a wheeled robot in simulated time."""

import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from test_mission import STEP, Rig

from psg_patrol.floor.tasks import Task
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.driving import task_call
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.remote_goal import Outcome
from psg_patrol.live.driving.task_call import TaskCall
from psg_patrol.live.driving.waypoint_desk import Order, WaypointDesk

A, C = Site("a", 0, 0), Site("c", 10, 0)


def taking(seconds, timeout=30):
    return Task("work", "my/srv/Work", {"seconds": seconds}, timeout)


class Request:
    def __init__(self, rig, seconds):
        self.rig, self.ends_at, self.is_cancelled = rig, rig.now + seconds, False

    @property
    def outcome(self):
        return Outcome() if self.rig.now >= self.ends_at else None

    def cancel(self):
        self.is_cancelled = True


class WorkRig(Rig):
    def __init__(self, *sites):
        super().__init__(Game(Layout(sites)), worker=self)
        self.arrivals, self.requests, self.reports = [], [], []

    def announce(self, waypoint, site):
        self.arrivals.append((site.name, self.pose, self.now))

    def start(self, site, task):
        self.requests.append(request := Request(self, task.request["seconds"]))
        return TaskCall(task, lambda: request)

    def report(self, site, task, failure, was_interrupted):
        self.reports.append((site.name, failure))

    def names(self):
        return [name for name, _, _ in self.arrivals]


def test_a_site_that_the_robot_rolls_through_has_no_arrival():
    rig = WorkRig(Site("a", 0, 0, yaw=0), Site("b", 5, 0), replace(C, yaw=2))
    rig.follow([0, 1, 2])
    rig.until(lambda: len(rig.results) == 3)
    assert rig.names() == ["a", "c"]
    assert rig.arrivals[1][1] == pytest.approx((10, 0, 2), abs=0.11)


@pytest.mark.parametrize(
    ("dwell", "seconds", "stood", "failure"),
    [(0, 4, 4, ""), (6, 4, 6, ""), (2, 4, 4, ""), (2, 99, 9, "it did not end within 9 s")],
)
def test_the_robot_stands_for_the_longer_of_task_and_dwell(dwell, seconds, stood, failure):
    rig = WorkRig(A, Site("b", 5, 0, dwell=dwell, task=taking(seconds, 9)), C)
    rig.follow([0, 1, 2])
    there = sum(math.dist(pose[:2], rig.arrivals[-1][1][:2]) < 1e-9 for pose in rig.track)
    assert STEP * there == pytest.approx(stood, abs=4 * STEP)
    assert (rig.reports, rig.requests[0].is_cancelled) == ([("b", failure)], bool(failure))
    assert rig.missed() == []


@pytest.mark.parametrize("seed", range(12))
def test_each_site_of_a_spot_gets_its_task_once_and_at_its_own_heading(seed):
    rng = np.random.default_rng(seed)
    yaws = rng.choice([None, 0.0, 0.1, 1.5, -2.0], 4).tolist()
    spot = [Site(f"s{k}", 5, k / 20, yaw=yaw, task=taking(1)) for k, yaw in enumerate(yaws)]
    rig = WorkRig(A, *spot, C)
    rig.follow([0, 1 + int(rng.integers(4)), 5])
    assert sorted(rig.reports) == [(site.name, "") for site in spot]
    served = [arrival for arrival in rig.arrivals if arrival[0] != "a"]
    assert np.diff([at for _, _, at in served]).min() >= 1 - 1e-9
    for name, pose, _ in served:
        yaw = yaws[int(name[1])]
        assert yaw is None or abs(pose.yaw - yaw) < 0.25


def test_each_stay_has_its_arrival_and_its_task_and_no_goal():
    rig = WorkRig(A, Site("b", 5, 0, yaw=1, task=taking(2)))
    rig.follow([0, 1, 1, 1, 0])
    arrivals = [arrival for arrival in rig.arrivals if arrival[0] == "b"]
    assert (rig.reports, len({pose for _, pose, _ in arrivals})) == ([("b", "")] * 3, 1)
    assert np.diff([at for _, _, at in arrivals]) == pytest.approx([3, 3], abs=3 * STEP)


def test_a_robot_that_starts_in_a_sites_circle_drives_up_to_it_for_the_task():
    rig = WorkRig(Site("b", 0, 0, yaw=1, task=taking(1)), C)
    rig.pose = rig.pose._replace(x=-0.9)
    rig.step()
    rig.mission.offer(Leg(0, 0))
    rig.until(lambda: rig.reports)
    assert rig.arrivals[0][1] == pytest.approx((0, 0, 1), abs=0.11)


@pytest.mark.parametrize(("task", "wait"), [(taking(1), 0.7), (None, 0)])
def test_only_a_task_waits_for_a_robot_that_is_still_braking(task, wait):
    rig = WorkRig(A, Site("b", 5, 0, dwell=2, task=task))
    rig.follow([1])
    rig.mission.arrived(braking=0.7)
    then = rig.now
    rig.until(lambda: rig.results)
    assert rig.arrivals[-1][2] - then == pytest.approx(wait, abs=2.5 * STEP)
    assert rig.now - then == pytest.approx(wait + 2, abs=2.5 * STEP)


def test_a_goal_that_fails_near_enough_is_a_visit_with_no_arrival_and_a_failed_task():
    rig = WorkRig(A, Site("b", 5, 0, task=taking(1)))
    rig.follow([1])
    rig.mission.failed("the way is blocked")
    assert (rig.results, rig.arrivals) == ([(1, "")], [])
    assert rig.reports == [("b", "not begun, since the way is blocked")]


@pytest.mark.parametrize(
    ("waypoint", "reason"),
    [
        (None, "the patrol was halted"),
        (Leg(1, 0, is_alarm=True), "an alarm came"),
        (Leg(1, 1, is_alarm=True), ""),
        (Leg(1, 0), ""),
    ],
    ids=["pause", "alarm", "alarm here", "next"],
)
def test_only_a_pause_or_an_alarm_elsewhere_cuts_a_task_short(waypoint, reason):
    rig = WorkRig(A, Site("b", 5, 0, task=taking(8)))
    rig.follow([1])
    rig.until(lambda: rig.requests)
    rig.mission.offer(waypoint)
    rig.until(lambda: rig.reports)
    assert rig.reports == [("b", reason and f"cut short, since {reason}")]
    assert rig.requests[0].is_cancelled == bool(reason)


def reload(rig, *sites):
    rig.game = Game(Layout(sites))
    rig.mission.reload(rig.game)
    rig.steering.reload(rig.game)


def test_a_reload_in_mid_task_keeps_the_task_and_the_next_waypoint_and_repeats_no_visit():
    b = Site("b", 5, 0, task=taking(8))
    rig = WorkRig(A, b, C)
    rig.follow([0, 1])
    rig.mission.offer(Leg(2, 2))
    rig.until(lambda: rig.requests)
    reload(rig, C, Site("new", 0, 9), b)
    rig.until(lambda: len(rig.results) == 3)
    assert ([site for site, _ in rig.visits], rig.reports) == ([0, 1, 0], [("b", "")])
    assert (rig.missed(), rig.pose.x) == ([], pytest.approx(10, abs=0.1))


@pytest.mark.parametrize("change", ["kept", "moved", "removed", "made a dock"])
def test_a_reload_on_the_way_sends_the_robot_anew_only_if_its_site_has_changed(change):
    rig = WorkRig(A, C)
    rig.mission.offer(leg := Leg(1, 1))
    rig.until(lambda: rig.pose.x > 3)
    others = {"kept": [C], "moved": [replace(C, y=4)], "made a dock": [replace(C, dock=True)]}
    reload(rig, *others.get(change, []), A)
    assert (rig.mission.goal is leg) == (change == "kept")
    rig.until(lambda: rig.results)
    if change in ("kept", "moved"):
        assert rig.results == [(0, "")]
        assert rig.pose[:2] == pytest.approx((10, others[change][0].y), abs=0.1)
    else:
        assert rig.results == [(1, "the site is no longer in the sites file")]


@pytest.mark.parametrize(("called_at", "given_up_at"), [(0, 15), (13, 16), (100, 103)])
def test_an_absent_server_is_given_longer_while_all_is_starting(
    monkeypatch, called_at, given_up_at
):
    clock = SimpleNamespace(monotonic=lambda: called_at)
    monkeypatch.setattr(task_call, "time", clock)
    call = TaskCall(taking(1), lambda: None, started_at=0)
    clock.monotonic = lambda: given_up_at - 0.1
    assert call.poll() is None
    clock.monotonic = lambda: given_up_at + 0.1
    assert call.poll() == "no server of type my/srv/Work has that name"


def test_a_waypoint_cannot_turn_the_robot_from_its_sites_own_heading():
    rig = WorkRig(A, replace(C, yaw=2))
    desk = WaypointDesk(rig.mission, on_unknown=None)
    yaws = []
    for order in (Order(1, "a", 1.0), Order(2, "a", math.nan), Order(3, "c", 1.0)):
        desk.take(order)
        yaws.append(rig.mission.goal.yaw)
    assert yaws == [1, 0, 2]
