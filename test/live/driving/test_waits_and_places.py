"""The planner and a driven robot, where dwells differ and some sites are only passed."""

import math

import numpy as np
import pytest
from test_mission import STEP, Rig, planning_for

from helpers import planned, point_game, random_sparse_game, with_dwells
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.driving.legs import Leg
from psg_patrol.live.simulation.model_robot import SimulatedRobot


def patrolled(game, visits, closed=()):
    rig, planning, heard = Rig(game), planning_for(game), 0
    planning.availability.closed = set(closed)
    while len(rig.visits) < visits:
        if (site := planning.new_waypoint()) is not None:
            rig.mission.offer(Leg(0, site))
        rig.step()
        for visit in rig.visits[heard:]:
            planning.visited(*visit)
        heard = len(rig.visits)
    planning.preparation.close()
    assert not rig.missed()
    return rig


def seconds_stood(rig, x, y, yaw=None):
    return STEP * sum(
        command == (0, 0)
        and math.dist(pose[:2], (x, y)) < 0.6
        and (yaw is None or abs(pose.yaw - yaw) < 0.15)
        for pose, command in zip(rig.track, rig.commands, strict=True)
    )


def test_the_robot_waits_each_sites_own_time_also_where_it_only_passes():
    row = point_game([(0, 0), (4, 0), (8, 0), (12, 0)], [1, 0, 0, 1], dwell=2)
    rig = patrolled(with_dwells(row, [None, 7, 0, 0]), 4)
    stood = [seconds_stood(rig, x, 0) for x in (0, 4, 8)]
    assert stood == pytest.approx([2, 7, 0], abs=3 * STEP)


def test_it_does_not_wait_at_a_closed_site():
    rig = patrolled(with_dwells(point_game([(0, 0), (4, 0), (8, 0)]), [0, 7, 0]), 3, closed={1})
    assert ([site for site, _ in rig.visits], seconds_stood(rig, 4, 0)) == ([0, 1, 2], 0)


def test_a_stay_is_logged_a_slot_after_the_dwell_and_has_a_dwell_of_its_own():
    rig = Rig(with_dwells(point_game([(0, 0), (3, 0)]), [4, 0]))
    rig.follow([0, 0, 0, 1])
    assert np.diff([at for _, at in rig.visits[:3]]) == pytest.approx([5, 5], abs=3 * STEP)
    assert seconds_stood(rig, 0, 0) == pytest.approx(14, abs=4 * STEP)


@pytest.mark.parametrize(
    ("dwells", "wait"), [((3, 8), 12), ((8, 3), 12), ((0, 8), 9), ((8, 0), 8), ((8, 8), 8)]
)
def test_at_a_spot_equal_dwells_share_a_wait_and_others_follow_each_other(dwells, wait):
    rig = patrolled(with_dwells(point_game([(0, 0), (5, 0), (5, 0.2), (0, 4)]), [0, *dwells, 0]), 7)
    assert 3 in dict(rig.visits)
    assert seconds_stood(rig, 5, 0) == pytest.approx(wait, abs=1)


@pytest.mark.parametrize("dwells", [(4, 9), (9, 4), (9, 0), (0, 9)])
def test_each_wait_at_a_spot_faces_its_own_way(dwells):
    left, right = (
        Site("l", 5, 0, yaw=1.5, dwell=dwells[0]),
        Site("r", 5, 0, yaw=-1.5, dwell=dwells[1]),
    )
    rig = patrolled(Game(Layout([Site("a", 0, 0), left, right])), 6)
    stood = [seconds_stood(rig, 5, 0, yaw) for yaw in (1.5, -1.5)]
    assert stood == pytest.approx(dwells, abs=1.2)


def test_the_built_in_robot_drives_the_planned_trace():
    game = with_dwells(random_sparse_game(1, 6), [0, 9, 1, 0, 30, 2])
    planning, robot, driven = planning_for(game), SimulatedRobot(game, 0), []
    for _ in range(50):
        robot.goal = planning.new_waypoint()
        planning.visited(robot.drive(), robot.seconds)
        driven.append(robot.seconds)
    assert driven == planned(game, 50, "tour").times.tolist()


def test_the_planner_starts_at_no_place_to_pass_and_stands_if_only_those_are_left():
    planning = planning_for(point_game([(0, 0), (20, 3), (9, 1)], [0, 1, 1]))
    planning.located(0.5, 0)
    assert planning.new_waypoint() == 2
    planning.availability.set_open(1, False)
    planning.missed()
    assert (planning.is_halted, planning.new_waypoint()) == (True, None)
    planning.availability.set_open(1, True)
    assert planning.new_waypoint() == 1
