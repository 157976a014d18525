import time

import pytest
from patience import PATIENCE

from helpers import planned, random_game, random_sparse_game, worked_game
from psg_patrol.game import VISIBILITIES, score
from psg_patrol.live.adversary import Adversary
from psg_patrol.live.feed import Order, VisitFeed
from psg_patrol.live.parameters import PARAMETERS, complete
from psg_patrol.live.planning import Planning
from psg_patrol.live.remote_tours import TourClient
from psg_patrol.live.simulation import Listeners, SimulatedRobot
from psg_patrol.live.visit_log import Seen

NO_SERVER = TourClient(lambda *request: None, timeout=1)


def values(**given):
    return complete(PARAMETERS, given)


def switch(planning):
    deadline = time.monotonic() + PATIENCE
    while not planning.tick():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_planner_and_robot_together_drive_the_planned_trace():
    game = random_sparse_game(1, 8)
    planning, robot = (
        Planning(game, values(algorithm="sg", alpha=3, seed=5), NO_SERVER),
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
    planning = Planning(random_game(0, 8), values(algorithm="tour"), NO_SERVER)
    switch(planning)
    planning.preparation.request(values(algorithm="sg"))
    planning.preparation.request(values(algorithm="bwalk", alpha=1.1, backbone="tour"))
    assert (planning.new_waypoint(), planning.settings.algorithm) == (0, "tour")
    planning.visited(3, 0.0)
    switch(planning)
    assert (planning.waypoint, planning.settings.algorithm) == (0, "bwalk")
    planning.preparation.close()


def test_without_a_server_gpn_b_starts_on_the_fallback_and_can_be_abandoned():
    planning = Planning(random_game(0, 8), values(algorithm="gpn_b"), NO_SERVER)
    switch(planning)
    for step in range(17):
        planning.visited(planning.new_waypoint(), step)
    assert (planning.on_fallback, planning.preparation.asked.alpha) == (True, "auto")
    planning.preparation.request(values(algorithm="tour"))
    switch(planning)
    assert (planning.on_fallback, planning.preparation.asked) == (False, None)
    planning.preparation.close()


def test_the_robot_keeps_to_its_speedup_and_saves_up_no_time_while_it_waits():
    robot = SimulatedRobot(worked_game(slot=0.5), speedup=2)
    for _ in range(100):
        robot.let_pass(0.05)
    robot.goal = 0
    assert robot.drive() == 0
    robot.goal, ticks = 2, 0
    while robot.drive() is None:
        robot.let_pass(0.05)
        ticks += 1
    assert (robot.seconds, ticks) == (4, pytest.approx(38, abs=1))


def test_listeners_hold_the_robot_back_only_while_they_live():
    listeners = Listeners(expected=2, timeout=10, now=0)
    listeners.acknowledge("quick", 90, now=1)
    assert listeners.lag(100) == 100
    listeners.acknowledge("slow", 40, now=1)
    assert listeners.lag(100) == 60
    listeners.acknowledge("quick", 95, now=9)
    assert (listeners.drop_silent(12), listeners.lag(100)) == (["slow"], 5)


def test_a_listener_that_never_starts_is_given_up():
    listeners = Listeners(expected=1, timeout=10, now=0)
    assert not listeners.drop_silent(59)
    assert (len(listeners.drop_silent(61)), listeners.lag(100)) == (1, 0)


def test_the_feed_sees_repeats_losses_and_resets():
    feed = VisitFeed()
    visits = [(7, 1, 0), (7, 2, 5), (7, 2, 5), (7, 5, 9), (0, 0, 10), (8, 1, 12), (9, 1, 0)]
    expected = [Order.NEXT] * 2 + [Order.REPEAT] + [Order.NEXT] * 3 + [Order.TIME_WENT_BACK]
    assert ([feed.accept(Seen(time, "a", run, k)) for run, k, time in visits], feed.lost) == (
        expected,
        2,
    )


@pytest.mark.parametrize("visibility", VISIBILITIES)
def test_an_adversary_scores_its_window_and_wins_what_it_predicts(visibility):
    game = random_game(0, 6, penalty="0.3x")
    trace = planned(game, 60_000, "tsp_b", 0.6, "tour")
    adversary = Adversary(game, values(visibility=visibility, window=20_000))
    for k, visit in enumerate(zip(trace.sites.tolist(), trace.times.tolist(), strict=True)):
        adversary.observe(*visit)
        if k % 2000 == 1999:
            result = adversary.rescore()
    assert len(adversary) == 20_000
    assert result == score(game, trace.last(20_000), visibility)
    assert adversary.player.played > 5000
    assert adversary.player.mean_payoff == pytest.approx(adversary.player.mean_predicted, rel=0.05)
