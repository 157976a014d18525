"""Files that are too large, and files that are damaged at random."""

import csv
import json
import random
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from helpers import CONFIG, ROOT, planned
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game, read_strategy, read_trace, write_trace
from psg_patrol.formats.maps.occupancy_map import read_floor_plan
from psg_patrol.formats.sites.graphs.graphml import format_graphml
from psg_patrol.formats.sites.incidents import Grouping, parse_incidents
from psg_patrol.formats.text.files import read_text
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.launching.graph import patrol_graph

STORED = ROOT / "test" / "stored"
CAPPED = """
import resource, sys
from psg_patrol.cli.main import main
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
sys.exit(main(sys.argv[1:]))
"""
LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [*a{k - 1}, *a{k - 1}]\n" for k in range(1, 99))
ENTITIES = '<!DOCTYPE a [<!ENTITY e0 "x">{}]><a>&e30;</a>'.format(
    "".join(f'<!ENTITY e{k + 1} "&e{k};&e{k};">' for k in range(30))
)
HUGE = {
    "aliases.yaml": (lambda: LAUGHS, "counting what its aliases stand for"),
    "endless.yaml": (lambda: "sites: &a [*a]", "counting what its aliases stand for"),
    "deep.yaml": (lambda: "[" * 33, "the limit is 32 levels"),
    "deeper.yaml": (lambda: "[" * 10**6, "nest"),
    "wide.yaml": (lambda: "sites: [" + "1," * 5 * 10**6, "over 500,000 values"),
    "deep.geojson": (lambda: "[" * 10**6, "nested too deeply"),
    "rows.csv": (lambda: "x,y\n" + "1,2\n" * 3 * 10**6, "1 to 5000 sites"),
    "count.graph": (lambda: "999999999 1 1 1 0 0", "1 to 5000 sites"),
    "deep.json": (lambda: "[" * 33 + "]" * 33, "the limit is 32 levels"),
    "wide.json": (lambda: "[" + "1," * 500_000 + "1]", "over 500,000 values"),
    "rows.json": (lambda: json.dumps([[1.5, 2]] * 5001), "1 to 5000 sites"),
    "bare.csv": (lambda: "1,2\n" * 10**6, "1 to 5000 sites"),
    "wide.csv": (lambda: "x,y" + ",c" * 900 + "\n1,2" * 5000, "over 500,000 values"),
    "deep.kml": (lambda: "<kml>" * 10**6, "the limit is 32 levels"),
    "wide.graphml": (lambda: "<graphml>" + "<a/>" * 10**6, "over 500,000 elements"),
    "entities.graphml": (lambda: ENTITIES, "no entities are expanded"),
    "large.csv": (lambda: "x" * 16_000_001, "larger than 16 MB"),
}


@pytest.mark.parametrize("name", HUGE)
@pytest.mark.slow
def test_a_huge_file_is_refused_under_a_cap_on_memory_and_time(tmp_path, name):
    text, message = HUGE[name]
    (tmp_path / name).write_text(text())
    command = [sys.executable, "-c", CAPPED, "inspect", name]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, message in result.stderr) == (2, True), result.stderr


POINT = "<Placemark><Point><coordinates>8,47</coordinates></Point></Placemark>"
PATH = "<kml><Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark></kml>"
BEYOND = [
    *(
        (f"large.{kind}", " " * 16 + "x", "larger than")
        for kind in ("kml", "graphml", "json", "tsp")
    ),
    ("deep.graphml", "<graphml>" * 33, "the limit is 32 levels"),
    ("deep.geojson", '{"features": ' + "[" * 32 + "]" * 32 + "}", "the limit is 32 levels"),
    ("entities.kml", ENTITIES, "no entities are expanded"),
    ("outside.kml", '<!DOCTYPE kml SYSTEM "other.dtd"><kml>&e;</kml>', "no entities are expanded"),
    ("points.kml", f"<kml>{POINT * 5001}</kml>", "1 to 5000 sites"),
    ("path.kml", PATH.format("8,47 " * 5002), "1 to 5000 sites"),
    ("nodes.graphml", "<graphml><graph>" + "<node/>" * 5001 + "</graph></graphml>", "1 to 5000"),
    ("rmf.json", json.dumps({"levels": {"a": {"vertices": [[0, 0]] * 5001}}}), "1 to 5000 sites"),
    ("run.json", json.dumps({"points": [1.5, 2] * 5003}), "1 to 5000 sites"),
    ("columns.json", json.dumps({"x": [1] * 5001, "y": [2] * 5001}), "1 to 5000 sites"),
    ("matrix.tsp", "DIMENSION: 1101\nEDGE_WEIGHT_TYPE: EXPLICIT", "limit for EXPLICIT is 1100"),
]


@pytest.mark.parametrize(("name", "text", "message"), BEYOND, ids=[case[0] for case in BEYOND])
def test_the_limits_hold_for_each_kind_of_sites_file(tmp_path, name, text, message):
    (tmp_path / name).write_text(text * 10**6 if name.startswith("large") else text)
    with pytest.raises(PatrolError, match=message):
        load_game(tmp_path / name)


def test_an_endless_stream_and_a_vast_trace_are_refused(tmp_path):
    (tmp_path / "zeros.yaml").symlink_to("/dev/zero")
    with pytest.raises(PatrolError, match="larger than 16 MB"):
        load_game(tmp_path / "zeros.yaml")
    with (tmp_path / "t.csv").open("wb") as stream:
        stream.truncate(10**10)
    with pytest.raises(PatrolError, match="larger than 256 MB"):
        read_trace(tmp_path / "t.csv", load_game("small"))


@pytest.mark.parametrize(
    ("name", "page"), [("Склад", "cp1251"), ("正門", "cp932"), ("大门", "gbk")]
)
def test_another_code_page_is_refused_until_it_is_named(tmp_path, monkeypatch, name, page):
    (tmp_path / "s.csv").write_bytes(f"name,x,y\n{name},0,0\n".encode(page))
    with pytest.raises(PatrolError, match=r"line 2: is in an unknown encoding.*CODE_PAGE"):
        load_game(tmp_path / "s.csv")
    monkeypatch.setenv("PSG_PATROL_CODE_PAGE", page)
    assert load_game(tmp_path / "s.csv").names == [name]


def test_keys_in_any_case_and_a_home_that_does_not_exist(tmp_path):
    (tmp_path / "s.yaml").write_text("Speed: 1e-3\nSITES: [{Name: no, X: 0, Y: 0}]")
    layout = load_game(tmp_path / "s.yaml").layout
    assert (layout.speed, layout.sites[0].name) == (0.001, "no")
    with pytest.raises(PatrolError, match="no such file"):
        load_game("~nobody_at_all/s.yaml")


def stored_game():
    return load_game(STORED / "sites_v1.yaml")


def with_map(path):
    (path.parent / "m.pgm").write_bytes(b"P5 2 2 255 \xff\xff\xff\x00")
    return read_floor_plan(path)


def with_image(path):
    (path.parent / "m.yaml").write_text(MAP.replace("m.pgm", path.name))
    return read_floor_plan(path.parent / "m.yaml")


MAP = "image: m.pgm\nresolution: 0.5\norigin: [0, 1, 0]\noccupied_thresh: 0.6\nfree_thresh: 0.2\n"
POINTS = [
    {"properties": {"id": k}, "geometry": {"type": "Point", "coordinates": [k, 1]}} for k in (0, 1)
]
LINES = [
    {"properties": {"startid": k, "endid": 1 - k}, "geometry": {"type": "LineString"}}
    for k in (0, 1)
]
SAMPLES = {
    "sites.yaml": (STORED / "sites_v1.yaml", load_game),
    "sites.csv": ('name;x;y;utility;max_idle\na;0,5;1;"[1, 2]";90\nb;3;4;2;\n', load_game),
    "degrees.csv": ("lat,lon\n39.7,-105\n39.8,-105.1\n", load_game),
    "rviz.yaml": ("waypoints:\n  w: {pose: [1, 2, 0], orientation: [1, 0, 0, 1]}\n", load_game),
    "gps.yaml": (
        "waypoints:\n- {latitude: 1, longitude: 2, yaw: 3}\npatrol_sequence: [waypoint0]",
        load_game,
    ),
    "ros.yaml": ("n:\n  ros__parameters:\n    a: [1, 2]\n    b: [3, 4]\n", load_game),
    "g.geojson": (json.dumps({"features": POINTS + LINES}), load_game),
    "g.graph": ("2 9 9 0.5 0 0\n0 1 1 1 1 E 4\n1 5 1 1 0 W 4\n", load_game),
    "g.tsp": (
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n",
        load_game,
    ),
    "datum.yaml": (STORED / "sites_v3.yaml", load_game),
    "columns.yaml": (
        "units: {xy: cm}\nxs: [1, 2]\nys: [3, 4]\nq: [[0, 0, 1, 0], [0, 0, 0, 1]]",
        load_game,
    ),
    "run.yaml": ("home: [0, 0]\npoints: [1, 2, 0, 3, 4, 1.57, 5, 6, 3.14]", load_game),
    "poses.json": ('[{"id": 1, "pose": {"x": 1, "y": 2, "qz": 0, "qw": 1}, "wait": 3}]', load_game),
    "bare.csv": ("a,1,2,0,0,0,0.6,0.8\nb,3,4,0,0,0,0,1\n", load_game),
    "rmf.yaml": (
        "levels: {a: {vertices: [[0, 0, {name: b}], [1, 2, {}]], lanes: [[0, 1, {}], [1, 0, {}]]}}",
        load_game,
    ),
    "points.geojson": (
        json.dumps({"crs": "CRS84", "features": POINTS}).replace("id", "n"),
        load_game,
    ),
    "g.kml": (f"<kml>{POINT}</kml>", load_game),
    "g.graphml": (format_graphml(stored_game().layout), load_game),
    "matrix.tsp": (
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
        "EDGE_WEIGHT_SECTION\n3 4\n5\n",
        load_game,
    ),
    "map.yaml": (MAP, with_map),
    "image.png": (CONFIG / "maps" / "office.png", with_image),
    "image.pgm": ("P2 2 2 255 255 0 205 254\n", with_image),
    "trace.csv": (STORED / "visits_v1.csv", lambda path: read_trace(path, stored_game())),
    "strategy.json": (STORED / "strategy_v1.json", lambda path: read_strategy(path, stored_game())),
    "params.yaml": (
        CONFIG / "tsp_b.yaml",
        lambda path: patrol_graph({"sites": "small"}, str(path)),
    ),
    "crime.csv": (
        "area,lat,lon\nn,39.7,-105\ns,39.6,-105\n",
        lambda path: parse_incidents(read_text(path), Grouping()),
    ),
}
ODD = [
    *(
        word.encode()
        for word in ("nan", "-1", "1e999", "0", "null", "[]", "{}", "*a", "&a ", "<<: ")
    ),
    *(
        word.encode()
        for word in ("9" * 400, "!!binary ", "? ", "~x/", "é", "\ufeff", "true", "\\u0000")
    ),
    *(bytes([byte]) for byte in b"\0\xff\n\r\t \"',;:[]{}#-|"),
]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, name):
    sample, read = SAMPLES[name]
    sample = sample.read_bytes() if isinstance(sample, Path) else sample.encode()
    path, rng, refused = tmp_path / name, random.Random(name), 300
    path.write_bytes(sample)
    read(path)
    for _ in range(300):
        data = bytearray(sample)
        for _ in range(rng.randint(1, 2)):
            start = rng.randrange(len(data))
            data[start : start + rng.choice((0, 1, 1, 3, 9))] = rng.choice([b"", *ODD])
        path.write_bytes(data)
        with suppress(PatrolError):
            read(path)
            refused -= 1
    assert refused > 30


def test_names_in_a_trace_are_no_formulas_and_come_back_unchanged(tmp_path):
    names = ["=1+1", "+a", "-1", "@x", "'=quoted", "''-", "'plain", 'a,"b";c', "007", "no", "Tür"]
    game = Game(Layout([Site(name, k, k * k) for k, name in enumerate(names)]))
    trace = planned(game, 30, "tour")
    with (tmp_path / "t.csv").open("w", encoding="utf-8", newline="") as stream:
        write_trace(stream, game, trace)
    rows = csv.reader((tmp_path / "t.csv").read_text(encoding="utf-8").splitlines())
    assert not any(row[1][0] in "=+-@" for row in rows)
    assert read_trace(tmp_path / "t.csv", game).sites.tolist() == trace.sites.tolist()


def test_a_stored_visit_log_opens_whole():
    trace = read_trace(STORED / "visits_v1.csv", stored_game())
    assert (trace.times.tolist(), trace.sites.tolist()) == ([0.5, 14, 28.25], [0, 3, 2])
