from dataclasses import replace

import numpy as np
import pytest

from helpers import point_game, random_game, random_sparse_game
from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, Layout, Robot, Site, parse_robots, part_game, robot_game
from psg_patrol.game.teams.parts import trimmed
from psg_patrol.game.teams.robots import require_work_for
from psg_patrol.options.groups import TeamOptions


@pytest.mark.parametrize("text", ["a,b:0.8,c", " a, b : 0.8, c, ", "a b:.8 c", "[a, b:0.8, c]"])
def test_names_and_speeds(text):
    assert parse_robots(text) == (Robot("a"), Robot("b", 0.8), Robot("c"))
    assert TeamOptions(text).robots == "a,b:0.8,c"


@pytest.mark.parametrize("count", [2, "2", 2.0, " 2 "])
def test_a_number_names_the_robots(count):
    assert TeamOptions(count).team == (Robot("robot1"), Robot("robot2"))
    assert TeamOptions().team == TeamOptions("").team == ()


@pytest.mark.parametrize(
    ("robots", "message"),
    [
        ("a,b,a:2", "the robot 'a' is named 2 times"),
        ("a,b:0", "robot 'b' can reach no site at a speed of 0"),
        ("a,b:-1", "speed of robot 'b' must be at least 0"),
        ("a,b:fast", "speed of robot 'b' must be a number"),
        ("a,b:0,8", "can reach no site|cannot name a robot"),
        ("a,2nd", "'2nd' cannot name a robot"),
        ("a,b-1", "no ROS namespace"),
        ("a,/b", "no ROS namespace"),
        ("a,Tür", "no ROS namespace"),
        (",", "cannot name a robot"),
        ("0", "number of robots must be at least 1"),
        ("2.5", "whole number"),
        (101, "at most 100"),
        (True, "must be a number"),
    ],
)
def test_bad_robots_are_named(robots, message):
    with pytest.raises(PatrolError, match=message):
        parse_robots(robots)


def test_each_robot_needs_a_site():
    game = point_game([(0, 0), (5, 0), (9, 9)], [1, 1, 0])
    with pytest.raises(PatrolError, match=r"3 robots for 2 site\(s\) with utility; use at most 2"):
        require_work_for(game, parse_robots(3))
    with pytest.raises(PatrolError, match="robot 'b': can reach no site"):
        robot_game(game, Robot("b", 1e-12))
    sites = [Site("near", 20, 0), Site("far", 40, 0), Site("dock", 0, 5, dock={})]
    game = Game(Layout(sites, battery={"runs": 200, "charges": 50}))
    require_work_for(game, parse_robots("a,b:0.3"))
    with pytest.raises(PatrolError, match=r"robot 'b' can reach no site: at 0\.1 m/s, its battery"):
        require_work_for(game, parse_robots("a,b:0.1"))


@pytest.mark.parametrize("speed", [0.3, 2.5])
def test_a_robots_game_is_that_of_the_same_sites_at_its_speed(speed):
    for game in (random_game(1, 9, dwell=2, turn_time=1.5), random_sparse_game(4, 7)):
        own = robot_game(game, Robot("a", speed))
        assert own.layout.speed == speed
        afresh = Game(own.layout).travel
        is_quickest = game.travel.direct & (game.travel.legs > 0)
        assert (own.travel.legs == afresh.legs)[is_quickest].all()
        assert (own.travel.slots == afresh.slots).all()
        assert robot_game(game, Robot("b")) is game


def test_a_part_keeps_the_numbers_the_limits_and_the_value_of_the_penalty():
    game = random_game(2, 6, penalty="0.25x", max_idle=900)
    part = part_game(game, [1, 4], Robot("a", 0.5))
    assert (part.names, part.destinations) == (game.names, [1, 4])
    assert part.idle_limits.tolist() == [np.inf, 900, np.inf, np.inf, 900, np.inf]
    assert part.penalty() == 0.25 * game.loop_payoff != 0.25 * part.loop_payoff
    unknown = Game(replace(game.layout, penalty=None))
    assert part_game(unknown, [1, 4]).penalty_range() == (0, game.loop_payoff)


@pytest.mark.parametrize("seed", range(5))
def test_a_trimmed_part_has_the_same_routes(seed):
    part = part_game(random_sparse_game(seed, 12), [2, 3, 7])
    small, numbers = trimmed(part)
    assert numbers[small.destinations].tolist() == [2, 3, 7]
    assert numbers[small.loop].tolist() == part.loop
    assert small.loop_payoff == part.loop_payoff
