import numpy as np
import pytest

from helpers import CONFIG, point_game, random_game, random_sparse_game
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.formats import load_game
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.steering import Steering
from psg_patrol.live.driving.visit_monitor import VisitMonitor
from psg_patrol.live.simulation.kinematics import STEP, KinematicRobot
from psg_patrol.strategies import Settings, make_strategy


def entered(game, poses, period=0.1):
    monitor = VisitMonitor(game)
    spots = (spot for k, pose in enumerate(poses) for spot in monitor.observe(*pose, k * period))
    return [site for spot in spots for site in spot]


def test_jitter_makes_no_visit_and_a_stride_misses_none():
    game = point_game([(0, 0), (5, 0), (5.6, 0)])
    assert entered(game, [(0.99, 0), (1.1, 0), (0.95, 0), (1.3, 0), (0.9, 0)]) == [0, 0]
    assert entered(game, [(5.29, 0), (5.32, 0), (5.28, 0), (5.5, 0)]) == [1, 2]
    assert entered(game, [(-1.5, 0), (1.5, 0)]) == [0]
    assert entered(game, [(-9, 0), (20, 0)]) == []  # a relocation


@pytest.mark.parametrize("period", [1.1, 60, -0.1])
def test_nothing_is_made_up_between_two_poses_that_are_apart_in_time(period):
    game = point_game([(0, 0), (2, 0)])
    assert entered(game, [(-1.5, 0), (2.2, 0)], period) == [1]


def test_sites_of_one_spot_are_visited_once_and_only_when_all_are_in_reach():
    game = point_game([(0, 0), (0.3, 0)])
    assert entered(game, [(-0.9, 0)]) == []
    assert entered(game, [(x, 0) for x in (-0.9, -0.6, 0, 0.3, 0, 0.3, 1.2)]) == [0, 1]


def test_no_site_is_visited_through_a_wall():
    cells = np.zeros((100, 100), dtype=np.int8)
    cells[:70, 50] = 1
    game = Game(Layout([Site("a", 4.6, 2)], floor=FloorPlan(cells, 0.1, (0, 0))))
    assert (entered(game, [(5.4, 2)]), entered(game, [(3.8, 2)])) == ([], [0])


def test_a_mission_dwells_stays_and_gives_up_in_the_robots_own_time():
    events, game = [], point_game([(0, 0), (9, 0)], dwell=3)
    mission = Mission(
        game, 20, lambda *visit: events.append(visit), lambda leg, why: events.append((leg.id, why))
    )
    mission.offer(Leg("first", 0))
    mission.observe(0.5, 0, 0)
    mission.offer(Leg("stay", 0))
    for now in range(40):
        mission.tick(now, driving=True)
        if mission.goal and mission.goal.site == 0:
            mission.arrived()
        if events[-1] == ("stay", ""):
            events.append(now)
            mission.offer(Leg("far", 1))
    assert events[:5] == [(0, 0), ("first", ""), (0, 4), ("stay", ""), 7]
    assert events[5:] == [("far", "the drive took too long")]


@pytest.mark.parametrize(("speed", "radius"), [(0.3, 0.25), (0.5, 0.45), (2.5, 0.25)])
@pytest.mark.slow
def test_steering_reaches_random_sites_without_touching_a_wall_though_commands_lag(speed, radius):
    game, results = load_game(CONFIG / "sites" / "office.yaml", speed=speed, radius=radius), []
    mission = Mission(game, None, lambda *visit: None, lambda leg, why: results.append(why))
    robot, steering, pending = KinematicRobot(game), Steering(game, mission, 1.5), (0, 0)
    for k, site in enumerate(np.random.default_rng(0).permutation(game.size).tolist()):
        mission.offer(Leg(k, site))
        while len(results) == k:
            assert robot.steps < 25_000
            robot.step()
            mission.observe(*robot.pose[:2], robot.steps * STEP)
            mission.tick(robot.steps * STEP, driving=True)
            robot.command, pending = pending, steering.command(robot.pose, robot.steps * STEP)
    assert (results, robot.bumps) == ([""] * game.size, 0)


def test_the_kinematic_robot_notices_a_wall():
    robot = KinematicRobot(load_game(CONFIG / "sites" / "office.yaml"))
    robot.command = -1.0, 0.0
    for _ in range(40):
        robot.step()
    assert (robot.bumps > 0, robot.pose.x) == (True, pytest.approx(-11.85 + 0.25, abs=0.051))


@pytest.mark.parametrize("settings", [("tour",), ("sg", 9), ("bwalk", 1.1, "tour"), ("minimax",)])
@pytest.mark.parametrize("game", [random_sparse_game(1, 7), random_game(1, 7, max_idle=500)])
@pytest.mark.slow
def test_avoided_sites_are_left_out_and_those_behind_them_are_not(game, settings):
    strategy = make_strategy(game, Settings(*settings), 0)
    for avoided in ({0, 3}, set(), {0, 1, 2, 3, 5, 6}):
        strategy.avoid(avoided)
        sites = set()
        for _ in range(400):
            sites.add(site := strategy.next_site())
            strategy.visited(site, strategy._now + 30)
        assert sites == set(range(7)) - avoided
