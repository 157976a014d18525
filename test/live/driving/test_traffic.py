"""Direct drivers and solid robots, joined as the nodes join them."""

import itertools
import math

import numpy as np
import pytest

from helpers import point_game
from psg_patrol.floor.floor_plan import FREE, WALL, FloorPlan
from psg_patrol.floor.poses import Pose
from psg_patrol.live.driving.docking.by_pose import Backing
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.stall import StallWatch
from psg_patrol.live.driving.steering import LEAD, Steering
from psg_patrol.live.driving.traffic import Traffic
from psg_patrol.live.simulation.kinematics import STEP, KinematicRobot


class Driver:
    def __init__(self, game, name, sites):
        self.name, self.left, self.results = name, list(sites[1:]), []
        self.robot = KinematicRobot(game, game.travel.places[sites[0]])
        self.traffic = Traffic(game.layout, name)
        self.mission = Mission(
            game, None, lambda *_: None, lambda _, why: self.results.append(why), LEAD
        )
        self.steering = Steering(game, self.mission, 1.5, traffic=self.traffic)

    def answer(self, now):
        if self.mission.leg is None and self.left:
            self.mission.offer(Leg(len(self.left), self.left.pop(0)))
        self.mission.observe(*self.robot.pose[:2], now)
        self.mission.tick(now, driving=True)
        self.robot.command = self.steering.command(self.robot.pose, now)
        return self.steering.way_from(self.robot.pose), self.traffic.rank


def drive(game, *trips):
    """Why each leg failed, if it did. Each robot hears of the others one step late."""
    drivers = [Driver(game, name, sites) for name, sites in zip("abc", trips, strict=False)]
    step = 0
    while any(driver.left or driver.mission.leg for driver in drivers):
        step += 1
        told = {driver.name: driver.answer(step * STEP) for driver in drivers}
        for driver, other in itertools.permutations(drivers, 2):
            driver.traffic.hear(other.name, *told[other.name], step * STEP)
            assert math.dist(driver.robot.pose[:2], other.robot.pose[:2]) >= 2 * game.layout.radius
        for driver in drivers:
            driver.robot.step([other.robot for other in drivers if other is not driver])
            assert not driver.steering.problem
    assert [(d.robot.collisions, d.robot.bumps) for d in drivers] == [(0, 0)] * len(trips)
    return [why for driver in drivers for why in driver.results]


def corridor(points, far_room=True, visit_radius=0.8):
    """Two rooms of 4 m, and between them 6 m that are too narrow to pass in."""
    cells = np.full((42, 142), WALL, dtype=np.int8)
    cells[1:41, 1:41] = cells[16:26, 1:141] = FREE
    if far_room:
        cells[1:41, 101:141] = FREE
    return point_game(points, floor=FloorPlan(cells, 0.1, (0, 0)), visit_radius=visit_radius)


ENDS = [(1, 1), (13, 3), (1, 3), (13, 1), (3, 3.4), (11, 0.8)]


@pytest.mark.parametrize("trips", [([0, 1], [3, 2]), ([3, 2], [0, 1]), ([0, 1], [1, 0])])
def test_two_that_meet_in_a_corridor_both_get_through(trips):
    assert drive(corridor(ENDS), *trips) == ["", ""]


@pytest.mark.slow
def test_three_go_back_and_forth_through_one_corridor():
    assert drive(corridor(ENDS), [0, 1, 0, 1], [3, 2, 3, 2], [4, 5, 4, 5]) == [""] * 9


def test_one_in_a_dead_end_gets_the_right_of_way():
    game = corridor([(1, 1), (13, 2.1), (11, 2.1), (1, 3)], far_room=False)
    assert drive(game, [0, 1], [2, 3]) == ["", ""]


def test_without_a_map_they_pass_each_other_and_one_that_stands():
    assert drive(point_game([(0, 0), (8, 0), (4, 0)]), [0, 1], [1, 0], [2]) == ["", ""]


def test_a_site_on_which_another_stands_is_visited_from_beside_it():
    assert drive(point_game([(0, 0), (4, 0)]), [0, 1], [1]) == [""]


def test_a_site_in_a_corner_is_visited_from_the_side_that_can_be_reached():
    game = corridor([(3, 3.4), (1, 1), (1.05, 1.06)], visit_radius=1.0)
    assert drive(game, [0, 1], [2]) == [""]


def test_one_that_stands_in_the_corridor_makes_a_miss_and_no_collision():
    assert drive(corridor([(1, 1), (13, 3), (7, 2.1)]), [0, 1], [2]) == ["the drive took too long"]


@pytest.mark.parametrize("seed", range(4))
def test_three_that_cross_at_random_never_take_each_other_for_a_stall(seed):
    game, rng = point_game([(0, 0), (3, 0), (3, 3), (0, 3), (6, 1)]), np.random.default_rng(seed)
    trips = [(start + np.cumsum([0, *rng.integers(1, 5, 5)])) % 5 for start in range(3)]
    assert drive(game, *(trip.tolist() for trip in trips)) == [""] * 15


def test_a_base_that_is_slow_to_start_after_a_wait_has_not_stalled_until_the_timeout():
    watch, times = StallWatch(3.0), np.arange(0, 14, 0.125)
    stalls = [t for t in times if watch.has_stalled(Pose(0, 0), t, (float(t > 10), 0.0))]
    assert stalls[0] == 13


def test_a_robot_that_is_stuck_does_not_back_into_another():
    game = point_game([(0, 0), (5, 0), (-0.7, 0)])
    stuck, behind = Driver(game, "a", [0, 1]), KinematicRobot(game, game.travel.places[2])
    unseen = KinematicRobot(game, np.array([0.5, 0]))
    for step in range(200):
        stuck.traffic.hear("b", np.array([behind.pose[:2]]), 0, step * STEP)
        stuck.answer(step * STEP)
        stuck.robot.step([unseen])
        assert stuck.robot.pose.x - behind.pose.x > 2 * game.layout.radius + 0.05
    assert stuck.results == ["the robot got stuck at (0.0, 0.0)"]


@pytest.mark.parametrize(("other", "speed"), [((-0.6, 0), 0), ((-0.6, 0.6), -0.15)])
def test_a_robot_backs_off_its_dock_only_if_no_other_is_behind_it(other, speed):
    driver = Driver(point_game([(0, 0), (5, 0)]), "a", [0])
    driver.traffic.hear("b", np.array([other]), 0, 1.0)
    assert Backing(driver.mission, driver.traffic).command(Pose(0, 0), 1.0) == (speed, 0)


def test_a_robot_that_is_driven_blindly_is_stopped_by_another():
    game = point_game([(0, 0), (2, 0)])
    blind, other = (KinematicRobot(game, place) for place in game.travel.places)
    blind.command = 1.0, 0.0
    for _ in range(100):
        blind.step([other])
    assert blind.collisions
    assert blind.pose.x == pytest.approx(1.5, abs=STEP)


@pytest.mark.parametrize("way", [[], [[math.nan, 0]], [[0.6, 0], [math.inf, 1e300]]])
def test_a_malformed_way_is_passed_over(way):
    traffic, own = Traffic(point_game([(0, 0), (4, 0)]).layout, "b"), np.array([[0.0, 0], [4, 0]])
    traffic.hear("a", np.reshape(way, (-1, 2)), 9, 1.0)
    traffic.give_way(own[0], 1.0)
    assert traffic.aside is None
    assert traffic.way_round(own, False, 1.0) is own
