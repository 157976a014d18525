from xml.etree import ElementTree

import numpy as np
import pytest

from helpers import point_game
from psg_patrol.floor.floor_plan import UNKNOWN, WALL, FloorPlan
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.routes import distances_to_way
from psg_patrol.formats.worlds.sdf_world import ROBOT, format_world
from psg_patrol.live.driving.detours import Detours
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.steering import Steering
from psg_patrol.live.simulation.kinematics import STEP, KinematicRobot


def game_with(points, *unknown):
    cells = np.zeros((80, 80), dtype=np.int8)
    for patch in unknown:
        cells[patch] = UNKNOWN
    return point_game(points, floor=FloorPlan(cells, 0.1, (0, 0)))


def drive(game, site):
    """The robot's track, and why it missed the site, if it did."""
    results, robot = [], KinematicRobot(game)
    mission = Mission(game, None, lambda *visit: None, lambda leg, why: results.append(why))
    steering, track = Steering(game, mission, 1.5), []
    mission.offer(Leg(0, site))
    while not results:
        assert robot.steps < 2000
        robot.step()
        track.append(robot.pose[:2])
        mission.observe(*robot.pose[:2], robot.steps * STEP)
        mission.tick(robot.steps * STEP, driving=True)
        robot.command = steering.command(robot.pose, robot.steps * STEP)
    return np.array(track), results[0]


def gap_to_unknown(game, track):
    floor = game.layout.floor
    centres = floor.to_metres(np.argwhere(floor.cells == UNKNOWN))
    return distances_to_way(track, centres).min() - floor.resolution / 2


def test_the_whole_robot_goes_round_unexplored_space_that_nav2_would_cross(caplog):
    game = game_with([(2, 1), (6, 1)], np.s_[:65, 38:43])
    track, why = drive(game, 1)
    assert (game.travel.seconds[0, 1], why) == (pytest.approx(4, 0.01), "")
    assert gap_to_unknown(game, track) > game.layout.radius
    assert "has no way" not in caplog.text


def test_it_drives_over_specks_and_streaks():
    track, why = drive(game_with([(2, 1), (6, 1)], np.s_[:, 40:42], np.s_[::3, ::3]), 1)
    assert (why, np.ptp(track[:, 1])) == ("", pytest.approx(0, abs=0.01))


def test_a_site_at_the_edge_of_unexplored_space_is_visited_from_known_floor():
    game = game_with([(2, 1), (5.2, 1)], np.s_[:, 50:])
    track, why = drive(game, 1)
    assert (why, gap_to_unknown(game, track) > game.layout.radius) == ("", True)


@pytest.mark.parametrize("unexplored", [np.s_[:, 40:], np.s_[:, 38:43]], ids=["in", "beyond"])
def test_a_site_that_only_unexplored_space_leads_to_is_named_and_missed(unexplored, caplog):
    track, why = drive(game_with([(2, 1), (6, 1)], unexplored), 1)
    assert ("the map has no way" in why, np.ptp(track, axis=0).max()) == (True, 0)
    assert "no way between site 's1' and the others" in caplog.text


def test_no_way_leads_off_the_map():
    detours = Detours(game_with([(2, 1), (6, 1)], np.s_[70:]).layout)
    assert detours.way((2, 1), np.array([-0.1, 1]), 0) is None
    assert detours.way((-0.1, 1), np.array([2, 1]), 0) is None


def test_an_obstacle_among_specks_is_avoided():
    detours = Detours(game_with([(2, 4), (6, 4)], np.s_[39:41]).layout)
    detours.block(Pose(3.45, 4), 0)
    corners = detours.way((2, 4), np.array([6, 4]), 0)
    assert detours.floor.kinds((4, 4)) not in (UNKNOWN, WALL)
    assert distances_to_way(corners, np.array([(4, 4)]))[0] > 0.6


def test_simulated_robots_do_not_begin_in_unexplored_space():
    game = game_with([(6, 1), (2, 1)], np.s_[:, 40:])
    pose = ElementTree.fromstring(format_world(game)).findtext(f".//model[@name='{ROBOT}']/pose")
    assert KinematicRobot(game).pose[:2] == tuple(map(float, pose.split()[:2])) == (2, 1)
