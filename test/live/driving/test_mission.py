"""The planner's and a driver's logic together, with a wheeled robot, in simulated time."""

import itertools
import math
import time
from dataclasses import replace

import numpy as np
import pytest

from helpers import CONFIG, point_game
from psg_patrol.floor.poses import Pose
from psg_patrol.formats import load_game
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.driving.detours import OBSTACLE_LASTS
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.steering import LEAD, Steering
from psg_patrol.live.planning.planner import Planning
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.options.planning import PlannerOptions

STEP = 0.05


class Rig:
    """A robot that round crates, each an x, a y and a radius, stop."""

    def __init__(self, game, start=None, crates=(), worker=None):
        self.game, self.crates, self.now = game, crates, 0.0
        self.pose = start or Pose(*game.travel.places[0])
        self.visits, self.results, self.track, self.commands = [], [], [], []
        self.pushed, self.problems, self.motors_on = 0.0, set(), True
        self.mission = Mission(
            game,
            None,
            lambda *visit: self.visits.append(visit),
            lambda leg, why: self.results.append((leg.site, why)),
            LEAD,
            worker,
        )
        self.steering = Steering(game, self.mission, 1.5)

    def command(self):
        self.mission.tick(self.now, driving=True)
        return self.steering.command(self.pose, self.now)

    def step(self):
        self.now += STEP
        self.mission.observe(*self.pose[:2], self.now)
        speed, turn = command = self.command()
        ahead = self.pose.then(Pose(speed * STEP, 0, turn * STEP))
        room = self.game.layout.radius
        if not self.motors_on:
            ahead = self.pose
        elif any(math.dist(ahead[:2], (x, y)) < radius + room for x, y, radius in self.crates):
            ahead, self.pushed = self.pose._replace(yaw=ahead.yaw), self.pushed + STEP
        self.pose = ahead
        self.track.append(ahead)
        self.commands.append(command)
        self.problems.add(self.steering.problem)

    def until(self, condition):
        deadline = self.now + 1000
        while not condition():
            assert self.now < deadline
            self.step()

    def follow(self, sites):
        """Offer each site as soon as the last is visited or missed, as the planner does."""
        for site in sites:
            done = len(self.results)
            self.mission.offer(leg := Leg(0, site))
            self.until(lambda leg=leg, done=done: leg.visited or self.missed(done))

    def missed(self, since=0):
        return [(site, why) for site, why in self.results[since:] if why]

    def clear_of_walls(self):
        floor = self.game.layout.floor
        return min(floor.room(pose[:2]) for pose in self.track) >= self.game.layout.radius


def planning_for(game, **values):
    values = PlannerOptions.from_values({"algorithm": "tour", **values})
    planning = Planning(game, values, TourClient(None, 1))
    while not planning.tick():
        time.sleep(0.01)
    return planning


def test_the_robot_keeps_its_speed_through_a_site_that_it_has_no_business_at():
    rig = Rig(point_game([(0, 0), (5, 0), (10, 0)], speed=0.5))
    rig.follow([0, 1, 2])
    assert min(speed for speed, _ in rig.commands[5:]) == pytest.approx(0.5)
    assert rig.results == [(0, ""), (1, "")]


@pytest.mark.parametrize("business", [{"yaw": 2.0}, {"dwell": 3}])
def test_the_robot_stops_for_a_heading_or_a_dwell(business):
    sites = [Site("a", 0, 0), Site("b", 5, 0, yaw=business.get("yaw")), Site("c", 10, 0)]
    rig = Rig(Game(Layout(sites, dwell=business.get("dwell", 0))))
    rig.follow([0, 1, 2])
    there = [pose for pose in rig.track if math.dist(pose[:2], (5, 0)) < 0.1]
    assert len(there) * STEP > 2
    assert max(pose.yaw for pose in there) == pytest.approx(business.get("yaw", 0), abs=0.11)


@pytest.mark.parametrize("yaw", [None, 1.0])
def test_each_stay_takes_one_slot_and_makes_no_goal(yaw):
    rig = Rig(Game(Layout([Site("a", 0, 0), Site("b", 0, 5, yaw=yaw)], speed=0.5)))
    rig.follow([0, 1])
    drive, goals = rig.mission.goal, set()
    for _ in range(8):
        rig.mission.offer(stay := Leg(0, 1))
        rig.until(lambda stay=stay: goals.add(rig.mission.goal) or stay.visited)
    assert goals == {drive, None}
    assert np.diff([at for _, at in rig.visits[1:]]) == pytest.approx([1] * 8, abs=2 * STEP)
    assert rig.pose.yaw == pytest.approx(yaw or math.pi / 2, abs=0.11)


@pytest.mark.parametrize("cause", ["pause", "silence", "taken away", "lost"])
def test_a_stay_becomes_a_drive_when_the_robot_may_be_elsewhere(cause):
    rig = Rig(point_game([(0, 0), (9, 0)], slot=20))
    rig.follow([0])
    rig.until(lambda: rig.results)
    mission, stay = rig.mission, Leg(1, 0)
    if cause == "pause":
        mission.offer(None)
    elif cause == "silence":
        mission.tick(rig.now + 11, driving=False)
    mission.offer(stay)
    if cause == "taken away":
        mission.observe(3, 0, rig.now + 1)
    elif cause == "lost":
        mission.lose_position("a jump")
    for seconds in range(12, 50):
        mission.tick(rig.now + seconds, driving=False)
    assert (mission.goal, len(rig.visits), rig.missed()) == (stay, 1, [])


def test_an_arrival_without_a_believed_pose_is_no_visit_and_not_the_sites_fault():
    rig = Rig(point_game([(0, 0), (9, 0)]))
    rig.mission.offer(Leg(0, 1))
    rig.mission.lose_position("the pose jumped")
    rig.mission.arrived()
    for now in range(12):
        assert rig.results == []
        rig.mission.tick(now, driving=False)
    assert (rig.visits, rig.results) == ([], [(1, "not localised: the pose jumped")])


@pytest.mark.parametrize("algorithm", ["tour", "bgt", "tsp_b"])
def test_close_sites_are_logged_together_once_for_each_arrival(algorithm):
    game = point_game([(0, 0), (8, 0), (8.3, 0), (4, 6)], speed=0.5)
    options = {"alpha": 1, "backbone": "tour"} if algorithm == "tsp_b" else {}
    rig, planning, heard = Rig(game), planning_for(game, algorithm=algorithm, **options), 0
    while len(rig.visits) < 24:
        if (site := planning.new_waypoint()) is not None:
            rig.mission.offer(Leg(0, site))
        if heard < len(rig.visits):  # one at a time, as they may come over DDS
            planning.visited(*rig.visits[heard])
            heard += 1
        rig.step()
    arrivals = [
        frozenset(site for site, _ in group)
        for _, group in itertools.groupby(rig.visits, key=lambda visit: visit[1])
    ]
    assert set(arrivals) == {frozenset(spot) for spot in ([0], [1, 2], [3])}
    assert all(before != after for before, after in itertools.pairwise(arrivals))
    turning = sum(abs(turn) for _, turn in rig.commands) * STEP
    assert turning < len(arrivals) * math.pi


def test_each_heading_of_a_spot_is_faced_in_one_stop():
    sites = [Site("a", 0, 0), Site("left", 5, 0, yaw=1.5), Site("right", 5, 0.1, yaw=-1.5)]
    rig = Rig(Game(Layout(sites)))
    rig.follow([0, 1])
    rig.until(lambda: len(rig.results) == 2)
    headings = [pose.yaw for pose in rig.track if pose.x > 4.8]
    assert (max(headings), headings[-1]) == pytest.approx((1.5, -1.5), abs=0.11)
    assert [site for site, _ in rig.visits] == [0, 2, 1]


def test_a_waypoint_faces_the_way_of_arrival_and_a_stay_keeps_that():
    planning = planning_for(point_game([(0, 0), (0, 5)]))
    planning.visited(0, 0)
    assert planning.pose_for(1) == pytest.approx((0, 5, math.pi / 2))
    planning.visited(1, 5)
    assert planning.pose_for(1).yaw == pytest.approx(math.pi / 2)


def test_the_planner_warns_of_a_robot_that_does_not_arrive():
    planning = planning_for(point_game([(0, 0), (0, 5)]))
    planning.visited(0, 100)
    planning.new_waypoint(100)
    assert (planning.warnings(129), planning.warnings(140)) == (
        [],
        ["the robot is 10 s overdue at s1"],
    )


@pytest.fixture(scope="module")
def office():
    return load_game(CONFIG / "sites" / "office.yaml")


def crate_on_way(office, start, end, share, radius):
    rig = Rig(office, Pose(*office.travel.places[start]))
    rig.follow([start, end])
    return (*rig.track[int(share * len(rig.track))][:2], radius)


def test_the_robot_backs_off_from_a_crate_and_goes_round_it(office):
    start, end = office.index("stock"), office.index("dock")
    crate = crate_on_way(office, start, end, 0.6, 0.3)
    rig = Rig(office, Pose(*office.travel.places[start]), [crate])
    rig.follow([start, end])
    pushed = rig.pushed
    assert (rig.missed(), rig.clear_of_walls(), 0 < pushed < 10) == ([], True, True)
    assert min(speed for speed, _ in rig.commands) == -0.2
    assert any("got stuck" in problem for problem in rig.problems)
    rig.follow([start, end])
    assert (rig.pushed, rig.steering.problem) == (pushed, "")


def test_a_site_behind_a_blocked_door_is_given_up_and_reached_once_the_door_is_free(office):
    start, end = office.index("reception"), office.index("records")
    free = Rig(office, Pose(*office.travel.places[start]))
    free.follow([start, end])
    door = min(free.track, key=lambda pose: office.layout.floor.room(pose[:2]))
    rig = Rig(office, Pose(*office.travel.places[start]), [(*door[:2], 0.6)])
    rig.follow([start, end, start])
    assert ([site for site, _ in rig.missed()], rig.pushed < 15) == ([end], True)
    rig.crates, rig.now = (), rig.now + OBSTACLE_LASTS
    rig.follow([end])
    assert (len(rig.missed()), rig.clear_of_walls()) == (1, True)


def test_without_a_map_a_crate_costs_the_site_within_seconds():
    rig = Rig(point_game([(0, 0), (9, 0), (0, 9)], speed=0.5), crates=[(4, 0, 0.4)])
    rig.follow([0, 1, 2])
    assert ([site for site, _ in rig.missed()], rig.pushed < 3.1) == ([1], True)


def test_motors_that_were_off_leave_no_obstacle_behind(office):
    start, end = office.index("stock"), office.index("dock")
    rig = Rig(office, Pose(*office.travel.places[start]))
    rig.follow([start])
    rig.mission.offer(Leg(0, end))
    rig.until(lambda: rig.commands[-1][0] > 0.45)
    rig.motors_on = False
    rig.until(rig.missed)
    assert "cannot back off" in rig.missed()[0][1]
    rig.motors_on, steps = True, len(rig.commands)
    rig.follow([end])
    assert rig.commands[steps + 1][0] > 0.4  # straight on


def test_a_base_far_slower_than_the_model_has_not_stalled(office):
    class Slow(Rig):
        def step(self):
            before = self.pose
            super().step()
            x, y = np.add(before[:2], np.subtract(self.pose[:2], before[:2]) / 5)
            self.pose = Pose(x, y, self.pose.yaw)

    rig = Slow(Game(replace(office.layout, speed=1)))
    rig.follow([0, 1])
    assert (rig.problems, rig.missed()) == ({""}, [])
