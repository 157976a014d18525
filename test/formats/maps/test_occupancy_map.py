import json

import numpy as np
import pytest
from PIL import Image

from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, UNKNOWN, WALL
from psg_patrol.formats.maps.occupancy_map import is_map, read_floor_plan

USUAL = {"resolution": 0.05, "origin": [0, 0, 0], "occupied_thresh": 0.65, "free_thresh": 0.196}


@pytest.fixture
def saved(tmp_path):
    def saved(pixels, name="m", **keys):
        Image.fromarray(np.uint8(pixels)).save(tmp_path / f"{name}.png")
        (tmp_path / f"{name}.yaml").write_text(json.dumps(USUAL | keys | {"image": f"{name}.png"}))
        return tmp_path / f"{name}.yaml"

    return saved


@pytest.mark.parametrize(
    ("pixel", "keys", "kind"),
    [
        ((0, 255, 0), {}, UNKNOWN),  # its luma is 149, and the mean of its channels 85
        ((255, 255, 0), {}, FREE),
        ((205, 206, 205), {}, UNKNOWN),  # 205.6 is rounded down
        ((205, 205, 205, 255), {}, UNKNOWN),
        ((0, 0, 0, 254), {}, UNKNOWN),
        ((255, 0), {"mode": "scale"}, UNKNOWN),
        ((100, 0), {"mode": "raw"}, WALL),
        (204, {"free_thresh": 0.2}, FREE),
        (153, {"occupied_thresh": 0.4}, UNKNOWN),
        (1, {"mode": "scale", "free_thresh": 0, "occupied_thresh": 1}, WALL),
        (2, {"mode": "scale", "free_thresh": 0, "occupied_thresh": 1}, FREE),
    ],
)
def test_colour_alpha_and_thresholds_mean_what_they_do_to_jazzy(saved, pixel, keys, kind):
    assert read_floor_plan(saved([[pixel]], **keys)).cells.tolist() == [[kind]]


def with_grey(where, grey=205):
    pixels = np.full((40, 40), 254)
    pixels[where] = grey
    return pixels


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"free_thresh": 0.25}, "with free_thresh 0.25, the grey (205)"),
        ({"mode": "scale"}, "set mode: trinary and free_thresh"),
    ],
)
def test_unexplored_grey_that_counts_as_free_is_warned_of(saved, caplog, keys, words):
    floor = read_floor_plan(str(saved(with_grey(np.s_[:10]), **keys)))
    (warning,) = caplog.messages
    assert all(part in warning for part in (words, "m.yaml", "0.196", "1.0 square metres"))
    assert (floor.warnings, (floor.cells == FREE).all()) == ((warning,), True)
    assert np.flatnonzero(floor.grey_floor.any(axis=1)).tolist() == list(range(30, 40))


@pytest.mark.parametrize(
    ("pixels", "free_thresh"),
    [
        (with_grey(np.s_[:10]), 0.196),
        (with_grey(np.s_[:0]), 0.25),
        (with_grey(np.s_[:10], 230), 0.25),
        (with_grey(np.s_[::7]), 0.25),
    ],
    ids=["unknown", "no grey", "another grey", "soft edges"],
)
def test_no_other_map_is(saved, caplog, pixels, free_thresh):
    assert read_floor_plan(saved(pixels, free_thresh=free_thresh)).grey_floor is None
    assert not caplog.messages


def test_a_mask_closes_unknown_cells_too_and_its_own_grey_does_not_matter(saved, caplog):
    pixels = with_grey(np.s_[:20])
    pixels[:, :10] = 0
    floor = read_floor_plan(saved(with_grey(np.s_[:20])), [saved(pixels, "k", free_thresh=0.25)])
    assert floor.cells[::39, ::39].tolist() == [[KEEP_OUT, FREE], [KEEP_OUT, UNKNOWN]]
    assert not caplog.messages


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{Image: a.pgm, resolution: 1, origin: [0, 0, 0]}", True),
        ("{image: a.pgm, resolution: 1, origin: [0, 0, 0], waypoints: [[1, 2]]}", False),
        ("{origin: [0, 0], resolution: 1}", False),
        ("[image, resolution, origin]", False),
        ("{image: a.pgm", False),
    ],
)
def test_a_map_is_told_from_other_yaml(tmp_path, text, expected):
    (tmp_path / "f.yaml").write_text(text)
    assert is_map(tmp_path / "f.yaml") == expected
