import random

import numpy as np
import pytest

from helpers import DATA, EXAMPLE, needs_data
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.game import Site

YAML = """\
frame: yard
speed: 0.5
slot: 2
dwell: 3
penalty: 5
sites:
  - &gate {name: no, x: 0, y: 0}
  - {name: 007, x: 3, y: 4, yaw: 1.57, utility: [0.2, 1e-3]}
  - {<<: *gate, name: shed, x: 9}
edges:
  - {from: no, to: 007}
  - {from: 007, to: shed, time: 21.0, one_way: true}
  - {from: shed, to: no, length: 4, one_way: yes}
"""
CSV = "name,x,y,utility\ncafé,0.5,0,2\nvault,3.5,4,0.25\n"
GRAPH = "3 100 100 0.5 1 2\n0 0 0 1 1 E 20\n1 20 0 2 0 W 10 2 N 8\n2 20 8 1 1 S 8\n"


@pytest.fixture
def load(tmp_path):
    def load(name, content, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_game(path, **options)

    return load


def test_yaml(load):
    game = load("a.yaml", YAML)
    assert game.layout.sites == (
        Site("no", 0, 0),
        Site("007", 3, 4, (0.2, 0.001), 1.57),
        Site("shed", 9, 0),
    )
    assert game.travel.seconds.tolist() == [[0, 10, 31], [10, 0, 21], [8, 18, 0]]
    assert (game.layout.frame, game.travel.dwell, game.penalty()) == ("yard", 2, 5)


def test_speed_and_slot_override_the_file_but_not_a_given_time(load):
    game = load("a.yaml", YAML, speed=1, slot=1)
    assert game.travel.legs[[0, 1, 2], [1, 2, 0]].tolist() == [5, 21, 4]


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.encode("utf-8-sig"),
        CSV.encode("utf-16"),
        CSV.encode("utf-16-be"),
        CSV.encode("cp1252"),
        CSV.replace("\n", "\r\n"),
        CSV.replace(",", "\t"),
        CSV.replace(",", " , "),
        CSV.replace("\n", "\n,,,\n\n"),
        "sep=;\n" + CSV.replace(",", ";").replace(".", ","),
        "Our sites\n\n" + CSV.replace("name,x,y,utility", "Name,X (m),Y (m),UTILITY"),
        CSV.replace("0.25", '"[0.25, 0]"'),
    ],
)
def test_csv_as_people_save_it(load, content):
    assert load("a.csv", content).layout.sites == (
        Site("café", 0.5, 0, 2),
        Site("vault", 3.5, 4, 0.25),
    )


@pytest.mark.parametrize(
    ("rows", "metres"),
    [  # the length of a degree on the WGS 84 ellipsoid, from its published series
        ("a,44.95,10\nb,45.05,10", 11_113.2),
        ("a,45,9.95\nb,45,10.05", 7_884.7),
        ("a,0,179.95\nb,0,-179.95", 11_131.9),
    ],
)
def test_latitude_and_longitude(load, rows, metres):
    game = load("a.csv", "id,Latitude,lng\n" + rows)
    assert game.names == ["a", "b"]
    assert game.travel.seconds[0, 1] == pytest.approx(metres, abs=0.2)
    assert game.layout.sites[1].x + game.layout.sites[1].y > 0  # b is to the north or east


def test_columns_can_be_named(load, caplog):
    content = "x,y,Room,risk\n0,0,hall,3\n1,1,lab,4\n"
    game = load("a.csv", content, name_column="room", utility_column="RISK")
    assert game.layout.sites == (Site("hall", 0, 0, 3), Site("lab", 1, 1, 4))
    assert not caplog.text
    assert load("a.csv", content).names == ["0", "1"]
    assert "every site has utility 1" in caplog.text


def test_a_name_matches_however_its_accents_are_stored(load):
    assert load("a.csv", CSV).index("cafe\u0301") == 0


def test_graph(load):
    game = load("a.graph", GRAPH)
    assert game.layout.sites[2] == Site("2", 11, 6)
    assert game.travel.seconds.tolist() == [[0, 10, 14], [5, 0, 4], [9, 4, 0]]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "a.yaml",
            YAML.replace("speed", "sped"),
            "line 2: unknown key 'sped' .did you mean 'speed'",
        ),
        ("a.yaml", YAML.replace("name: shed", "name: no"), "line 9: duplicate site name 'no'"),
        ("a.yaml", YAML.replace("x: 3", "x: .nan"), "line 8: site '007': x must be a number"),
        ("a.yaml", YAML.replace("x: 3", "x: NaN"), "line 8: .* finite"),
        ("a.yaml", YAML.replace("0.2,", "-0.2,"), "line 8: .* negative"),
        ("a.yaml", YAML.replace("x: 3, ", ""), "line 8: this site has no 'x'"),
        ("a.yaml", YAML.replace("to: shed", "to: shd"), "unknown site 'shd'"),
        ("a.yaml", YAML.replace("to: shed", "to: no"), "site 'shed' cannot be reached"),
        ("a.yaml", YAML.replace("0.5", "0"), "speed must be above 0"),
        ("a.yaml", YAML + "slot: 3\n", "line 14: the key 'slot' is given twice"),
        ("a.yaml", "sites: [", "not valid YAML"),
        ("a.yaml", "sites: []", "needs 1 to"),
        ("a.yaml", "[" * 50, "nested too deeply"),
        ("a.yaml", "", "empty"),
        ("a.csv", CSV.replace("vault", "café"), "line 3: duplicate site name"),
        ("a.csv", CSV.replace(",2", ",-2"), "line 2: .* negative"),
        ("a.csv", CSV.replace(",2", ","), "line 2: utility must be a number"),
        ("a.csv", CSV.replace("3.5", "nan"), "line 3: x must be a finite number"),
        ("a.csv", CSV.replace("3.5", "3,5"), "line 3: has 5 values"),
        ("a.csv", CSV.replace("0.5", '"1,234"'), "line 2: x '1,234' is ambiguous"),
        ("a.csv", "name;x;y\na;1,5;1.234\n", "line 2: y '1.234' is ambiguous"),
        ("a.csv", CSV.replace("utility", "utilty"), "did you mean 'utility'"),
        ("a.csv", "name,x,y,utility\na,0,0,0\n", "every site has utility 0"),
        ("a.csv", CSV + "Total,4,4,2.25\n", "line 4: 'Total' adds up the rows"),
        ("a.csv", CSV.replace("vault", "cafe\u0301"), "duplicate site name"),
        ("a.yaml", YAML.replace("yard", ""), "frame must be one line"),
        ("a.csv", "a,b\n1,2\n", "no header with the columns x and y"),
        ("a.csv", "lat,lon\n-105,39\n", "latitude must be at least -90"),
        ("a.csv", "lat,lon\n39,-105\n39.1,-105\n0,0\n", "site '2' is .* km from"),
        ("a.csv", b"PK\x03\x04\0\0", "not a text file"),
        ("a.graph", GRAPH[:-5], "cut short"),
        ("a.graph", GRAPH + "3", "line 5: '3' follows the last vertex"),
        ("a.graph", GRAPH.replace("1 S", "7 S"), "unknown site '7'"),
        ("a.xlsx", "{}", "unknown kind of sites file"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_files_are_refused_with_their_name_and_the_cause(load, name, content, message):
    with pytest.raises(PatrolError, match=f"{name}: .*{message}"):
        load(name, content)


@pytest.mark.parametrize(("name", "text"), [("a.yaml", YAML), ("a.csv", CSV), ("a.graph", GRAPH)])
def test_damaged_files_load_or_are_refused_but_never_crash(load, name, text):
    rng, refused = random.Random(0), 0
    for _ in range(400):
        at = rng.randrange(len(text))
        junk = rng.choice(["", "1e999", "1e29", "-", "\n", "\x07", "²", *"[]{}:,;\"'*&!#|0 "])
        try:
            game = load(name, text[:at] + junk + text[at + rng.randrange(4) :])
        except PatrolError:
            refused += 1
        else:
            assert np.isfinite(game.loop_payoff)
    assert 100 < refused < 400


def test_the_example_loads():
    assert load_game(EXAMPLE).size == 11


@needs_data
def test_public_data():
    graphs = {path.stem: load_game(path) for path in DATA.glob("patrolling_sim/*/*.graph")}
    assert (len(graphs), graphs["cumberland"].size) == (6, 40)
    arena = graphs["move_base_arena"].travel.seconds
    assert arena[3, 12] > arena[12, 3]
    denver = load_game(DATA / "denver" / "neighborhoods.csv", utility_column="total")
    assert (denver.size, denver.names[0], denver.layout.sites[0].utility) == (
        78,
        "athmar-park",
        (3797,),
    )
    assert denver.travel.seconds[0, 1] == pytest.approx(4570, abs=5)
