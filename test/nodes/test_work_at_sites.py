"""Arrivals, tasks and reloads in a driver, over DDS."""

import math

import pytest

from psg_patrol.errors import PatrolError


def sites_with(*tasks):
    rows = (f"- {{name: {'abcd'[k]}, x: {10 * k}, y: 0, task: {t}}}" for k, t in enumerate(tasks))
    return "\n".join(["sites:", *rows, "- {name: e, x: 0, y: 10}"])


def test_the_arrival_comes_when_the_robot_stands_and_before_the_dwell(ros, night, tmp_path):
    (tmp_path / "s.yaml").write_text(
        "dwell: 1\nsites: [{name: a, x: 0, y: 0, yaw: 0}, {name: b, x: 3, y: 0, yaw: 1.57}]"
    )
    night.server(speed=2)
    night.driver(sites="s.yaml")
    night.planner(sites="s.yaml")
    # Arrivals are not kept, so the first few may come before the driver has discovered us.
    ros.until(lambda: any(arrival.site == "b" for arrival in night.arrivals))
    arrival = next(arrival for arrival in night.arrivals if arrival.site == "b")
    result = night.result_of(arrival.id)
    leg = night.results.index(result)
    ros.until(lambda: len(night.visits) > leg)
    visit = night.visits[leg]
    seen, stood, left = (ros.messages.from_stamp(m.stamp) for m in (visit, arrival, result))
    assert (visit.site, result.site, result.reason) == ("b", "b", "")
    assert ros.messages.pose_of(arrival.pose.pose) == pytest.approx((3, 0, 1.57))
    assert seen < stood <= left - 0.9
    assert night.events("succeed")[leg]["place"] == [3, 0]


def test_tasks_that_work_fail_are_absent_or_unknown_are_told_and_the_patrol_goes_on(
    ros, night, tmp_path
):
    from std_srvs.srv import SetBool, Trigger

    asked = []

    def lamp(request, response):
        asked.append(request.data)
        return SetBool.Response(success=True)

    ros.node.create_service(SetBool, "lamp", lamp)
    ros.node.create_service(Trigger, "door", lambda *_: Trigger.Response(message="it is ajar"))
    tasks = (
        "{name: lamp, type: std_srvs/srv/SetBool, request: {data: true}}",
        "door",
        "{name: nobody, timeout: 0.5}",
        "{name: x, type: no_msgs/srv/Work}",
    )
    (tmp_path / "s.yaml").write_text(sites_with(*tasks))
    night.server()
    driver = night.driver(sites="s.yaml")
    night.warned("the task fails at d (x: no_msgs is not installed")
    for site in "abcde":
        night.reach(site)
    night.has_told("task_done", *["task_failed"] * 3)
    assert [event.detail for event in night.told][1:3] == [
        "door: it is ajar",
        "nobody: no server of type std_srvs/srv/Trigger has that name",
    ]
    assert (asked, "the task door at b failed" in driver.output) == ([True], True)


@pytest.mark.parametrize("driver", ["nav2_driver", "direct_driver"])
def test_a_task_that_hangs_is_cancelled_at_its_time_out_or_by_an_alarm(
    ros, night, tmp_path, driver
):
    from rclpy.action import ActionServer, CancelResponse
    from rclpy.callback_groups import ReentrantCallbackGroup
    from rclpy.task import Future
    from std_srvs.srv import Trigger

    from psg_patrol.action import DriveToPose

    goals, group = [], ReentrantCallbackGroup()

    async def hang(*request):
        goals.append(request[0])
        await Future()

    def accept(_):
        return CancelResponse.ACCEPT

    arm = ActionServer(
        ros.node, DriveToPose, "arm", hang, callback_group=group, cancel_callback=accept
    )
    ros.node.create_service(Trigger, "slow", hang, callback_group=group)
    action = "name: arm, type: psg_patrol/action/DriveToPose"
    tasks = (
        f"{{{action}, timeout: 9000, goal: {{pose: {{pose: {{position: {{z: 2}}}}}}}}}}",
        f"{{{action}, timeout: 2}}",
        "{name: slow, timeout: 2}",
    )
    (tmp_path / "s.yaml").write_text(sites_with(*tasks))
    if driver == "nav2_driver":
        night.server()
        night.driver(sites="s.yaml")
    else:
        night.node("kinematic_robot", sites="s.yaml", speedup=10)
        night.node(driver, sites="s.yaml", use_sim_time=True, speed=3)
    night.send("a")
    night.is_in_state("waiting for the task arm at a")
    ros.until(lambda: goals)
    assert night.result_of(night.send("b", "alarm")).reason == ""
    ros.until(lambda: len(goals) == 2 and all(goal.is_cancel_requested for goal in goals))
    night.reach("c")
    night.has_told(*["task_failed"] * 3)
    assert [event.detail for event in night.told] == [
        "arm: cut short, since an alarm came",
        "arm: it did not end within 2 s",
        "slow: it did not end within 2 s",
    ]
    assert goals[0].request.pose.pose.position.z == 2
    arm.destroy()


def test_a_reload_keeps_the_goal_and_brings_a_site_whose_waypoint_came_first(ros, night, tmp_path):
    reloads = ros.topics.RELOADS.publisher(ros.node)
    night.server(speed=0)
    driver = night.driver()
    night.send("b")
    night.sent_to("b")
    (tmp_path / "s.csv").write_text("name,x,y\nb,10,0\nq,3,9\n")
    reloads.publish(ros.msg.SitesReload(revision=1))
    ros.until(lambda: "reloaded 2 sites" in driver.output)
    ros.spin(0.3)
    assert len(night.events("goal", "cancel")) == 1
    night.faults()
    night.reach("b")
    (tmp_path / "s.csv").write_text("name,x,y\nnew,9,9\nb,10,0\n")
    waypoint = night.send("new")
    ros.spin(0.3)
    reloads.publish(ros.msg.SitesReload(revision=2))
    assert night.result_of(waypoint).reason == ""
    assert "unknown site 'q'" in night.result_of(night.send("q")).reason


@pytest.mark.parametrize(
    ("values", "problem"),
    [
        ({"percentag": 1}, "did you mean 'percentage'"),
        ({"percentage": "full"}, "percentage: 'full' does not fit float"),
        ({"percentage": 1e39}, "does not fit float"),
        ({"power_supply_status": 256}, "256 does not fit uint8"),
        ({"power_supply_status": 1.5}, "does not fit uint8"),
        ({"present": 1}, "does not fit boolean"),
        ({"location": None}, "does not fit string"),
        ({"cell_voltage": 3}, "must be a list"),
        ({"header": {"stamp": 3}}, "header: stamp: must be a mapping of sec, nanosec"),
    ],
)
def test_a_value_that_does_not_fit_its_field_is_named(values, problem):
    messages = pytest.importorskip("sensor_msgs.msg")
    from psg_patrol.nodes.support.driving.interfaces import filled

    with pytest.raises(PatrolError, match=problem):
        filled(messages.BatteryState(), values)


def test_filled_fields_survive_the_wire():
    messages = pytest.importorskip("sensor_msgs.msg")
    from rclpy.serialization import deserialize_message, serialize_message

    from psg_patrol.nodes.support.driving.interfaces import filled

    def sent(kind, **values):
        return deserialize_message(serialize_message(filled(kind(), values)), kind)

    info = sent(messages.CameraInfo, distortion_model=7, width="007", d=[1, "1e3"], k=[2] * 9)
    assert (info.distortion_model, info.width, list(info.d), math.fsum(info.k)) == (
        "7",
        7,
        [1, 1000],
        18,
    )
    assert sent(messages.PointCloud, points=[{"x": 1}, {"y": 2}]).points[1].y == 2
    with pytest.raises(PatrolError, match="a list of 2 does not fit"):
        sent(messages.CameraInfo, k=[1, 2])
