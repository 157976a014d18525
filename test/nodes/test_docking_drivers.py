"""The drivers at a dock, over DDS, with waypoints sent by hand."""

import pytest

CHARGER = [20.0, 0.0]
SITES = """
sites:
  - {name: a, x: 0, y: 0}
  - {name: b, x: 10, y: 0}
  - {name: c, x: 10, y: 10}
docks:
  - {name: Z, x: 20, y: 0, yaw: 0%s}
"""


@pytest.fixture
def start(night, tmp_path):
    def start(keys="", parameters=None, **faults):
        (tmp_path / "s.yaml").write_text(SITES % keys)
        night.server(chargers=[CHARGER], **faults)
        return night.driver(sites="s.yaml", **parameters or {})

    return start


def steps(night):
    """The requests to the server, with the x of each navigation goal."""
    events = night.events("goal", "dock", "undock")
    return [e["goal"][0] if e["event"] == "goal" else e["event"] for e in events]


def test_a_stop_at_a_dock_from_the_way_there_to_the_way_on(ros, night, start):
    driver = start(", dock_id: home, dock_type: plate", speed=15, start=[0, 5])
    night.reach("a")
    night.reach("Z")
    night.send("")
    night.is_in_state("docked at Z")
    night.reach("Z")
    night.reach("c")
    assert steps(night) == [0, "dock", 19.3, "undock", 10]
    night.has_told("docked", "docked", "undocked")
    ros.until(lambda: night.route == "abZZc")
    (dock,), (undock,) = night.events("dock"), night.events("undock")
    assert (dock["id"], dock["type"], undock["type"]) == ("home", "plate", "plate")
    assert "someone else" not in driver.output
    assert "docked: Z" in driver.output


def test_docking_that_fails_is_tried_again_from_off_the_contacts(night, start):
    driver = start(dock_fails=1)
    night.reach("Z")
    assert steps(night) == ["dock", 19.3, "undock", "dock", 19.3]
    assert (night.events("dock")[0]["goal"], night.events("dock")[0]["id"]) == (CHARGER, "")
    night.has_told("docked")
    assert "is tried again: the docking server gave up (code 906)" in driver.output


def test_a_blocked_dock_is_a_miss_after_its_retries_and_the_patrol_goes_on(night, start):
    start(parameters={"dock_retries": 1}, blocked=[[19.3, 0.0]])
    result = night.result_of(night.send("Z"))
    assert (result.status, "code 903" in result.reason) == (result.FAILED, True)
    night.reach("c")
    night.has_told("docking_failed")
    assert (steps(night).count("dock"), "undock" in steps(night)) == (2, False)
    assert "Z" not in night.route


def test_a_driver_that_restarts_on_the_dock_undocks_before_it_drives(ros, night, start):
    driver = start(no_poses=True)
    night.reach("Z")
    night.has_told("docked")
    driver.kill()
    night.send("c")
    night.driver(sites="s.yaml")
    ros.until(lambda: night.route.endswith("c"))
    assert steps(night) == ["dock", 19.3, "undock", 10]
    night.has_told("docked", "undocked")


def test_a_driver_that_restarts_while_docking_lets_that_end(ros, night, start):
    driver = start(dock_hangs=True)
    waypoint = night.send("Z")
    ros.until(lambda: night.events("approaching"))
    driver.kill()
    night.driver(sites="s.yaml")
    night.warned("waiting for someone else's dock_robot")
    night.faults(chargers=[CHARGER])
    assert night.result_of(waypoint).reason == ""
    assert steps(night) == ["dock", 19.3]


def test_an_alarm_just_short_of_the_dock_undocks_and_code_0_is_no_fault(ros, night, start):
    start(dock_hangs=True)
    night.send("Z")
    ros.until(lambda: night.events("approaching"))
    assert night.result_of(night.send("c", "alarm")).reason == ""
    assert steps(night) == ["dock", 19.3, "undock", 10]
    night.has_told("undocked")
    assert (night.misses, "Z" in night.route) == ([], False)


@pytest.mark.parametrize("humble", [False, True])
def test_an_alarm_on_the_way_to_the_dock_turns_the_robot_round(ros, night, start, humble):
    driver = start(never_reached=[[19.3, 0.0]], humble=humble)
    night.send("Z")
    ros.until(lambda: 19.3 in steps(night))
    waypoint = night.send("c", "alarm")
    ros.until(lambda: night.events("docking_cancelled") and steps(night)[-1] == 10)
    assert night.result_of(waypoint).reason == ""
    assert ("undock" in steps(night), "someone else" in driver.output) == (False, False)


def test_a_robot_that_cannot_undock_stays_and_says_so(night, start):
    start(start=CHARGER, undock_fails=True)
    waypoint = night.send("c")
    night.warned("cannot leave Z")
    assert set(steps(night)) == {"undock"}
    night.faults(chargers=[CHARGER])
    assert night.result_of(waypoint).reason == ""
    night.has_told("undocking_failed", "undocked")


def test_ctrl_c_cancels_the_docking(ros, night, start):
    driver = start(dock_hangs=True)
    night.send("Z")
    ros.until(lambda: night.events("approaching"))
    driver.ctrl_c()
    assert ros.status(driver) == 0
    ros.until(lambda: night.events("docking_cancelled"))


def test_without_a_docking_server_nav2_drives_to_the_pose(ros, night, tmp_path):
    (tmp_path / "s.yaml").write_text(SITES % "")
    night.server()
    driver = night.driver(sites="s.yaml", docking_server_wait=1)
    night.reach("Z")
    night.reach("c")
    assert steps(night) == [20, 10]
    night.has_told("docked", "undocked")
    assert "there is no docking server" in driver.output


def test_a_docking_server_that_has_only_its_node_yet_is_waited_for(ros, night, tmp_path):
    import rclpy

    (tmp_path / "s.yaml").write_text(SITES % "")
    unconfigured = rclpy.create_node("docking_server", context=ros.node.context)
    night.server()
    night.driver(sites="s.yaml", docking_server_wait=2)
    night.send("Z")
    night.warned("the docking server is not running")
    ros.spin(2.5)
    assert steps(night) == []
    unconfigured.destroy_node()


def test_the_kinematic_robot_charges_at_its_dock_and_backs_off_it(ros, night, tmp_path):
    sites = SITES.replace("x: 20", "x: 3") % "" + "battery: {runs: 50000, charges: 20}"
    (tmp_path / "s.yaml").write_text(sites)
    states, poses = ros.collect(ros.topics.BATTERY), ros.collect(ros.topics.ODOM)
    night.node("kinematic_robot", sites="s.yaml", speedup=10, start_charge=0.5)
    night.node("direct_driver", sites="s.yaml", use_sim_time=True)
    ros.until(lambda: poses and states and states[-1].percentage < 0.5)
    night.reach("Z")
    ros.until(lambda: states[-1].percentage == 1)
    night.reach("a")
    night.has_told("docked", "undocked")
    assert {state.power_supply_status for state in states} == {1, 2, 4}
    assert min(state.percentage for state in states) < 0.5
    assert min(pose.twist.twist.linear.x for pose in poses) == pytest.approx(-0.15)
