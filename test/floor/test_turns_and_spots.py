import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from helpers import CONFIG, ROOT, point_game, random_game
from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import WALL, FloorPlan
from psg_patrol.formats import load_game
from psg_patrol.game import Edge, Game, Layout, Site, Trace
from psg_patrol.game.calibration import calibrated


def walled(*points):
    """Sites in a room 10 m square, with a wall at x = 5 that ends at y = 7."""
    cells = np.zeros((100, 100), dtype=np.int8)
    cells[:70, 50] = WALL
    return point_game(points, floor=FloorPlan(cells, 0.1, (0, 0)), radius=0.1, visit_radius=2)


def test_a_leg_bears_half_the_turning_at_each_end_and_a_stay_none():
    sites = [Site("a", 0, 0), Site("b", 3, 4), Site("c", 0, 8, yaw=1)]
    travel = Game(Layout(sites, turn_time=2)).travel
    assert travel.seconds.tolist() == [[0, 7, 13], [7, 0, 10], [13, 10, 0]]
    assert travel.legs.diagonal().tolist() == [1, 1, 1]


def test_a_time_that_the_user_gives_has_its_turns_in_it_already():
    sites = [Site("a", 0, 0), Site("b", 3, 4), Site("c", 0, 8)]
    edges = [Edge("a", "b", time=3), Edge("b", "c", length=6), Edge("a", "c")]
    layout = Layout(sites, edges, turn_time=2, measured=[Edge("c", "a", 4, one_way=True)])
    assert Game(layout).travel.seconds.tolist() == [[0, 3, 10], [3, 0, 8], [4, 7, 0]]


@pytest.mark.parametrize("seed", range(5))
def test_with_turns_no_way_round_is_quicker_than_a_route(seed):
    rng = np.random.default_rng(seed)
    points = rng.permutation(list(itertools.product(range(5), repeat=2)))[:12] * 3
    sites = [Site(f"s{k}", *p, yaw=0 if k % 3 else None) for k, p in enumerate(points.tolist())]
    travel = Game(Layout(sites, turn_time=1.3)).travel
    best = np.where(travel.legs > 0, travel.legs, np.inf)
    for via in range(len(sites)):
        best = np.minimum(best, best[:, via, None] + best[via])
    assert (travel.slots == best).all()


def test_calibrating_scales_the_turns_with_the_driving():
    game = point_game([(0, 0), (3, 4), (0, 8), (9, 9)], turn_time=2)
    sites = np.array([0, 1] * 6)
    log = Trace(1.5 * 7 * np.arange(len(sites)), sites)
    expected = 1.5 * game.travel.seconds
    assert Game(calibrated(game, log)).travel.seconds == pytest.approx(expected, rel=1e-3)


def test_stored_sites_files_keep_their_travel_times():
    plain, turning = (load_game(ROOT / "test" / "stored" / f"sites_v{k}.yaml") for k in (1, 2))
    assert plain.travel.seconds[0, 3] == pytest.approx(math.hypot(4, 4) / 0.5)
    assert turning.travel.seconds[0, 1] == 5 / 0.5 + (0.5 + 4 * 0.5) / 2


def test_a_negative_turn_time_is_refused():
    with pytest.raises(PatrolError, match="turn_time must be at least 0"):
        point_game([(0, 0)], turn_time=-1)


def test_the_heading_of_an_arrival_follows_the_way_round_a_wall():
    assert point_game([(0, 0), (0, 2)]).travel.heading(1, 0) == pytest.approx(-math.pi / 2)
    travel = walled((4, 1), (6, 1)).travel
    assert travel.heading(0, 1) == pytest.approx(math.atan2(-6, 0.8), abs=0.05)
    assert travel.heading(1, 0) == pytest.approx(math.atan2(-6, -0.9), abs=0.05)


def test_sites_share_a_spot_unless_a_wall_or_a_missing_edge_parts_them():
    assert point_game([(0, 0), (9, 0), (0.3, 0)]).travel.spots == [(0, 2), (1,), (0, 2)]
    assert walled((4.7, 1), (5.4, 1), (4.3, 1)).travel.spots == [(0, 2), (1,), (0, 2)]
    floors = point_game([(0, 0), (9, 0), (0, 0)], edges=[Edge("s0", "s1"), Edge("s1", "s2")])
    assert floors.travel.spots == [(0,), (1,), (2,)]
    assert len(set(load_game(CONFIG / "sites" / "office.yaml").travel.spots)) == 9


@pytest.mark.parametrize("seed", range(5))
def test_spots_divide_the_sites_and_none_is_wider_than_half_the_visit_radius(seed):
    game = Game(replace(random_game(seed, 40, width=10).layout, visit_radius=4))
    spots, places = set(game.travel.spots), game.travel.places
    assert sorted(itertools.chain(*spots)) == list(range(40))
    assert len(spots) < 30
    for spot in spots:
        assert all(math.dist(places[a], places[b]) <= 2 for a in spot for b in spot)
