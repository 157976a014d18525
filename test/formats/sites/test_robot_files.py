import json
import math
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from helpers import CONFIG, DATA, needs_data
from psg_patrol.cli.main import main
from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, UNKNOWN, WALL
from psg_patrol.floor.travel_times import USUAL_TURN_TIME
from psg_patrol.formats import load_game
from psg_patrol.formats.maps.occupancy_map import read_floor_plan

OFFICE = CONFIG / "sites" / "office.yaml"


@pytest.fixture
def load(tmp_path):
    def load(text, name="s.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load_game(tmp_path / name)

    return load


@pytest.fixture
def map_file(tmp_path):
    def map_file(pixels, name="m", suffix="pgm", dtype=np.uint8, **keys):
        Image.fromarray(np.array(pixels, dtype=dtype)).save(tmp_path / f"{name}.{suffix}")
        usual = {"image": f"{name}.{suffix}", "resolution": 1, "origin": [0, 0, 0], "negate": 0}
        usual |= {"occupied_thresh": 0.65, "free_thresh": 0.196}
        (tmp_path / f"{name}.yaml").write_text(json.dumps(usual | keys))
        return tmp_path / f"{name}.yaml"

    return map_file


@pytest.mark.parametrize(
    "text",
    [
        "waypoints:\n  w: {pose: [1, 2, 0], orientation: [1, 0, 0, 1]}\n  v: {pose: [5, 2, 0]}",
        "waypoints:\n- {name: w, pose: {x: 1, y: 2, yaw: 1.5708}}\n- {name: v, x: 5, y: 2}",
        "waypoints:\n  w: {pose: {position: {x: 1, y: 2}, orientation: {z: 1, w: 1}}}\n  v: [5, 2]",
        "n:\n  ros__parameters:\n    waypoints: {w: {X: 1, Y: 2, yaw: 1.5708}, v: [5, 2]}",
    ],
    ids=["rviz", "list", "message", "parameters"],
)
def test_waypoint_layouts(load, text):
    w, v = load(text).layout.sites
    assert (w.name, w.x, w.y, v.name, v.x, v.yaw) == ("w", 1, 2, "v", 5, None)
    assert w.yaw == pytest.approx(math.pi / 2, abs=1e-4)


def test_gps_waypoints_are_not_passed_off_as_the_map_frame(load):
    game = load("waypoints:\n- {latitude: 60, longitude: 10}\n- {latitude: 60, longitude: 10.001}")
    assert (game.layout.frame, game.travel.seconds[0, 1]) == (
        "local_enu",
        pytest.approx(55.8, abs=0.1),
    )


def feature(kind, coordinates, **properties):
    return {"properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def test_a_route_graph_has_one_way_edges_and_bends(load):
    features = [
        feature("Point", [0, 0], id=7),
        feature("Point", [3, 4], id=8),
        feature("MultiLineString", [[[0, 0], [3, 4]]], id=1, startid=7, endid=8),
        feature("LineString", [[3, 4], [3, 0], [0, 0]], id=1, startid=8, endid=7),
        feature("LineString", [[3, 4], [3, 4]], id=2, startid=8, endid=8),
    ]
    game = load(json.dumps({"features": features}), "g.geojson")
    assert (game.names, game.travel.seconds.tolist()) == (["7", "8"], [[0, 5], [7, 0]])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("s.yaml", "waypoints:\n- {x: 1}", "line 2: this waypoint has no 'y'"),
        ("s.yaml", "waypoints:\n- {x: 1, y: 2, yaaw: 1}", "did you mean 'yaw'"),
        ("s.yaml", "waypoints:\n- [1, 2]\n- {latitude: 1, longitude: 2}", "and others latitude"),
        ("s.yaml", "waypoints: {a: [1, 2]}\npatrol_sequence: [b]", "unknown waypoint 'b'"),
        ("s.yaml", "n:\n  ros__parameters: {rate: 5}", "holds no waypoints"),
        ("s.yaml", "keepout: k.yaml\nsites: [{name: a, x: 0, y: 0}]", "needs a map"),
        ("s.yaml", "map: m.yaml\nsites: [{name: a, x: 0, y: 0}]", "m.yaml: no such file"),
        ("s.tsp", "EDGE_WEIGHT_TYPE: MAN_2D\nNODE_COORD_SECTION\n1 0 0", "is MAN_2D; only EUC_2D"),
        ("s.tsp", "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0", "cut short"),
        ("s.geojson", '{"features": [{"geometry": {}}]}', "feature 1: the key 'properties'"),
    ],
)
def test_bad_files_are_refused(load, name, text, message):
    with pytest.raises(PatrolError, match=message):
        load(text, name)


@needs_data
@pytest.mark.parametrize(
    ("path", "count", "first"),
    [
        ("nav2/waypoints/hospital_ros_params.yaml", 23, "main"),
        ("nav2/waypoints/limo_patrol.yaml", 3, "wp1"),
        ("nav2/waypoints/nav2_gps_demo.yaml", 4, "waypoint0"),
        ("nav2/waypoints/tb4_sim_patrol.yaml", 5, "diem_A"),
        ("nav2/graphs/depot_graph.geojson", 34, "0"),
        ("nav2/graphs/sample_graph.geojson", 9, "0"),
        ("nav2/graphs/warehouse_graph.geojson", 96, "0"),
        ("tsplib/a280.tsp", 280, "1"),
        ("tsplib/pcb442.tsp", 442, "1"),
    ],
)
def test_public_files_are_read_and_imported_unchanged(tmp_path, path, count, first):
    game = load_game(DATA / path)
    assert (game.size, game.names[0]) == (count, first)
    assert main(["import", str(DATA / path), "-o", str(tmp_path / "s.yaml")]) == 0
    turn_time = 0 if path.endswith(".tsp") else USUAL_TURN_TIME
    assert load_game(tmp_path / "s.yaml").layout == replace(game.layout, turn_time=turn_time)


def test_an_imported_file_finds_its_map_and_inspect_draws_it(tmp_path):
    (tmp_path / "deep").mkdir()
    copy, picture = tmp_path / "deep" / "s.yaml", tmp_path / "p.png"
    assert main(["import", str(OFFICE), "--radius", "0.3", "-o", str(copy)]) == 0
    assert (load_game(copy).travel.seconds == load_game(OFFICE, radius=0.3).travel.seconds).all()
    assert main(["inspect", str(copy), "--draw", str(picture)]) == 0
    assert (np.asarray(Image.open(picture).convert("RGB")) == (0, 114, 178)).all(
        axis=2
    ).sum() > 1000


@pytest.mark.parametrize(
    ("keys", "cells"),
    [
        ({}, [WALL, UNKNOWN, UNKNOWN, FREE]),
        ({"free_thresh": 0.25}, [WALL, UNKNOWN, FREE, FREE]),
        ({"negate": 1}, [FREE, UNKNOWN, WALL, WALL]),
        ({"negate": False, "mode": "scale"}, [WALL, FREE, FREE, FREE]),
        ({"mode": "raw"}, [FREE, WALL, UNKNOWN, UNKNOWN]),
    ],
)
def test_greys_mean_what_they_do_in_nav2(map_file, keys, cells):
    assert read_floor_plan(map_file([[0, 100, 205, 254]], **keys)).cells.tolist() == [cells]


def test_the_images_first_row_is_the_top_in_any_kind_of_image(map_file):
    for path in (
        map_file([[0], [255]], origin=[10, 20, 0]),
        map_file([[0], [65535]], "deep", "png", np.uint16, origin=[10, 20, 0]),
        map_file([[[0, 0, 9, 255]], [[255, 250, 255, 255]]], "colour", "png", origin=[10, 20, 0]),
    ):
        assert read_floor_plan(path).kinds([(10.5, 20.5), (10.5, 21.5)]).tolist() == [FREE, WALL]
    assert read_floor_plan(map_file([[[255, 255, 255, 0]]], "clear", "png")).cells == UNKNOWN


def test_a_mask_may_have_its_own_grid_and_a_turned_origin_is_warned_of(map_file, caplog):
    mask = map_file([[0]], "mask", resolution=2, origin=[1, 0, 0.3])
    floor = read_floor_plan(map_file([[255] * 4]), [mask])
    assert floor.cells.tolist() == [[FREE, KEEP_OUT, KEEP_OUT, FREE]]
    assert "yaw is not 0" in caplog.text


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"P5 9 9 255 ab", "not a whole PGM"), (b"P5 7000 7000 255 ", "more than 40,000,000 pixels")],
)
def test_a_bad_image_is_refused(map_file, tmp_path, data, message):
    path = map_file([[0]])
    (tmp_path / "m.pgm").write_bytes(data)
    with pytest.raises(PatrolError, match=f"m.pgm: .*{message}"):
        read_floor_plan(path)
