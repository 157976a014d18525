import time

from patience import PATIENCE

from helpers import planned, random_game, random_sparse_game
from psg_patrol.live.planning.planner import Planning
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.live.simulation.model_robot import SimulatedRobot
from psg_patrol.options.planning import PlannerOptions

NO_SERVER = TourClient(lambda *request: None, timeout=1)


def switch(planning):
    deadline = time.monotonic() + PATIENCE
    while not planning.tick():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_planner_and_robot_together_drive_the_planned_trace():
    game = random_sparse_game(1, 8)
    planning, robot = (
        Planning(game, PlannerOptions(algorithm="sg", alpha=3, seed=5), NO_SERVER),
        SimulatedRobot(game, 0),
    )
    switch(planning)
    trace = planned(game, 300, "sg", 3, seed=5)
    for site, seconds in zip(trace.sites, trace.times, strict=True):
        robot.goal = planning.new_waypoint()
        assert planning.new_waypoint() is None
        assert (robot.drive(), robot.seconds) == (site, seconds)
        planning.visited(site, seconds)
    planning.preparation.close()


def test_the_old_strategy_runs_until_the_latest_request_is_ready():
    planning = Planning(random_game(0, 8), PlannerOptions(algorithm="tour"), NO_SERVER)
    switch(planning)
    planning.preparation.request(PlannerOptions(algorithm="sg"))
    planning.preparation.request(PlannerOptions(algorithm="bwalk", alpha=1.1, backbone="tour"))
    assert (planning.new_waypoint(), planning.settings.algorithm) == (0, "tour")
    planning.visited(3, 0.0)
    switch(planning)
    assert (planning.waypoint, planning.settings.algorithm) == (0, "bwalk")
    planning.preparation.close()


def test_without_a_server_gpn_b_starts_on_the_fallback_and_can_be_abandoned():
    planning = Planning(random_game(0, 8), PlannerOptions(algorithm="gpn_b"), NO_SERVER)
    switch(planning)
    for step in range(17):
        planning.visited(planning.new_waypoint(), step)
    assert (planning.on_fallback, planning.preparation.asked.alpha) == (True, "auto")
    planning.preparation.request(PlannerOptions(algorithm="tour"))
    switch(planning)
    assert (planning.on_fallback, planning.preparation.asked) == (False, None)
    planning.preparation.close()
