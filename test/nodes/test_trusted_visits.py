"""The Nav2 driver over DDS: poses that cannot be believed, driving on, and making way."""

import math

import pytest

from night import PLACES


def estimate(x, y, deviation=0.1):
    from geometry_msgs.msg import PoseWithCovarianceStamped

    message = PoseWithCovarianceStamped()
    message.header.frame_id = "map"
    message.pose.pose.position.x, message.pose.pose.position.y = float(x), float(y)
    message.pose.covariance[0] = message.pose.covariance[7] = deviation**2
    return message


def amcl(ros):
    return ros.topics.Topic("amcl_pose", type(estimate(0, 0)), 1, kept=True).publisher(ros.node)


def test_a_pose_that_jumps_from_site_to_site_makes_no_visit(ros, night):
    estimates, poses = amcl(ros), ros.collect(ros.topics.ROBOT_POSE)
    driver = night.driver(max_speed=0.01)
    ros.until(lambda: estimates.publish(estimate(5, 5)) or poses)
    for place in [*PLACES.values()] * 5:
        estimates.publish(estimate(*place))
        ros.spin(0.05)
    ros.until(lambda: "not localised, so no visit counts: the pose jumped" in driver.output)
    ros.until(lambda: estimates.publish(estimate(*PLACES["d"])) or night.visits)
    assert night.route == "d"


def test_a_robot_that_was_lost_before_the_driver_began_visits_and_blocks_no_site(ros, night):
    estimates, statuses = amcl(ros), ros.collect(ros.topics.STATUS)
    estimates.publish(estimate(0, 0, deviation=4))
    night.server(speed=0.2)
    night.driver()
    night.warned("not localised, so no visit counts: the pose is uncertain by 4.0 m")
    night.planner()
    night.sent_to("b")
    assert [miss.reason[:13] for miss in night.misses] == ["not localised"]
    ros.spin(1.5)
    assert (night.route, any(status.blocked for status in statuses)) == ("", False)


def test_the_pose_comes_from_tf_while_the_robot_is_driven_by_hand(ros, night):
    tf2_ros = pytest.importorskip("tf2_ros", reason="tf2 is not installed")
    broadcaster, poses = tf2_ros.TransformBroadcaster(ros.node), ros.collect(ros.topics.ROBOT_POSE)

    def seen_at(x):
        moves = tf2_ros.TransformStamped(child_frame_id="base_link")
        moves.header.frame_id, moves.header.stamp = "map", ros.node.get_clock().now().to_msg()
        moves.transform.translation.x = x
        broadcaster.sendTransform(moves)
        return poses and poses[-1].pose.position.x == x

    night.driver()
    for x in (7.0, 9.5, 13.0):
        ros.until(lambda x=x: seen_at(x))
    night.warned("tf has no new pose of base_link")
    assert night.route == "b"


def test_the_next_goal_comes_while_the_robot_is_still_short_of_a_site(ros, night):
    night.server(speed=0, start=[9.4, 0.0])
    night.driver()
    waypoints = ros.topics.WAYPOINT.publisher(ros.node)
    waypoints.publish(ros.msg.Waypoint(id=1, site="b"))
    ros.until(lambda: night.route == "b")
    waypoints.publish(ros.msg.Waypoint(id=2, site="c"))
    night.sent_to("c")
    assert (night.events("succeed", "cancel"), night.misses) == ([], [])


def test_goals_face_the_way_of_arrival_and_none_is_cancelled(ros, night):
    night.server(speed=10)
    night.driver()
    night.planner()
    night.more_visits(6)
    headings = {tuple(event["goal"]): event["yaw"] for event in night.events("goal")}
    assert [math.sin(headings[tuple(PLACES[site])]) for site in "bcda"] == pytest.approx(
        [0, 1, 0, -1], abs=1e-6
    )
    assert (night.events("cancel"), night.misses, night.route[:6]) == ([], [], "abcdab")


def test_stays_send_no_goal(ros, night, tmp_path):
    (tmp_path / "s.csv").write_text("name,x,y\nonly,3,0\n")
    night.server()
    night.driver(slot=0.2)
    night.planner(slot=0.2)
    night.more_visits(2)
    goals = len(night.events("goal"))
    night.more_visits(5)
    assert (len(night.events("goal")), night.misses) == (goals, [])


@pytest.mark.parametrize("action", ["dock_robot", "navigate_through_poses"])
def test_the_robot_is_left_to_another_action_until_it_ends_or_its_server_goes(ros, night, action):
    from action_msgs.msg import GoalStatus, GoalStatusArray

    topic = ros.topics.Topic(f"{action}/_action/status", GoalStatusArray, 1, kept=True)
    statuses = topic.publisher(ros.node)
    night.server(speed=0.01, start=[5.0, 0.0])
    night.driver(retries=0)
    night.planner()
    night.more_events("goal")
    for ending in ("success", "death"):
        statuses.publish(GoalStatusArray(status_list=[GoalStatus(status=2)]))
        night.more_events("canceled")
        goals = len(night.events("goal"))
        night.warned(f"waiting for someone else's {action}")
        ros.spin(2)
        assert len(night.events("goal")) == goals
        if ending == "success":
            statuses.publish(GoalStatusArray(status_list=[GoalStatus(status=4)]))
        else:
            ros.node.destroy_publisher(statuses)
        night.more_events("goal")
    assert night.misses == []


def test_a_goal_names_the_behavior_tree_if_the_action_has_one(ros, night):
    from nav_server import Action

    driver = night.driver(behavior_tree="route.xml")
    if hasattr(Action.Goal(), "behavior_tree"):
        night.server()
        night.planner()
        night.more_events("goal")
        assert night.events("goal")[0]["tree"] == "route.xml"
    else:
        assert (ros.status(driver), "has no behavior_tree" in driver.output) == (2, True)
