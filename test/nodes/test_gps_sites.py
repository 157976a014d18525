"""Sites in latitude and longitude, and other frames that the robot does not have, over DDS."""

import math

import numpy as np
import pytest

DATUM = 48.1, 11.5
METRES_IN_A_DEGREE = 74_481.0, 111_192.0  # east and north, at that latitude
PLACES = {"a": (0, 0), "b": (20, 0), "c": (20, 15)}


@pytest.fixture(autouse=True)
def _gps_sites(night, tmp_path):
    degrees = np.array([*PLACES.values()]) / METRES_IN_A_DEGREE + DATUM[::-1]
    rows = (
        f"{name},{lat:.9f},{lon:.9f}\n" for name, (lon, lat) in zip(PLACES, degrees, strict=True)
    )
    (tmp_path / "s.csv").write_text("name,latitude,longitude\n" + "".join(rows))


def assert_sent_to(goals, places):
    assert {goal["frame"] for goal in goals} == {"map"}
    gaps = np.array([[math.dist(goal["goal"], place) for place in places] for goal in goals])
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 0.05


def test_with_a_datum_they_are_driven_in_the_map(night):
    night.server()
    night.driver(datum="'48.1,11.5'")
    night.planner(datum="'48.1,11.5'")
    night.more_visits(6)
    assert (set(night.route), night.misses) == (set("abc"), [])
    assert_sent_to(night.events("goal"), PLACES.values())


def test_without_one_no_goal_is_sent_and_the_driver_says_why(ros, night):
    night.server()
    night.driver()
    night.planner()
    ros.until(lambda: night.waypoints and "test_navigator" in ros.node.get_node_names())
    for _ in range(3):
        night.warned("no goal is sent, since the sites are GPS positions, with no place in the map")
    night.warned("set datum, or")
    assert (night.events("goal"), night.misses) == ([], [])


def test_nor_for_a_graph_without_positions(ros, night, tmp_path):
    nodes = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
    (tmp_path / "g.graphml").write_text(f"<graphml><graph>{nodes}</graph></graphml>")
    night.server()
    night.driver(sites="g.graphml")
    night.planner(sites="g.graphml")
    ros.until(lambda: night.waypoints and "test_navigator" in ros.node.get_node_names())
    for _ in range(3):
        night.warned("no goal is sent, since the sites' file gives no positions")
    assert night.events("goal") == []


def test_the_direct_driver_says_so_too(ros, night):
    commands, poses = ros.collect(ros.topics.commands(False)), ros.topics.ODOM.publisher(ros.node)
    driver = night.node("direct_driver")
    night.planner()

    def told():
        odometry = ros.topics.ODOM.message()
        odometry.header.frame_id, odometry.header.stamp = "map", ros.node.get_clock().now().to_msg()
        poses.publish(odometry)
        return night.waypoints and commands and "the sites are GPS positions" in driver.output

    ros.until(told)
    assert {(command.linear.x, command.angular.z) for command in commands} == {(0, 0)}


@pytest.mark.parametrize("has_to_ll", [True, False])
def test_from_ll_places_them_once_it_has_a_datum_and_again_when_that_changes(ros, night, has_to_ll):
    services = pytest.importorskip("robot_localization.srv", reason="needs robot_localization")
    datums = []

    def in_map(east, north):
        return (north + datums[-1], -east) if datums else (0.0, 0.0)

    def locate(request, reply):
        reply.ll_point.latitude = DATUM[0] if datums else 0.0
        return reply

    def convert(request, reply):
        assert datums or not has_to_ll, "this call would have crashed navsat_transform_node"
        degrees = request.ll_point.longitude - DATUM[1], request.ll_point.latitude - DATUM[0]
        point = in_map(*np.multiply(degrees, METRES_IN_A_DEGREE).tolist())
        reply.map_point.x, reply.map_point.y = point
        return reply

    ros.node.create_service(services.FromLL, "fromLL", convert)
    if has_to_ll:
        ros.node.create_service(services.ToLL, "toLL", locate)
    night.server()
    driver = night.driver()
    night.planner()
    night.warned("fromLL cannot convert positions yet")
    assert night.events("goal") == []
    for shift in (7.0, -30.0):
        datums.append(shift)
        ros.until(lambda: driver.output.count("fromLL puts the sites") == len(datums))
        night.more_visits(8)
        assert set(night.route[-3:]) == set("abc")
        assert_sent_to(night.events("goal")[-3:], [in_map(*place) for place in PLACES.values()])


def test_goals_cease_when_the_feedback_shows_another_frame(ros, night, tmp_path):
    (tmp_path / "s.csv").write_text("name,x,y\na,50,0\nb,60,0\n")
    night.server(frame="odom", speed=0.01)
    night.driver()
    night.planner()
    for _ in range(3):
        night.warned("no goal is sent, since poses are in the frame odom, and the sites in map")
    ros.until(lambda: night.events("canceled"))
    assert (len(night.events("goal")), night.misses) == (1, [])
