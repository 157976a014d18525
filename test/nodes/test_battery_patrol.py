"""The planner and the Nav2 driver with a battery, over DDS. The test says what the level is."""

import math

import pytest

CHARGERS = {"Y": [-5.0, -5.0], "Z": [-20.0, 15.0]}
SITES = """
speed: 20
slot: 0.1
battery: {runs: 600, charges: 4, docking: 1}
sites:
  - {name: a, x: 0, y: 0}
  - {name: b, x: 10, y: 0%s}
  - {name: c, x: 10, y: 10}
docks:
"""
LOW = 0.1


class Meter:
    """Adds a level to the docking server's status, and publishes both on ``gauge``."""

    def __init__(self, ros, level):
        self.level, self.rises, self.scale, self.is_silent = level, True, 1.0, False
        self._publisher = ros.topics.battery("gauge").publisher(ros.node)
        ros.topics.BATTERY.subscribe(ros.node, self._on_status)

    def _on_status(self, state):
        if self.rises and state.power_supply_status == state.POWER_SUPPLY_STATUS_CHARGING:
            self.level = min(1.0, self.level + 0.25)
        state.percentage = self.scale * self.level
        if not self.is_silent:
            self._publisher.publish(state)


class Patrol:
    def __init__(self, night, level, docks="Y", task="", **faults):
        self.night, self.ros, self._docks = night, night.ros, docks
        rows = (
            f"  - {{name: {k}, x: {CHARGERS[k][0]}, y: {CHARGERS[k][1]}, yaw: 0}}" for k in docks
        )
        (night.folder / "s.yaml").write_text(SITES % task + "\n".join(rows))
        self.meter, self.states = Meter(self.ros, level), self.ros.collect(self.ros.topics.STATE)
        night.server(chargers=[CHARGERS[name] for name in docks], **faults)
        self.driver = night.driver(sites="s.yaml", dock_retries=1)

    def plan(self, **parameters):
        patient = {"battery_timeout": 3600, "rise_timeout": 3600, "retry_after": 1000}
        self.planner = self.night.planner(
            sites="s.yaml", battery_topic="gauge", **patient | parameters
        )
        return self

    def mend(self):
        self.night.faults(chargers=[CHARGERS[name] for name in self._docks])

    def shows(self, **fields):
        """Wait for the latest state to have these values."""
        self.ros.until(
            lambda: self.states and all(getattr(self.states[-1], k) == v for k, v in fields.items())
        )

    def goes_on(self):
        start = len(self.night.route)
        self.ros.until(lambda: set(self.night.route[start:]) >= set("abc"))

    def alarm(self, site):
        from psg_patrol.srv import SendToSite

        reply = self.ros.call(SendToSite, "/planner/alarm", SendToSite.Request(site=site))
        assert reply.success, reply.message
        return reply.message

    def told(self, kind):
        """Wait for an event of this kind, and return the sites and details of all."""
        self.ros.until(lambda: any(event.kind == kind for event in self.night.told))
        return [(event.site, event.detail) for event in self.night.told if event.kind == kind]

    @property
    def sent(self):
        return "".join(waypoint.site for waypoint in self.night.waypoints)


def test_docking_that_fails_is_retried_by_the_driver_and_then_by_the_planner(night):
    patrol = Patrol(night, LOW, dock_fails=3).plan()
    patrol.goes_on()
    assert ([miss.site for miss in night.misses], patrol.sent[:2]) == (["Y"], "YY")
    assert (len(night.events("dock")) >= 4, patrol.meter.level > 0.3) == (True, True)


def test_a_blocked_dock_gives_way_to_another(night):
    patrol = Patrol(night, LOW, docks="YZ", blocked=[[-5.7, -5.0]]).plan()
    patrol.goes_on()
    night.warned("blocked, to be tried again: Y")
    assert (patrol.sent[:2], patrol.sent.count("Y")) == ("YZ", 1)
    assert {site for site, _ in patrol.told("docked")} == {"Z"}


def test_a_charge_that_never_rises_keeps_the_robot_at_the_dock_and_is_told(ros, night):
    patrol = Patrol(night, LOW)
    patrol.meter.rises = False
    patrol.plan(rise_timeout=0.5)
    night.warned("the charge does not rise at Y")
    ros.until(lambda: len(patrol.sent) >= 3)
    assert ("", "the charge does not rise at Y") in patrol.told("battery_fault")
    assert set(patrol.sent) == {"Y"}
    patrol.meter.rises = True
    patrol.goes_on()
    patrol.shows(battery_fault="")


def test_a_percentage_that_runs_to_100_is_nan_or_stops_coming(ros, night):
    patrol = Patrol(night, LOW)
    meter = patrol.meter
    meter.scale, meter.rises = 100, False
    patrol.plan(battery_timeout=2)
    patrol.shows(charge=pytest.approx(LOW), battery_fault="", dock="Y")
    meter.rises = True
    patrol.goes_on()
    meter.scale = math.nan
    night.warned("BatteryState has no usable percentage")
    patrol.goes_on()
    meter.is_silent = True
    night.warned("no BatteryState is coming")
    patrol.goes_on()
    assert 0.15 < patrol.states[-1].charge <= 1
    meter.scale, meter.is_silent, meter.rises, meter.level = 100, False, False, 0.12
    patrol.shows(charge=pytest.approx(0.12), battery_fault="", dock="Y")


def test_planner_and_driver_restart_on_the_dock_and_charge_on(ros, night):
    patrol = Patrol(night, LOW)
    patrol.meter.rises = False
    patrol.plan().shows(activity="charging")
    for process in (patrol.planner, patrol.driver):
        process.kill()
    night.driver(sites="s.yaml")
    sent = len(patrol.sent)
    patrol.plan()
    ros.until(lambda: len(patrol.sent) > sent)
    night.is_in_state("docked at Y")
    night.is_in_state("charging")
    assert (set(patrol.sent), night.events("undock")) == ({"Y"}, [])
    patrol.meter.rises = True
    patrol.goes_on()
    assert night.events("undock")


def test_a_task_that_hangs_is_told_and_the_patrol_goes_on(ros, night):
    from rclpy.callback_groups import ReentrantCallbackGroup
    from rclpy.task import Future
    from std_srvs.srv import Trigger

    calls = []

    async def hang(request, response):
        calls.append(Future())
        await calls[-1]

    ros.node.create_service(Trigger, "look", hang, callback_group=ReentrantCallbackGroup())
    patrol = Patrol(night, 1.0, task=", task: {name: look, timeout: 0.5}").plan()
    ros.until(lambda: ("b", "look: it did not end within 0.5 s") in patrol.told("task_failed"))
    patrol.goes_on()
    assert (bool(calls), night.misses) == (True, [])


def test_an_alarm_cuts_docking_short(night):
    patrol = Patrol(night, 1.0, dock_hangs=True).plan()
    night.more_events("approaching")
    patrol.shows(activity="docking")
    assert patrol.alarm("c") == "going to c"
    assert patrol.told("alarm_ended") == [("c", "answered")]
    assert (len(night.events("docking_cancelled")), "Y" in night.route) == (1, False)
    assert [w.site for w in night.waypoints if w.strategy == "alarm"] == ["c"]


def test_an_alarm_on_a_low_battery_lets_docking_end_and_waits_for_the_charge(ros, night):
    patrol = Patrol(night, LOW, dock_hangs=True)
    patrol.meter.rises = False
    patrol.plan()
    night.more_events("approaching")
    assert "as soon as the robot has charged enough" in patrol.alarm("c")
    patrol.mend()
    patrol.shows(activity="charging", alarms=["c"])
    assert (patrol.sent, night.events("docking_cancelled")) == ("Y", [])
    patrol.meter.rises = True
    assert (patrol.told("alarm_ended"), patrol.sent[:2]) == ([("c", "answered")], "Yc")
    patrol.goes_on()
