"""Docking by pose, with the direct driver and a simulated battery, in simulated time."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from test_mission import Rig

from psg_patrol.floor.poses import Pose
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.driving.docking import contacts, dock_keeper
from psg_patrol.live.driving.docking.by_pose import DirectDocker
from psg_patrol.live.driving.docking.contacts import CHARGING, DISCHARGING, FULL, Contacts
from psg_patrol.live.driving.docking.dock_keeper import DockKeeper
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.simulation.battery import SimulatedBattery

A, B, NEAR, DOCK, OTHER = range(5)
SITES = [
    Site("a", 0, 0),
    Site("b", 10, 0),
    Site("near", 5, 0.6),
    Site("dock", 5, 0, yaw=-1.5, dock=True),
    Site("other", 0, 5, dock=True),
]
GAME = Game(Layout(SITES, battery={"runs": 1e5, "charges": 1e5}))


class DockRig(Rig):
    def __init__(self, start):
        super().__init__(GAME, start)
        self.battery, self.events, self.status = SimulatedBattery(GAME, 0.5), [], None
        self.contacts = Contacts(self.mission)
        self.docker = DirectDocker(self.mission, self.contacts, timeout=5)
        self.docks = DockKeeper(self.mission, self.contacts, self.docker, 2, self.tell)

    def tell(self, kind, dock, detail):
        self.events.append((kind.value, dock))

    def command(self):
        self.battery.observe(self.pose, self.now)
        true_status = CHARGING if self.battery.is_charging else DISCHARGING
        self.contacts.hear(true_status if self.status is None else self.status)
        self.mission.tick(self.now, driving=not self.docks.holds)
        self.docks.tick()
        return (self.docker if self.docks.holds else self.steering).command(self.pose, self.now)

    def backings(self):
        speeds = np.array([speed for speed, _ in self.commands])
        return int((np.diff(speeds < 0, prepend=False) & (speeds < 0)).sum())

    def pause(self):
        self.contacts.is_doubted = True
        self.mission.offer(None)
        self.step()


@pytest.fixture
def start(monkeypatch):
    def start(pose=None):
        rig = DockRig(pose)
        for module in (contacts, dock_keeper):
            monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: rig.now))
        return rig

    return start


def test_passing_over_a_dock_is_no_visit_and_hides_no_site(start):
    rig = start()
    rig.follow([A, B])
    assert ([site for site, _ in rig.visits], rig.backings()) == ([A, NEAR, B], 0)


def test_the_robot_docks_facing_the_charger_and_leaves_it_backwards(start):
    rig = start()
    rig.follow([DOCK])
    docked, steps = rig.pose, len(rig.commands)
    assert (docked, rig.battery.is_charging) == (pytest.approx((5, 0, -1.5), abs=0.11), True)
    rig.pause()
    rig.follow([DOCK])
    assert (rig.pose, rig.events, rig.docks.state) == (docked, [], "docked at dock")
    rig.follow([B])
    turned = next(k for k in range(steps, len(rig.commands)) if rig.commands[k][1])
    assert math.dist(rig.track[turned][:2], docked[:2]) == pytest.approx(0.3, abs=0.06)
    assert (rig.events, rig.missed()) == ([("undocked", "dock")], [])


def test_a_dock_that_gives_no_charge_is_tried_from_afresh_and_then_missed(start):
    rig = start()
    rig.status = DISCHARGING
    rig.follow([DOCK])
    assert rig.missed() == [(DOCK, "the battery did not begin to charge within 5 s")]
    assert (rig.backings(), rig.events, DOCK in dict(rig.visits)) == (2, [], False)
    rig.status = None
    rig.follow([OTHER])
    assert (rig.backings(), rig.docks.state) == (3, "docked at other")


def test_the_same_dock_again_is_docked_anew_if_it_has_stopped_charging(start):
    rig = start()
    rig.follow([DOCK])
    rig.status = DISCHARGING
    rig.mission.offer(leg := Leg(0, DOCK))
    rig.until(lambda: rig.events)
    rig.status = None
    rig.until(lambda: leg.visited)
    assert (rig.backings(), rig.missed()) == (1, [])


@pytest.mark.parametrize("after", ["start", "docking"])
def test_a_robot_stays_on_its_dock_while_the_news_of_its_charge_is_on_the_way(start, after):
    rig = start(Pose(5, 0, -1.5))
    if after == "docking":
        rig.follow([DOCK])
    rig.status, then = DISCHARGING, rig.now
    rig.mission.offer(leg := Leg(0, DOCK))
    rig.until(lambda: rig.now > then + 3)
    assert not leg.visited
    rig.status = None
    rig.until(lambda: leg.visited)
    assert (rig.backings(), rig.events) == (0, [])


def test_a_battery_that_has_no_status_is_docked_on_arrival(start):
    rig = start()
    rig.status = 0
    rig.follow([DOCK])
    assert (rig.missed(), rig.pose[:2]) == ([], pytest.approx((5, 0), abs=0.1))


@pytest.mark.parametrize(
    ("x", "status", "undocks"),
    [
        (5, CHARGING, True),
        (5, DISCHARGING, True),
        (5, 0, True),
        (8, CHARGING, True),
        (6, FULL, True),
        (8, FULL, False),
        (6, DISCHARGING, False),
    ],
)
@pytest.mark.parametrize("after", ["start", "pause"])
def test_a_robot_that_others_may_have_docked_undocks_first(start, x, status, undocks, after):
    rig = start()
    if after == "pause":
        rig.follow([A])
        rig.pause()
    rig.pose, rig.status = Pose(x, 0, -1.5), status
    rig.follow([B])
    assert (rig.backings(), len(rig.events)) == (undocks, undocks)


@pytest.mark.parametrize("news", ["pose", "charge"])
def test_a_robot_that_is_switched_on_at_its_dock_undocks_however_late_that_is_known(start, news):
    rig = start(Pose(5, 0, -1.5))
    rig.mission.offer(Leg(0, B))
    for _ in range(20):
        rig.now += 1
        rig.docks.tick()
    assert not rig.docks.holds
    if news == "pose":
        rig.mission.observe(5, 0, rig.now)
    else:
        rig.contacts.hear(CHARGING)
    rig.docks.tick()
    assert (rig.docks.holds, rig.docks.state) == (True, "undocking from dock")


def test_a_robot_that_was_carried_off_its_dock_does_not_back(start):
    rig = start()
    rig.follow([DOCK])
    rig.pause()
    rig.pose = Pose(8, 3)
    rig.follow([B])
    assert (rig.backings(), rig.events) == (0, [("undocked", "dock")])


def test_a_robot_that_cannot_back_off_never_turns_and_blames_no_site(start):
    rig = start()
    rig.follow([DOCK])
    rig.motors_on, steps, then = False, len(rig.commands), rig.now
    rig.mission.offer(leg := Leg(0, B))
    rig.until(lambda: rig.now > then + 200)
    assert not any(speed > 0 or turn for speed, turn in rig.commands[steps:])
    assert (rig.events, "cannot leave dock" in rig.docks.problem) == (
        [("undocking_failed", "dock")],
        True,
    )
    rig.motors_on = True
    rig.until(lambda: leg.visited)
    assert (rig.missed(), rig.docks.problem) == ([], "")


def test_a_dock_that_a_reload_removes_is_still_left_backwards(start):
    rig = start()
    rig.follow([DOCK])
    game = Game(Layout(SITES[:DOCK]))
    rig.mission.reload(game)
    rig.steering.reload(game)
    rig.follow([B])
    assert (rig.backings(), rig.events) == (1, [("undocked", "dock")])


@pytest.mark.parametrize("seed", range(10))
def test_whenever_waypoints_come_the_last_is_reached_and_no_dock_is_left_forwards(start, seed):
    rng, rig = np.random.default_rng(seed), start()
    for _ in range(12):
        site, end = int(rng.choice([A, NEAR, DOCK, DOCK, OTHER, -1])), rig.now + rng.exponential(6)
        if site < 0:
            rig.pause()
        else:
            rig.mission.offer(Leg(0, site, is_alarm=bool(rng.integers(2))))
        while rig.now < end:
            was_docked = rig.docks.state.startswith("docked")
            rig.step()
            assert not (was_docked and rig.battery.is_charging and rig.commands[-1][0] > 0)
    rig.follow([DOCK, B])
    assert (rig.missed(), rig.events[-1], rig.docks.problem) == ([], ("undocked", "dock"), "")
