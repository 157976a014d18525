import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial import cKDTree

from helpers import CONFIG, DATA, needs_data
from psg_patrol.floor.floor_plan import WALL
from psg_patrol.formats import load_game, read_trace
from psg_patrol.game import VISIBILITIES

OFFICE = CONFIG / "sites" / "office.yaml"
PUBLIC = {
    "depot": ("nav2/graphs/depot_graph.geojson", "nav2/maps/depot.yaml"),
    "cumberland": [f"patrolling_sim/cumberland/cumberland.{kind}" for kind in ("graph", "yaml")],
}


def on_map(name, *marks):
    return pytest.param(name, marks=[pytest.mark.xdist_group(name), *marks])


@pytest.fixture(scope="module", params=[on_map("office"), *(on_map(n, needs_data) for n in PUBLIC)])
def patrol(request, new_bench):
    """What one run of the kinematic robot on a map leaves."""
    name = request.param
    sites, map_file = (DATA / path for path in PUBLIC[name]) if name in PUBLIC else (OFFICE, "")
    game = load_game(sites, map=map_file)
    visits = len(game.loop) + 15
    with new_bench() as ros:
        poses, scores = ros.collect(ros.topics.ODOM), ros.collect(ros.topics.SCORE)
        flags = ["--sites", sites, "--map", map_file, "--visits", visits, "--visit-log", "v.csv"]
        sim = ros.run("psg-patrol", "sim", "--robot", "kinematic", "--algorithm", "tour", *flags)
        nodes = ["planner", "recorder", "direct_driver", "kinematic_robot"]
        nodes += [f"adversary_{visibility}" for visibility in VISIBILITIES]
        ros.until(lambda: sim.output.count("visibility ") >= 3 and any(s.visits for s in scores))
        libraries = {node: sim.libraries_of(node) for node in nodes}
        assert ros.status(sim) == 0
    return SimpleNamespace(
        game=game,
        visits=visits,
        output=sim.output,
        libraries=libraries,
        scores=scores,
        trace=read_trace(ros.folder / "v.csv", game),
        places=np.array([ros.messages.pose_of(pose.pose.pose)[:2] for pose in poses]),
        times=np.array([ros.messages.from_stamp(pose.header.stamp) for pose in poses]),
    )


def test_the_kinematic_robot_touches_no_wall(patrol):
    assert "touched a wall 0 times" in patrol.output
    floor = patrol.game.layout.floor
    gaps, _ = cKDTree(floor.to_metres(np.argwhere(floor.cells == WALL))).query(patrol.places)
    assert gaps.min() > patrol.game.layout.radius + floor.resolution / math.sqrt(2)


def test_every_site_is_really_visited_and_the_visits_are_scored(patrol):
    layout, trace, times = patrol.game.layout, patrol.trace, patrol.times
    assert set(trace.sites.tolist()) == set(range(len(layout.sites)))
    for time, site in zip(trace.times, trace.sites, strict=True):
        if abs(times[nearest := np.abs(times - time).argmin()] - time) < 0.01:
            point = layout.sites[site]
            assert math.dist(patrol.places[nearest], (point.x, point.y)) <= layout.visit_radius
    assert any(s.is_final and s.visits == patrol.visits and s.payoff for s in patrol.scores)


def test_no_node_reads_the_maps_image_or_works_out_travel(patrol):
    for node, libraries in patrol.libraries.items():
        assert not any(name in libraries for name in ("/scipy/", "/PIL/", "tour_search")), node
    assert all("librcl" in patrol.libraries[node] for node in ("planner", "adversary_none"))


@pytest.mark.parametrize("stamped", [False, True])
def test_the_robot_is_stopped_when_its_pose_goes_stale_and_at_the_end(ros, tmp_path, stamped):
    (tmp_path / "s.csv").write_text("name,x,y\nfar,500,0\nfarther,900,0\n")
    commands = ros.collect(ros.topics.commands(stamped))
    odometry, waypoints = (t.publisher(ros.node) for t in (ros.topics.ODOM, ros.topics.WAYPOINT))
    waypoints.publish(ros.msg.Waypoint(id=1, site="far"))
    driver = ros.start(
        "direct_driver", sites="s.csv", stamped=stamped, pose_timeout=1, stall_timeout=3600
    )

    def speed(age=0, frame="map", x=0.0):
        if age is not None:
            now = ros.node.get_clock().now().nanoseconds / 1e9
            pose = ros.messages.stamped_pose(ros.messages.Pose(x, 0), frame, now - age)
            message = ros.topics.ODOM.message(header=pose.header)
            message.pose.pose = pose.pose
            odometry.publish(message)
        return (commands[-1].twist if stamped else commands[-1]).linear.x if commands else None

    for fault in ({"age": None}, {"age": 5}, {"frame": "odom"}, {"x": math.nan}):
        ros.until(lambda: speed() == 1)
        ros.until(lambda fault=fault: speed(**fault) == 0)
    ros.until(lambda: speed() == 1)
    driver.ctrl_c()
    ros.until(lambda: speed() == 0 and driver.poll() is not None)
    assert driver.returncode == 0


def test_markers_show_exposure_the_goal_attacks_and_the_map(ros):
    markers, grids = ros.collect(ros.topics.MARKERS), ros.collect(ros.topics.MAP)
    wanted = ros.topics.VISITS, ros.topics.WAYPOINT, ros.topics.ATTACKS, ros.topics.CLOCK
    visits, waypoints, attacks, clock = (topic.publisher(ros.node) for topic in wanted)
    ros.start("markers", sites=OFFICE, use_sim_time=True)
    game = load_game(OFFICE)
    for site, seconds in ((0, 1), (1, 1000)):
        visits.publish(ros.msg.Visit(site=game.names[site], stamp=ros.messages.to_stamp(seconds)))
    waypoints.publish(ros.msg.Waypoint(site=game.names[2]))

    def shown():
        clock.publish(ros.topics.CLOCK.message(clock=ros.messages.to_stamp(1000)))
        attacks.publish(ros.msg.AttackOutcome(site=game.names[0]))
        groups = {}
        for marker in markers[-1].markers if markers else ():
            groups.setdefault(marker.ns, []).append(marker)
        return {"goal", "attacks"} <= set(groups) and groups["sites"][0].color.r > 0.8 and groups

    ros.until(lambda: shown() and grids)
    groups = shown()
    assert groups["sites"][1].color.b > 0.8
    assert groups["goal"][0].pose.position.x == game.layout.sites[2].x
    assert [marker.text for marker in groups["names"]] == game.names
    assert (np.reshape(grids[0].data, game.layout.floor.cells.shape) == 100).sum() == (
        game.layout.floor.cells == WALL
    ).sum()


def odometry_at(ros, seconds, x=0.0, frame="map"):
    pose = ros.messages.stamped_pose(ros.messages.Pose(x, 0), frame, seconds)
    message = ros.topics.ODOM.message(header=pose.header)
    message.pose.pose = pose.pose
    return message


class SlowSimulation:
    """A driver on its way east, whose clock and odometry advance only when told to."""

    def __init__(self, ros, folder, **parameters):
        (folder / "s.csv").write_text("name,x,y\nfar,500,0\nfarther,900,0\n")
        self.ros, self.now, self.commands = ros, 1.0, ros.collect(ros.topics.commands(False))
        wanted = ros.topics.ODOM, ros.topics.CLOCK, ros.topics.WAYPOINT
        self._odometry, self._clock, waypoints = (topic.publisher(ros.node) for topic in wanted)
        waypoints.publish(ros.msg.Waypoint(id=1, site="far"))
        self.driver = ros.start("direct_driver", sites="s.csv", use_sim_time=True, **parameters)

    def step(self, odometry=True, **pose):
        """Let 0.05 s pass, and return the speed that was last commanded."""
        self.now += 0.05
        if odometry:
            self._odometry.publish(odometry_at(self.ros, self.now, **pose))
        self._clock.publish(
            self.ros.topics.CLOCK.message(clock=self.ros.messages.to_stamp(self.now))
        )
        self.ros.spin(0.02)
        return self.commands[-1].linear.x if self.commands else None


def test_pose_timeout_counts_simulated_seconds(ros, tmp_path):
    world = SlowSimulation(ros, tmp_path, pose_timeout=1, stall_timeout=3600)
    ros.until(lambda: world.step() == 1)
    ros.spin(3)
    assert world.commands[-1].linear.x == 1
    ros.until(lambda: world.step(odometry=False) == 0)


def test_a_robot_that_does_not_move_is_backed_off_and_reported(ros, tmp_path):
    results, world = ros.collect(ros.topics.WAYPOINT_RESULT), SlowSimulation(ros, tmp_path)
    ros.until(lambda: world.step() == -0.2)
    ros.until(lambda: world.step() == 0 and results and "got stuck at" in world.driver.output)
    assert results[0].status == results[0].FAILED


def test_a_robot_whose_pose_jumps_is_stopped_until_it_is_steady(ros, tmp_path):
    world = SlowSimulation(ros, tmp_path, stall_timeout=3600, max_speed=0.1)
    ros.until(lambda: world.step() == 1)
    ros.until(lambda: world.step(x=world.now * 100) == 0 and "not localised" in world.driver.output)
    ros.until(lambda: world.step(x=30) == 1)


def test_odometry_in_a_frame_of_its_own_is_placed_by_tf(ros, tmp_path):
    tf2_ros = pytest.importorskip("tf2_ros", reason="tf2 is not installed")
    visits, world = ros.collect(ros.topics.VISITS), SlowSimulation(ros, tmp_path)
    origin = tf2_ros.TransformStamped(child_frame_id="odom")
    origin.header.frame_id, origin.transform.translation.x = "map", 890.0
    broadcaster = tf2_ros.StaticTransformBroadcaster(ros.node)
    broadcaster.sendTransform(origin)
    ros.until(lambda: world.step(x=10, frame="odom") is not None and visits)
    assert visits[0].site == "farther"
