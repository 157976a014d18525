import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

from helpers import CONFIG, planned
from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, UNKNOWN, WALL, FloorPlan
from psg_patrol.formats import load_game
from psg_patrol.game import Edge, Game, Layout, Site, Trace
from psg_patrol.game.calibration import calibrated, pace_warning


def floor_with(*boxes, side=20, resolution=0.05):
    cells = np.zeros((round(side / resolution),) * 2, dtype=np.int8)
    for x0, y0, x1, y1, *kind in boxes:
        left, bottom, right, top = (round(edge / resolution) for edge in (x0, y0, x1, y1))
        cells[bottom:top, left:right] = kind[0] if kind else WALL
    return FloorPlan(cells, resolution, (0.0, 0.0))


def game_on(floor, *points, **settings):
    return Game(Layout([Site(f"s{k}", *p) for k, p in enumerate(points)], floor=floor, **settings))


@pytest.mark.parametrize("radius", [0.1, 0.25, 1.0])
def test_the_way_round_a_wall_is_two_tangents_and_an_arc(radius):
    game = game_on(floor_with((9.95, 0, 10.05, 12)), (6, 4), (14, 4), radius=radius)
    to_corner = math.hypot(3.95, 8)
    arc = math.atan2(8, 3.95) + math.asin(radius / to_corner)
    true = 2 * (math.sqrt(to_corner**2 - radius**2) + radius * arc) + 0.1
    assert game.travel.seconds[0, 1] == pytest.approx(true, rel=0.01)


@pytest.mark.parametrize("kind", [WALL, UNKNOWN])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_a_point_robots_ways_equal_those_of_a_visibility_graph(seed, kind, caplog):
    rng = np.random.default_rng(seed)
    boxes = [
        (x, y, x + rng.integers(1, 4), y + rng.integers(1, 4))
        for x, y in itertools.product((2, 6, 10, 14), repeat=2)
    ]
    points = [
        (x, y) for x, y in rng.choice([1.5, 5.5, 9.5, 13.5, 18.5], (8, 2)) + rng.random((8, 2)) / 3
    ]
    nodes = np.array(points + [c for b in boxes for c in itertools.product(b[::2], b[1::2])])
    lines = (
        nodes[:, None, None]
        + (nodes - nodes[:, None])[:, :, None] * np.linspace(0, 1, 400)[:, None]
    )
    cut = sum(
        ((lines > np.add(b[:2], 1e-6)) & (lines < np.add(b[2:], -1e-6))).all(3).any(2)
        for b in boxes
    )
    true = shortest_path(np.linalg.norm(nodes - nodes[:, None], axis=2) * (cut == 0))[:8, :8]
    found = game_on(floor_with(*((*box, kind) for box in boxes)), *points, radius=0).travel.seconds
    assert found == pytest.approx(true, rel=0.02, abs=1e-9)
    assert "unexplored" not in caplog.text


def test_a_door_that_is_too_narrow_for_the_robot_is_not_used():
    floor = floor_with((10, 0, 10.1, 4.7), (10, 5.3, 10.1, 17))
    thin, wide = (
        game_on(floor, (8, 5), (12, 5), radius=r).travel.seconds[0, 1] for r in (0.2, 0.35)
    )
    assert (thin, wide > 24) == (pytest.approx(4), True)


def test_a_way_through_a_site_is_two_legs_but_not_through_a_wall():
    points = (2, 5), (10, 5.3), (18, 5)
    assert game_on(floor_with(), *points).travel.route(0, 2) == [1, 2]
    walled = floor_with((4, 5.15, 16, 5.2), (4, 5.2, 4.1, 12))
    assert game_on(walled, *points, radius=0.05).travel.route(0, 2) == [2]


def test_edges_give_the_ways_and_the_map_their_lengths():
    floor, edges = floor_with((9.95, 0, 10.05, 12)), [Edge("s0", "s1"), Edge("s1", "s2", time=7)]
    travel = game_on(floor, (6, 4), (14, 4), (6, 6), edges=edges).travel
    assert (travel.seconds[0, 1] > 18, travel.seconds[1, 2], travel.legs[0, 2]) == (True, 7, 0)


def test_a_site_beside_a_wall_is_visited_from_the_nearest_place_on_its_side():
    game = game_on(floor_with((10, 0, 10.05, 18)), (9.97, 5), (2, 5))
    assert game.travel.places[0] == pytest.approx((9.72, 5), abs=0.06)


@pytest.mark.parametrize(
    ("boxes", "message"),
    [
        ([(4, 4, 6, 6)], "is in a wall"),
        ([(3, 3, 7, 7), (4, 4, 6, 6, UNKNOWN)], "is in unknown space"),
        ([(4, 4, 6, 6, KEEP_OUT)], "is in a keep-out zone"),
        ([(0, 7, 7, 7.05), (7, 0, 7.05, 7)], "is sealed off"),
        ([(0, 4, 9, 4.9), (0, 5.1, 9, 7)], "leaves no room for a robot of radius 0.25 m"),
        (None, "is off the map"),
    ],
)
def test_a_site_that_cannot_be_reached_is_named(boxes, message):
    with pytest.raises(PatrolError, match=f"site 's2' {message}"):
        game_on(floor_with(*boxes or ()), (15, 15), (15, 5), (5, 5) if boxes else (5, -0.01))


@pytest.mark.parametrize("resolution", [0.03, 0.05, 0.07, 0.1, 0.15, 0.3])
def test_unexplored_cells_are_those_that_fill_a_square(resolution):
    side, rng = math.ceil(round(0.25 / resolution, 6)), np.random.default_rng(0)
    cells = np.where(rng.random((40, 50)) < 0.3 ** (1 / side**2), UNKNOWN, FREE)
    filled = np.zeros(cells.shape, dtype=bool)
    for row, column in np.ndindex(41 - side, 51 - side):
        square = np.s_[row : row + side, column : column + side]
        filled[square] |= (cells[square] == UNKNOWN).all()
    assert 0 < filled.sum() < filled.size
    assert (FloorPlan(cells, resolution, (0, 0)).unexplored == filled).all()


def test_specks_and_streaks_change_no_time_and_may_hold_a_site(caplog):
    clean = floor_with((0, 0, 10, 4.4), (0, 5.6, 7, 10), side=10)
    noise = np.random.default_rng(0).random(clean.cells.shape) < 0.2
    noise[:, 60:64] = noise[100, 20] = True
    specked = replace(clean, cells=np.where(noise & (clean.cells == FREE), UNKNOWN, clean.cells))
    points = (1.02, 5.02), (9, 5), (8, 9)
    assert specked.kinds(points[0]) == UNKNOWN
    assert (
        game_on(specked, *points).travel.seconds == game_on(clean, *points).travel.seconds
    ).all()
    assert "unexplored" not in caplog.text


def test_unexplored_space_is_not_inflated(caplog):
    floor = floor_with((4, 0, 16, 9.9, UNKNOWN), (4, 10.1, 16, 20, UNKNOWN))
    assert game_on(floor, (2, 10), (18, 10)).travel.seconds[0, 1] == pytest.approx(16)
    assert "unexplored" not in caplog.text


@pytest.mark.parametrize(("top", "crosses"), [(5, False), (7, False), (8.5, True), (20, True)])
def test_unexplored_space_is_crossed_where_five_times_its_width_is_less_than_the_way_round(
    top, crosses, caplog
):
    found = game_on(floor_with((9, 0, 11, top, UNKNOWN)), (7, 2), (13, 2)).travel.seconds[0, 1]
    round_it = 2 * math.hypot(2, top - 2) + 2
    assert crosses == (round_it > 4 + 5 * 2)
    assert found == pytest.approx(6 if crosses else round_it, rel=0.01)
    assert ("from 's0' to 's1' for 2.0 m" in caplog.text) == crosses


def test_a_way_that_must_cross_a_little_does_not_cut_through_much():
    floor = floor_with((3, 0, 3.5, 20, UNKNOWN), (8, 6, 16, 14, UNKNOWN))
    round_it = math.hypot(6, 4) + 8 + math.hypot(2, 4)
    assert game_on(floor, (2, 10), (18, 10)).travel.seconds[0, 1] == pytest.approx(round_it, 0.05)


def test_a_site_in_unexplored_space_is_warned_of_unless_all_are(caplog):
    floor = floor_with((10, 0, 20, 20, UNKNOWN))
    assert game_on(floor, (13, 5), (4, 5)).travel.seconds[0, 1] == pytest.approx(9, 0.01)
    (warning,) = [message for message in caplog.messages if "unexplored" in message]
    assert warning.startswith("site 's0' is in unexplored space")
    with pytest.raises(PatrolError, match="site 's0', 's1' is in unknown space; move it"):
        game_on(floor, (13, 5), (15, 5))


def test_a_site_in_a_nook_is_visited_from_known_floor_and_not_from_behind_a_gap():
    floor = floor_with((10, 0, 20, 20, UNKNOWN), (9.5, 0, 10, 4.9), (9.5, 5.1, 10, 20))
    assert game_on(floor, (9.9, 5), (4, 5)).travel.places[0] == pytest.approx((9.25, 5), abs=0.06)


def test_sites_outside_the_building_are_blamed_even_if_they_are_most():
    floor = floor_with((0, 0, 20, 20, UNKNOWN), (2, 2, 8, 8), (3, 3, 7, 7, FREE))
    with pytest.raises(PatrolError, match="site 's0', 's2' is in unknown space"):
        game_on(floor, (13, 5), (5, 5), (15, 5))


def test_a_log_corrects_the_model():
    model = load_game(CONFIG / "sites" / "office.yaml")
    lift = Edge(*(model.names[site] for site in model.loop[:2]), time=300, one_way=True)
    truth = Game(replace(model.layout, speed=0.25, slot=0.01, measured=[lift]))
    sites = np.array(model.loop * 6)
    steps = truth.to_seconds(truth.travel.legs[sites[:-1], sites[1:]])
    steps[7] += 5000  # a pause
    log = Trace(np.concatenate([[0], steps.cumsum()]), sites)
    assert "times as long as in the model" in pace_warning(model, log)
    corrected = Game(calibrated(model, log))
    assert corrected.travel.seconds == pytest.approx(truth.travel.seconds, abs=0.1)
    assert pace_warning(corrected, log) == pace_warning(model, planned(model, 99, "sg", 1)) == ""
