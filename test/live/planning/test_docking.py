import math
from dataclasses import replace

import numpy as np
import pytest
from shift_rig import BATTERY, HOME, RANDOM, SPARE, SQUARE, honest, square

from psg_patrol.game import Site
from psg_patrol.live.planning.battery.gauge import Reading

RESERVE = BATTERY.reserve


def on_patrol(names):
    return set(names) >= set("abcd")


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_the_reserve_is_kept_through_random_orders_and_restarts(rig_for, seed):
    rng = np.random.default_rng(seed)
    sites = [Site(name, *rng.random(2) * 120) for name in "abcdef"]
    docks = [Site(f"dock{k}", *rng.random(2) * 120, dock=True) for k in range(1 + seed % 3)]
    rig = rig_for(square(*docks, sites=sites, dwell=seed % 2 * 5), seed=seed, **RANDOM)
    for _ in range(40):
        order = rng.choice(["alarm", "alarm", "alarm", "park", "release", "release", "restart"])
        if order == "alarm":
            rig.operator.alarm(rng.choice(list("abcdef")), rig.now)
        elif order == "park":
            rig.operator.park(rng.choice(["", docks[-1].name]))
        elif order == "release":
            rig.operator.release()
        else:
            rig.restart()
        rig.run(rng.uniform(1, 300))
    rig.operator.release()
    assert set(rig.run(6000)) >= set("abcdef")
    assert (rig.lowest >= RESERVE - 1e-9, rig.outlook.alarms) == (True, ())


def test_endless_alarms_use_the_charge_down_to_the_reserve_and_no_further(rig_for):
    rig = rig_for(square(HOME))
    for site in "cbd" * 40:
        rig.operator.alarm(site, rig.now)
        rig.until(lambda: not rig.outlook.alarms)
    assert RESERVE <= rig.lowest < RESERVE + 0.02


@pytest.mark.parametrize(
    "truth",
    [{"battery": replace(BATTERY, runs=700, charges=1500)}, {"speed": 0.4}],
    ids=["weak battery", "slow robot"],
)
def test_a_robot_that_is_worse_than_the_file_says_keeps_its_reserve(rig_for, truth):
    rig = rig_for(square(HOME), truth=truth)
    rig.run(6000)
    for site in "cbd" * 15:
        rig.operator.alarm(site, rig.now)
        rig.until(lambda: not rig.outlook.alarms)
    gauge, real = rig.shift.docking.charge.gauge, truth.get("battery", BATTERY)
    assert (gauge.fall.seconds, gauge.rise.seconds) == pytest.approx((real.runs, real.charges), 0.1)
    assert rig.lowest > RESERVE - 0.02


METERS = {
    "to 100": lambda robot: honest(robot)._replace(percentage=round(100 * robot.level)),
    "by capacity": lambda robot: Reading(math.nan, 0, 20 * robot.level, 20),
    "NaN": lambda robot: Reading(math.nan),
    "NaN with a status": lambda robot: honest(robot)._replace(percentage=math.nan),
    "silent": lambda robot: None,
    "stops": lambda robot: honest(robot) if robot.seconds < 1500 else None,
}


@pytest.mark.parametrize("meter", METERS)
def test_the_patrol_goes_on_with_any_meter(rig_for, meter):
    truth = {"battery": replace(BATTERY, runs=1800, charges=1100)}
    rig = rig_for(square(HOME), level=0.4, truth=truth)
    rig.meter = METERS[meter]
    rig.run(20_000)
    assert (on_patrol(rig.run(4000)), rig.lowest > RESERVE - 0.01) == (True, True)
    assert len(rig.told("battery_fault")) == (meter not in ("to 100", "by capacity"))


@pytest.mark.parametrize("fault", ["refusing", "dead"])
def test_a_bad_dock_gives_way_to_another(rig_for, fault):
    rig = rig_for(square(HOME, SPARE), level=0.3, retry_after=300)
    getattr(rig, fault).add("home")
    names = rig.run(20_000)
    assert ("home" in dict(map(reversed, rig.sent)), "spare" in names) == (True, True)
    assert (on_patrol(names[-30:]), rig.lowest > 0.1) == (True, True)


def test_the_only_dock_is_tried_until_it_works_and_the_patrol_goes_on_while_it_can(rig_for):
    rig = rig_for(square(HOME))
    rig.refusing.add("home")
    assert on_patrol(rig.run(1200)[-8:])
    rig.until(lambda: rig.robot.level < 0.1)
    assert ({name for _, name in rig.sent[-10:]}, rig.outlook.blocked) == ({"home"}, ("home",))
    assert rig.outlook.battery_faults == ("the charge is below the reserve",)
    rig.refusing.clear()
    assert (on_patrol(rig.run(2000)), rig.outlook.battery_faults) == (True, ())


def test_a_charge_that_never_rises_is_reported_and_the_robot_stays_at_the_dock(rig_for):
    rig = rig_for(square(HOME), level=0.5)
    rig.dead.add("home")
    rig.run(20_000)
    assert (set(rig.run(1000)), rig.lowest >= RESERVE) == ({"home"}, True)
    assert [event[3] for event in rig.told("battery_fault")] == ["the charge does not rise at home"]
    rig.dead.clear()
    assert (on_patrol(rig.run(2000)), rig.outlook.battery_faults) == (True, ())


def test_a_full_battery_is_no_dead_charger(rig_for):
    rig = rig_for(square(HOME))
    rig.operator.park("")
    assert (rig.run(50_000), rig.told("battery_fault")) == (["home"], [])


@pytest.mark.parametrize("with_log", [True, False])
def test_a_restart_on_the_dock_charges_on(rig_for, with_log):
    rig = rig_for(square(HOME), level=0.1)
    rig.until(lambda: rig.robot.is_docked)
    if not with_log:
        rig.visits.clear()
    rig.restart()
    assert (rig.next_visits(1), rig.outlook.activity) == (["home"], "charging")
    assert (on_patrol(rig.run(2000)), rig.lowest) == (True, 0.1)


def test_an_alarm_on_a_low_battery_waits_for_just_enough_charge(rig_for):
    rig = rig_for(square(HOME), level=0.155)
    rig.until(lambda: rig.robot.is_docked)
    assert "as soon as" in rig.operator.alarm("c", rig.now)
    assert (rig.next_visits(1), rig.outlook.alarms) == (["c"], ())
    way_back = math.hypot(45, 40) + BATTERY.docking / 2
    assert rig.robot.level == pytest.approx(RESERVE + way_back / BATTERY.runs + 0.002, abs=0.002)


def test_an_alarm_on_the_way_to_a_dock_takes_its_place_only_if_the_charge_allows(rig_for):
    rig = rig_for(square(HOME))
    rig.next_visits(3)
    for level, expected in ((0.9, ["b"]), (0.18, ["a", "home", "a", "b"])):
        rig.robot.level = level
        rig.operator.park("")
        rig.decide()
        rig.operator.release()
        rig.operator.alarm("b", rig.now)
        assert rig.next_visits(len(expected)) == expected
    assert [name for _, name in rig.sent[-2:]] == ["home", "b"]


def test_a_pause_holds_on_a_low_battery_and_says_so(rig_for):
    rig = rig_for(square(HOME))
    rig.next_visits(2)
    rig.operator.set_paused(True)
    rig.robot.level, sent = 0.12, len(rig.sent)
    for _ in range(5):
        rig.step()
    assert (len(rig.sent), "paused robot" in rig.told("battery_fault")[0][3]) == (sent, True)
    rig.operator.set_paused(False)
    assert "home" in rig.next_visits(2)


def test_a_robot_that_is_held_up_gives_its_waypoint_up_for_the_dock(rig_for):
    rig = rig_for(square(HOME))
    rig.next_visits(2)
    rig.decide()
    rig.robot.level = 0.13
    rig.decide()
    assert ([name for _, name in rig.sent[-2:]], rig.next_visits(2)) == (["c", "a"], ["a", "home"])


def test_tasks_and_docks_bring_no_warning_and_count_in_the_reserve(rig_for):
    sites = [replace(site, task={"name": "look", "timeout": 100}) for site in SQUARE]
    rig = rig_for(square(HOME, sites=sites))
    for site in "cbd" * 20:
        rig.operator.alarm(site, rig.now)
        rig.until(lambda: not rig.outlook.alarms)
    rig.run(30_000)
    rig.until(lambda: rig.visits[-1][1] == "b")
    rig.decide()
    assert (rig.shift.planning.warnings(rig.now + 160), rig.lowest >= RESERVE) == ([], True)
    assert "overdue" in rig.shift.planning.warnings(rig.now + 400)[0]
