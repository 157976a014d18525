import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree

from helpers import CONFIG, DATA, needs_data
from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, UNKNOWN, WALL
from psg_patrol.floor.proposing.cover import few_rows
from psg_patrol.floor.proposing.sight import Sight
from psg_patrol.formats.maps.occupancy_map import read_floor_plan
from psg_patrol.game import FloorPlan, Game, Layout, propose_sites


def points_of(proposal):
    return np.array([(site.x, site.y) for site in proposal.sites])


def is_hidden(eye, targets, centres, side):
    """Whether each line of sight cuts any of the squares, by clipping it against their sides."""
    with np.errstate(divide="ignore"):
        meets = [
            (centres - eye + edge) / (targets - eye)[:, None] for edge in (-side / 2, side / 2)
        ]
    enters, leaves = np.minimum(*meets).max(axis=2), np.maximum(*meets).min(axis=2)
    return (enters.clip(min=0) < leaves.clip(max=1) - 1e-9).any(axis=1)


def share_seen(floor, eyes, reach, radius=0.25):
    """Of random cells that the robot can touch, with every cell that is not free in the way."""
    free, cell = np.pad(floor.cells == FREE, 1), floor.resolution
    regions = ndimage.label(ndimage.distance_transform_edt(free) * cell > radius + cell / 2)[0]
    region = regions == regions[tuple(floor.to_cells(eyes[0]) + 1)]
    touched = free & (ndimage.distance_transform_edt(~region) * cell <= radius + cell)
    sample = np.random.default_rng(0).permutation(np.argwhere(touched))[:1500]
    unseen = floor.to_metres(sample - 1)
    faces = floor.to_metres(np.argwhere(~free & ndimage.binary_dilation(free)) - 1)
    for eye in eyes:
        near = np.flatnonzero(np.hypot(*(unseen - eye).T) <= reach)
        squares = faces[np.hypot(*(faces - eye).T) <= reach + cell]
        unseen = np.delete(unseen, near[~is_hidden(eye, unseen[near], squares, cell)], axis=0)
    return 1 - len(unseen) / len(sample)


def rooms(*boxes, around=WALL, size=(12, 20)):
    """Rooms from x0, y0 to x1, y1 in whole metres, with walls just outside them."""
    cells = np.full(np.multiply(size, 10), around, dtype=np.int8)
    for x0, y0, x1, y1 in np.multiply(boxes, 10):
        cells[y0 - 1 : y1 + 1, x0 - 1 : x1 + 1] = WALL
        cells[y0:y1, x0:x1] = FREE
    return FloorPlan(cells, 0.1, (0, 0))


@pytest.mark.parametrize(
    ("path", "most"),
    [
        (CONFIG / "maps" / "office.yaml", 12),
        pytest.param(DATA / "nav2/maps/depot.yaml", 10, marks=needs_data),
        pytest.param(DATA / "patrolling_sim/cumberland/cumberland.yaml", 20, marks=needs_data),
    ],
    ids=["office", "depot", "cumberland"],
)
@pytest.mark.slow
def test_few_sites_with_room_see_a_real_floor(path, most):
    floor = read_floor_plan(path)
    proposal = propose_sites(floor)
    points, seen = points_of(proposal), share_seen(floor, points_of(proposal), 6)
    assert (len(points) <= most, seen >= 0.95, proposal.seen >= 0.97) == (True, True, True)
    assert proposal.seen == pytest.approx(seen, abs=0.02)
    assert cKDTree(floor.to_metres(np.argwhere(floor.cells == WALL))).query(points)[0].min() > 0.6


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_what_is_claimed_of_a_random_floor_is_seen_and_can_be_driven(seed):
    rng, cells = np.random.default_rng(seed), np.zeros((90, 110), dtype=np.int8)
    for kind in (WALL, WALL, WALL, UNKNOWN, KEEP_OUT):
        (row, column), (height, width) = rng.integers(0, 80, 2), rng.integers(3, 30, 2)
        cells[row : row + height, column : column + width] = kind
    cells[np.arange(20, 60), np.arange(30, 70)] = WALL
    floor, reach, radius = FloorPlan(cells, 0.1, (-3.3, 7)), 2 + seed, 0.15 + 0.1 * seed
    proposal = propose_sites(floor, sight_range=reach, coverage=0.95, radius=radius)
    assert proposal == propose_sites(floor, sight_range=reach, coverage=0.95, radius=radius)
    assert 0.95 <= proposal.seen <= share_seen(floor, points_of(proposal), reach, radius) + 0.015
    game = Game(Layout(proposal.sites, floor=floor, radius=radius))
    assert (game.travel.places == points_of(proposal)).all()


@pytest.mark.parametrize("flip", [1, -1])
def test_no_ray_slips_through_a_thin_slanting_wall(flip):
    sight, cells = Sight(np.eye(60, dtype=bool)[::flip], 1e9), np.argwhere(np.ones((60, 60)))
    side = (cells[:, 0] if flip == 1 else 59 - cells[:, 0]) - cells[:, 1]
    for eye in cells[side > 8][::97]:
        seen = sight.sees(sight.depths(eye[None])[0], cells - eye)
        assert (seen[side < 0].any(), seen[side > 4].mean() > 0.95) == (False, True)


@pytest.mark.parametrize("seed", range(5))
def test_a_cover_is_as_small_as_the_smallest_or_nearly(seed):
    table = np.random.default_rng(seed).random((14, 40)) < 0.25
    rows = few_rows(csr_matrix(table), 36, 500)
    fewest = next(
        count
        for count in itertools.count(1)
        for some in itertools.combinations(table, count)
        if np.any(some, axis=0).sum() >= 36
    )
    assert (table[rows].any(axis=0).sum() >= 36, len(rows) <= fewest + 1) == (True, True)


def test_exchanges_mend_the_greedy_choice():
    table = np.array([[0, 1, 1, 1, 1, 0], [1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]], dtype=bool)
    assert sorted(few_rows(csr_matrix(table), 6, 500)) == [1, 2]


def test_a_narrow_corridor_gets_the_fewest_sites_on_its_middle_line():
    proposal = propose_sites(rooms((1, 1, 19, 2)), sight_range=3.2, coverage=0.99)
    assert len(proposal.sites) == math.ceil(18 / 6.4)
    assert points_of(proposal)[:, 1] == pytest.approx(1.5, abs=0.16)


@pytest.mark.parametrize("around", [FREE, UNKNOWN, WALL])
def test_the_largest_enclosed_part_is_taken_unless_a_point_names_another(around):
    floor = rooms((2, 2, 8, 6), (15, 7, 18, 10), around=around)
    large, small = propose_sites(floor), propose_sites(floor, start=(15.05, 8))
    assert ((points_of(large) > 2) & (points_of(large) < (8, 6))).all()
    assert ((points_of(small) > (15, 7)) & (points_of(small) < (18, 10))).all()
    assert (large.part.area, small.part.area) == pytest.approx((24, 9), rel=0.02)
    assert (large.others, small.left_out[0]) == (2 if around == FREE else 1, large.part)
    assert [part.is_open for part in large.left_out].count(True) == (around == FREE)


@pytest.mark.slow
def test_a_cupboard_does_not_outrank_a_hall_that_has_no_outer_walls():
    floor = rooms((2, 2, 4, 4), around=FREE)
    floor.cells[110, 190] = floor.cells[5, 5] = WALL
    part = propose_sites(floor).part
    assert (part.area > 200, part.is_open) == (True, True)


def test_grey_that_counts_as_free_gets_no_sites():
    floor, grey = rooms((1, 1, 19, 11)), np.zeros((120, 200), dtype=bool)
    grey[:, 60:] = True
    assert points_of(propose_sites(replace(floor, grey_floor=grey)))[:, 0].max() < 6


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"start": (0.5, 0.5)}, r"start \(0.5, 0.5\) is in a wall"),
        ({"start": (-1, 5)}, "is off the map"),
        ({"start": (1,)}, "two numbers"),
        ({"start": ("east", 1)}, "must be a number"),
        ({"radius": 6}, "no room for a robot of radius 6 m"),
        ({"sight_range": 0.2}, "over 500 sites"),
        ({"sight_range": 0}, "range must be above 0"),
        ({"coverage": 95}, "coverage must be"),
    ],
)
def test_what_cannot_be_done_is_refused(asked, message):
    with pytest.raises(PatrolError, match=message):
        propose_sites(rooms((1, 1, 19, 11)), **asked)
