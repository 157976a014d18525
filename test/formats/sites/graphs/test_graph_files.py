import itertools
import json
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from helpers import ROOT, WORKED_CHAIN, worked_game
from psg_patrol.cli.main import main
from psg_patrol.cli.support.output import write_sites
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game, read_strategy, strategy_to_networkx
from psg_patrol.game import Chain, Edge, Game, Layout, Site

STORED = ROOT / "test" / "stored"
RMF = """\
building_name: works
doors: {}
levels:
  L1:
    lanes: [[0, 1, {speed_limit: 0.5}], [1, 2, {}], [2, 0, {}]]
    vertices: [[0, 0, {name: dock, is_charger: true}], [3, 0, {name: ''}], [3, -4, {name: '007'}]]
"""
UPSTAIRS = "  2: {lanes: [], vertices: [[1, 1, {name: roof}]]}\n"
KML = """\
<?xml version="1.0" encoding="ISO-8859-1"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>posts</name>
<Placemark><name>Tür &amp; &lt;b&gt;</name><Point><coordinates>8.5,47.3,400</coordinates></Point>
<ExtendedData><Data name="wait"><value>9</value></Data></ExtendedData></Placemark>
<Placemark><name>007</name><Point><coordinates> 8.5, 47.301 </coordinates></Point></Placemark>
</Folder>
<Placemark><name>round</name><LineString><coordinates>
8.5,47.3 8.501,47.3 8.501,47.301 8.5,47.3
</coordinates></LineString></Placemark>
</Document></kml>
"""
GRAPHML = """\
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="a" for="node" attr.name="x" attr.type="double"/>
<key id="b" for="node" attr.name="y" attr.type="double"><default>4</default></key>
<key id="c" for="edge" attr.name="weight" attr.type="int"/>
<graph edgedefault="undirected">
<node id="007"><data key="a">0</data><data key="b">0</data></node>
<node id="1e3"><data key="a">3</data></node>
<node id="no"><data key="a">9</data></node>
<edge source="007" target="1e3"/>
<edge source="1e3" target="no"><data key="c">20</data></edge>
</graph></graphml>
"""
MATRIX = np.array([[0, 30, 42, 51], [30, 0, 24, 45], [42, 24, 0, 33], [51, 45, 33, 0]])


def seconds(layout):
    return Game(layout).travel.seconds.tolist()


def test_an_rmf_graph_has_one_way_lanes_on_one_level(read, caplog):
    layout = read(RMF)
    assert layout.sites == (Site("dock", 0, 0), Site("vertex1", 3, 0), Site("007", 3, -4))
    assert seconds(layout) == [[0, 3, 7], [9, 0, 4], [5, 8, 0]]
    assert "not used: is_charger, speed_limit" in caplog.text
    with pytest.raises(PatrolError, match="--waypoint-floor: L1, 2"):
        read(RMF + UPSTAIRS)
    assert read(RMF + UPSTAIRS, waypoint_floor="l1") == layout
    assert read(RMF + UPSTAIRS, waypoint_floor=2.0).sites == (Site("roof", 1, 1),)


def test_a_dead_end_is_refused_until_a_part_is_picked(read, caplog):
    text = RMF.replace("[2, 0, {}]", "[1, 0, {}]")
    with pytest.raises(PatrolError, match=r"site '007' cannot be .* --waypoint-group dock"):
        read(text)
    assert seconds(read(text, waypoint_group="dock")) == [[0, 3], [3, 0]]
    assert "and not 007" in caplog.text


def features(*entries):
    return json.dumps(
        {
            "features": [
                {"properties": data, "geometry": {"type": kind, "coordinates": coordinates}}
                for kind, coordinates, data in entries
            ]
        }
    )


def test_a_route_graphs_lines_may_be_nested_and_its_points_in_degrees(read):
    def graph(a, b, bend):
        return features(
            ("Point", a, {"id": 0}),
            ("Point", b, {"id": 1}),
            ("LineString", [[a, bend, b]], {"startid": 0, "endid": 1}),
            ("MultiLineString", [b, a], {"startid": 1, "endid": 0}),
        )

    assert seconds(read(graph([0, 0], [3, 4], [3, 0]), "g.geojson")) == [[0, 7], [5, 0]]
    layout = read(graph([8.5, 47.3], [8.5, 47.301], [8.5, 47.3005]), "g.geojson")
    assert (layout.frame, seconds(layout)[0][1]) == ("local_enu", pytest.approx(111.18, abs=0.01))


def test_plain_geojson_is_in_degrees_unless_it_may_be_in_metres(read):
    def points(y):
        return features(
            ("Point", [8.5, 47.3], {"name": "a", "dwell": 4}), ("Point", [8.5, y], None)
        )

    a, b = read(points(47.301), "g.geojson").sites
    assert (a.name, a.dwell, b.y - a.y) == ("a", 4, pytest.approx(111.18, abs=0.01))
    with pytest.raises(PatrolError, match="--waypoint-fields x,y"):
        read(points(50), "g.geojson")
    assert read(points(50), "g.geojson", waypoint_fields="x,y").sites[1] == Site(
        "waypoint1", 8.5, 50
    )


def test_kml_gives_its_points_or_the_corners_of_a_path(read, caplog):
    layout = read(KML.encode("latin-1"), "m.kml")
    door, other = layout.sites
    assert (door.name, door.dwell, other.name, layout.frame) == ("Tür & <b>", 9, "007", "local_enu")
    assert (other.x - door.x, other.y - door.y) == pytest.approx((0, 111.18), abs=0.01)
    assert caplog.messages[0].endswith("not used: the path 'round'")
    assert len(read(KML, "m.kml", waypoint_group="round").sites) == 3
    assert [
        site.name for site in read(KML.replace("Tür &amp; &lt;b&gt;", "007"), "m.kml").sites
    ] == [
        "007 (0)",
        "007 (1)",
    ]


def test_graphml_from_elsewhere(read, caplog):
    layout = read(GRAPHML, "g.graphml")
    assert layout.sites == (Site("007", 0, 0), Site("1e3", 3, 4), Site("no", 9, 4))
    assert seconds(layout) == [[0, 5, 25], [5, 0, 20], [25, 20, 0]]
    assert "weight as its length" in caplog.text
    ring = read("\n".join(nx.generate_graphml(nx.cycle_graph(4))), "g.graphml")
    assert (ring.frame, seconds(ring)[0]) == ("schematic", [0, 1, 2, 1])


@pytest.mark.parametrize("source", ["office", STORED / "sites_v1.yaml", STORED / "sites_v3.yaml"])
def test_import_writes_graphml_that_means_the_same(tmp_path, caplog, source):
    game = load_game(source)
    assert main(["import", str(source), "-o", str(tmp_path / "g.graphml")]) == 0
    back = load_game(tmp_path / "g.graphml")
    assert replace(back.layout, edges=None, floor=None) == replace(
        game.layout, edges=None, floor=None
    )
    assert ((back.travel.seconds == game.travel.seconds).all(), caplog.text) == (True, "")


def test_a_name_stays_text_in_graphml(tmp_path):
    names = [
        "007",
        "1e3",
        "true",
        '<a href="x">&amp;',
        "]]>",
        "a  b",
        "Tür\u2028é",
        "=1+1",
        "total",
    ]
    sites = [Site(name, k, k * k, yaw=9.0 * k) for k, name in enumerate(names)]
    layout = Layout(sites, measured=[Edge("007", "1e3", 9, one_way=True)], penalty=3)
    write_sites(layout, str(tmp_path / "g.graphml"), "small")
    assert load_game(tmp_path / "g.graphml").layout == layout
    assert list(nx.read_graphml(tmp_path / "g.graphml")) == names


def explicit(form, weights, count=4):
    head = f"DIMENSION: {count}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\n"
    return head + "EDGE_WEIGHT_SECTION\n" + " \n".join(map(str, weights)) + "\nEOF\n"


@pytest.mark.parametrize("half", ["UPPER", "LOWER"])
@pytest.mark.parametrize("diagonal", ["", "DIAG_"])
@pytest.mark.parametrize("order", ["ROW", "COL"])
def test_each_form_of_a_tsplib_matrix(read, half, diagonal, order):
    cells = [
        pair if order == "ROW" else pair[::-1] for pair in itertools.product(range(4), repeat=2)
    ]
    kept = [(r, c) for r, c in cells if (diagonal if r == c else (r < c) == (half == "UPPER"))]
    layout = read(explicit(f"{half}_{diagonal}{order}", [MATRIX[cell] for cell in kept]), "m.tsp")
    game = Game(layout)
    assert (game.travel.seconds == MATRIX).all()
    assert (game.loop_slots, layout.frame, len(set(game.travel.spots))) == (138, "schematic", 4)


def test_a_matrix_may_be_one_way_and_break_the_triangle_inequality(read, caplog):
    layout = read(explicit("FULL_MATRIX", [9999, 2, 9, 5, 9999, 3, 4, 6, 9999], 3), "m.atsp")
    assert seconds(layout) == [[0, 2, 5], [5, 0, 3], [4, 6, 0]]
    assert "1 of 6 trips as going through other cities" in caplog.text


def test_att_and_geo_distances(read):
    text = "EDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 {}\n2 {}\n"
    assert seconds(read(text.format("ATT", "0 0", "30 10"), "m.tsp"))[0][1] == pytest.approx(10)
    arc = 6378.388 * math.radians(10.5 + 20.25)  # 10°30' south to 20°15' north
    assert seconds(read(text.format("GEO", "-10.30 5", "20.15 5"), "m.tsp"))[0][1] == int(arc + 1)


def test_a_strategy_as_a_graph_has_its_chances():
    graph = strategy_to_networkx(Chain(worked_game(), WORKED_CHAIN))
    assert {(a, b): (data["chance"], data["time"]) for a, b, data in graph.edges(data=True)} == {
        ("a", "b"): (0.75, 2),
        ("a", "c"): (0.25, 4),
        ("b", "a"): (0.5, 2),
        ("b", "c"): (0.5, 3),
        ("c", "a"): (1, 4),
    }
    ring = Chain(worked_game(), np.roll(np.eye(4), 1, axis=1), [0, 1, 0, 2])
    assert list(strategy_to_networkx(ring).successors(("a", 2))) == [("c", 3)]
    solution = read_strategy(STORED / "strategy_v1.json", load_game(STORED / "sites_v1.yaml"))
    graph = strategy_to_networkx(solution)
    assert graph.graph["payoff"] == solution.payoff
    assert np.allclose([total for _, total in graph.out_degree(weight="chance")], 1)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.yaml", RMF.replace("[2, 0, {}]", "[2, 3, {}]"), "line 5: a vertex must be"),
        ("g.yaml", RMF.replace("{name: ''}", "0, ''"), "line 6: each of the vertices"),
        ("g.yaml", RMF + "    drawing: {filename: a.png}", "measured in pixels"),
        ("m.kml", KML.replace("8.5,47.3,400", "8,5,47,3"), "line 4: coordinates must be"),
        ("m.kml", KML.replace("8.5,47.3,400", "47.3,98.5"), "line 4: latitude must be"),
        ("m.kml", KML[:-20], "is not valid XML"),
        ("g.json", features(("point", [0, 0], {})), "feature 1: unknown type of geometry"),
        ("m.kml", "<kml/>", "has no placemark"),
        ("m.kml", GRAPHML, "is not KML"),
        ("g.graphml", GRAPHML.replace('id="no"', 'id="007"'), "line 6: each node needs an id"),
        ("g.graphml", GRAPHML.replace('target="no"', 'target="on"'), "line 10: unknown node 'on'"),
        ("g.graphml", GRAPHML.replace(">20<", ">far<"), "is not valid GraphML"),
        ("g.graphml", GRAPHML.replace('<data key="a">9</data>', ""), "node 'no': .* has no 'x'"),
        ("g.graphml", GRAPHML.replace("</graph>", "</graph><graph/>"), "one graph, and has 2"),
        ("m.tsp", explicit("UPPER_ROW", [1, 2]), "has 2 distances, but UPPER_ROW needs 6"),
        ("m.tsp", explicit("UPPER_ROW", [-1], 2), "line 5: a distance must be at least 0"),
        ("m.tsp", explicit("FUNCTION", [1], 2), "unknown EDGE_WEIGHT_FORMAT"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_bad_graph_files_are_refused(read, name, text, message):
    with pytest.raises(PatrolError, match=f"{name}: .*{message}"):
        read(text, name)


def test_a_file_that_could_not_be_read_back_is_not_written(tmp_path):
    layout = Layout([Site("a", 0, 0), Site("b", 1, 0)], [Edge("a", "b")] * 50_001)
    with pytest.raises(PatrolError, match="over 50,000 edges"):
        write_sites(layout, str(tmp_path / "s.yaml"), "small")
