import math

import pytest

from psg_patrol.cli.main import main
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.formats.text import yaml_tree
from psg_patrol.game import Site

RIGHT = [(1.5, 2, 0.5), (-7, 4.25, -2)]
Z, W = "0.247404", "0.968912"
Z2, W2 = "-0.841471", "0.540302"
QUIET = {
    "keys.yaml": f"a: {{x: 1.5, y: 2, qz: {Z}, qw: {W}}}\nb: {{x: -7, y: 4.25, yaw: -2}}",
    "units.yaml": "- {x_mm: 1500, y_mm: 2e3, yaw_deg: 28.648}\n- {x: -7, y: 425 cm, yaw: -114.59°}",
    "declared.yaml": "units: {length: cm, angle: degrees}\n"
    "goals:\n- {x: 150, y: 200, yaw: 28.648}\n"
    "- {x: -700, y: 425, yaw: -114.59}",
    "columns.yaml": "n:\n ros__parameters:\n  xs: [1.5, -7]\n  ys: [2, 4.25]\n  yaws: [0.5, -2]",
    "beside.yaml": "positions: [[1.5, 2, 0], [-7, 4.25, 0]]\nheadings: [0.5, -2]",
    "prefixes.yaml": "p1_x: 1.5\np1_y: 2\np1_yaw: 0.5\np2_x: -7\np2_y: 4.25\np2_yaw: -2",
    "singles.yaml": "- a: {x: 1.5, y: 2, yaw: 0.5}\n- b: {x: -7, y: 4.25, yaw: -2}",
    "wrapped.yaml": "- point: {x: 1.5, y: 2, th: 0.5}\n- point: {x: -7, y: 4.25, th: -2}",
    "echo.yaml": "x: 1.5\ny: 2\ntheta: 0.5\n---\nx: -7\ny: 4.25\ntheta: -2\n---\n",
    "poses.yaml": "goal_pose: {x: 1.5, y: 2, yaw: 0.5}\nhome_pose: {x: -7, y: 4.25, yaw: -2}",
    "below.yaml": "goals:\n goal_pose: {x: 1.5, y: 2, yaw: 0.5}\n"
    " home_pose: {x: -7, y: 4.25, yaw: -2}",
    "panel.yaml": f"waypoints:\n w0: {{pose: [1.5, 2, 0], orientation: [{W}, 0, 0, {Z}]}}\n"
    f" w1: {{pose: [-7, 4.25, 0], orientation: [{W2}, 0, 0, {Z2}]}}",
    "names.json": '{"a": {"x": 1.5, "y": 2, "yaw": 0.5}, "b": {"x": -7, "y": 4.25, "yaw": -2}}',
    "pose.csv": f"id,pose_x,pose_y,rot_z,rot_w\n0,1.5,2,{Z},{W}\n1,-7,4.25,{Z2},{W2}",
    "minus.csv": "x,y,yaw\n1.5,2,0.5\n# a remark\n\u22127,4.25,\u20132",
    "spaces.txt": "# x y yaw\n1.5  2 0.5\n-7 4.25 -2\n",
}
ASSUMED = {
    "triples.yaml": ("waypoints: [[1.5, 2, 0.5], [-7, 4.25, -2]]", "as x,y,yaw"),
    "text.yaml": ("goals: ['1.5, 2, 0.5', '-7, 4.25, -2']", "as x,y,yaw"),
    "nested.yaml": ("goals: '[[1.5, 2, 0.5], [-7, 4.25, -2]]'", "as x,y,yaw"),
    "run.yaml": ("names: [a, b]\npoints: [1.5, 2, 0.5, -7, 4.25, -2]", "as 3 numbers for each"),
    "degrees.yaml": ("- {x: 1.5, y: 2, yaw: 28.648}\n- {x: -7, y: 4.25, yaw: 245.41}", "degrees"),
    "order.yaml": (
        f"- {{position: [1.5, 2, 0], orientation: [0, 0, {Z}, {W}]}}\n"
        f"- {{position: [-7, 4.25, 0], orientation: [0, 0, {Z2}, {W2}]}}",
        "order xyzw",
    ),
    "zw.yaml": (
        f"- {{x: 1.5, y: 2, z: {Z}, w: {W}}}\n- {{x: -7, y: 4.25, z: {Z2}, w: {W2}}}",
        "z and w",
    ),
    "euler.yaml": (
        "- {x: 1.5, y: 2, orientation: {x: 0, y: 0, z: 0.5}}\n"
        "- {x: -7, y: 4.25, orientation: {x: 0, y: 0, z: -2}}",
        "'orientation.z' as yaw",
    ),
    "capital.yaml": ("- {x: 1.5, y: 2, Y: 0.5}\n- {x: -7, y: 4.25, Y: -2}", "'Y' as yaw"),
    "home.yaml": ("home: [0, 0]\nway: [[1.5, 2, 0.5], [-7, 4.25, -2]]", "the group 'way', and not"),
    "bare.csv": (f"1.5,2,0,0,0,{Z},{W}\n-7,4.25,0,0,0,{Z2},{W2}", "as x,y,z,qx,qy,qz,qw"),
    "named.csv": ("a;1,5;2;0,5\nb;-7;4,25;-2", "as name,x,y,yaw"),
    "counted.txt": ("1 1.5 2 0.5  # door\n2 -7 4.25 -2", "as name,x,y,yaw"),
}
SETTLED = {
    "groups.yaml": (
        "day: [[1.5, 2, 0.5], [-7, 4.25, -2]]\nnight: [[0, 0], [1, 1]]",
        {"waypoint_group": "day"},
    ),
    "rooms.yaml": (
        "rooms:\n a: {door: [1.5, 2, 0.5]}\n b: {desk: [-7, 4.25, -2]}",
        {"waypoint_group": "rooms"},
    ),
    "floors.csv": ("x,y,yaw,level\n1.5,2,0.5,01\n1,2,0,2\n-7,4.25,-2,01", {"waypoint_floor": 1}),
    "heights.csv": ("x,y,z,yaw\n1.5,2,4,0.5\n1,2,0,0\n-7,4.25,4.1,-2", {"waypoint_floor": 4}),
    "hill.csv": ("x,y,z,yaw\n1.5,2,0,0.5\n-7,4.25,3,-2", {"waypoint_floor": "all"}),
    "z.yaml": ("- {x: 1.5, y: 2, z: 0.5}\n- {x: -7, y: 4.25, z: -2}", {"waypoint_fields": "z=yaw"}),
    "w.yaml": ("- {x: 1.5, y: 2, w: 0.5}\n- {x: -7, y: 4.25, w: -2}", {"waypoint_fields": "w=yaw"}),
    "six.yaml": ("points: [1.5, 2, 0.5, -7, 4.25, -2]", {"waypoint_fields": "x,y,yaw"}),
    "four.csv": ("1.5,2,0.5,9\n-7,4.25,-2,3", {"waypoint_fields": "x,y,yaw,skip"}),
    "header.csv": ("e,n,dreh\n1.5,2,0.5\n-7,4.25,-2", {"waypoint_fields": "x,y,yaw"}),
    "renamed.csv": ("e,n,dreh\n1.5,2,0.5\n-7,4.25,-2", {"waypoint_fields": "e=x,n=y,dreh=yaw"}),
    "two.yaml": (
        "- {near: {x: 1.5, y: 2, yaw: 0.5}, far: {x: 0, y: 0}}\n"
        "- {near: {x: -7, y: 4.25, yaw: -2}, far: {x: 1, y: 1}}",
        {"waypoint_fields": "near=pose"},
    ),
    "wound.csv": ("x,y,yaw\n1.5,2,6.7832\n-7,4.25,-2", {"yaw_unit": "rad"}),
    "bearing.csv": ("x,y,bearing\n1.5,2,61.352\n-7,4.25,204.59", {"yaw_unit": "compass"}),
}


def assert_right(layout):
    assert len(layout.sites) == len(RIGHT)
    for site, (x, y, yaw) in zip(layout.sites, RIGHT, strict=True):
        assert (site.x, site.y) == pytest.approx((x, y))
        assert math.remainder(site.yaw - yaw, math.tau) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("name", QUIET)
def test_a_file_that_leaves_no_doubt_is_read_without_a_word(read, caplog, name):
    assert_right(read(QUIET[name], name))
    assert not caplog.text


@pytest.mark.parametrize("name", ASSUMED)
def test_what_is_assumed_is_said_in_one_line(read, caplog, name):
    text, phrase = ASSUMED[name]
    assert_right(read(text, name))
    (line,) = [message for message in caplog.messages if f"{name}: read " in message]
    assert phrase in line


@pytest.mark.parametrize("name", SETTLED)
def test_a_doubt_is_refused_with_the_flag_that_settles_it(read, name):
    text, options = SETTLED[name]
    with pytest.raises(PatrolError, match="--" + next(iter(options)).replace("_", "-")):
        read(text, name)
    assert_right(read(text, name, **options))


def test_a_quaternion_that_is_upright_in_both_orders_needs_the_flag(read):
    text = "waypoints: [{position: [1, 2, 0], orientation: [0, 0, 0, 1]}]"
    with pytest.raises(PatrolError, match="--quaternion-order"):
        read(text)
    yaws = [read(text, quaternion_order=order).sites[0].yaw for order in ("xyzw", "wxyz")]
    assert yaws == [0, math.pi]
    assert read(text.replace("position", "pose")).sites[0].yaw == math.pi  # as the RViz panel saves


def test_each_key_that_is_not_used_is_named(read, caplog):
    layout = read(
        "laps: 2\nn:\n ros__parameters:\n  initial_pose: [0, 0, 0]\n  frame_id: /site\n"
        "  footprint: [[1, 1], [1, -1], [-1, 0]]\n  goals:\n"
        "  - {x: 1, y: 2, z: 0.4, camera: {yaw: 3}, tasks: [{x: 0, y: 0}], direction: left}"
    )
    assert (layout.sites, layout.frame) == ((Site("waypoint0", 1, 2),), "site")
    (line,) = caplog.messages
    assert set(line.partition("not used: ")[2].split(", ")) == {
        *("laps", "initial_pose", "footprint", "z", "camera.yaw", "tasks", "direction")
    }


@pytest.mark.parametrize(
    ("name", "text", "names"),
    [
        ("w.yaml", "waypoints: [{id: a, x: 0, y: 0}, {name: b, x: 1, y: 0}]", ["waypoint0", "b"]),
        ("w.yaml", "waypoints: {a: {label: Door, x: 0, y: 0}, 007: [1, 0]}", ["a", "007"]),
        ("w.yaml", "waypoints: {init: [0, 0], target_point: [1, 0]}", ["init", "target_point"]),
        (
            "w.yaml",
            "goals: [{id: 7, label: no, x: 0, y: 0}, {id: 8, label: b, x: 1, y: 0}]",
            ["no", "b"],
        ),
        ("w.yaml", "goals: [[a, 0, 0], [b, 1, 0], [a, 0, 0]]", ["a", "b"]),
        ("w.yaml", "site1: [0, 0]\nsite2: [1, 0]", ["site1", "site2"]),
        ("w.csv", "a,x,y\ndoor,0,0\ndesk,1,0", ["door", "desk"]),
        ("w.csv", "stop,x,y\n4,0,0\n9,1,0", ["4", "9"]),
        ("w.csv", "x,y,label\n0,0,a\n1,0,b", ["0", "1"]),
        ("w.csv", "kind,x,y\ndoor,0,0\ndoor,1,0", ["0", "1"]),
        ("w.csv", "pos_x,pos_y,label\n0,0,a\n1,0,b", ["a", "b"]),
    ],
)
def test_names(read, name, text, names):
    assert [(site.name, site.dwell) for site in read(text, name).sites] == [
        (n, None) for n in names
    ]


def test_waits_and_weights_come_through_an_import(tmp_path, capsys):
    (tmp_path / "w.csv").write_text(
        "name,x,y,wait (ms),utility,max_idle\na,0,0,2500,2,\nb,4,0,,1,90\nc,4,3,0,1,"
    )
    assert main(["import", str(tmp_path / "w.csv"), "-o", str(tmp_path / "s.yaml")]) == 0
    assert load_game(tmp_path / "s.yaml").layout.sites == (
        Site("a", 0, 0, 2, dwell=2.5),
        Site("b", 4, 0, max_idle=90),
        Site("c", 4, 3, dwell=0),
    )
    assert main(["inspect", str(tmp_path / "s.yaml"), "--json"]) == 0
    assert '"utility": 2.0, "dwell": 2.5}' in capsys.readouterr().out


def test_import_parses_a_file_once_and_adds_a_turn_time_only_to_a_foreign_one(
    tmp_path, monkeypatch, capsys
):
    (tmp_path / "w.yaml").write_text("waypoints: [[0, 0], [3, 4]]")
    texts, parse_all = [], yaml_tree.parse_all
    monkeypatch.setattr(yaml_tree, "parse_all", lambda text: texts.append(text) or parse_all(text))
    assert main(["import", str(tmp_path / "w.yaml")]) == 0
    assert ("turn_time: 0.5" in capsys.readouterr().out, len(texts)) == (True, 1)
    assert main(["import", "small"]) == 0
    assert ("turn_time: 0.5" in capsys.readouterr().out, len(texts)) == (False, 2)


@pytest.mark.parametrize("others", ["geo_x,geo_y", "location,note"])
def test_degrees_count_in_a_table_without_plain_x_and_y(read, others):
    cells = '"(39.7, -105)",a' if "note" in others else "3140000,1690000"
    layout = read(f"{others},geo_lat,geo_lon\n{cells},39.7,-105", "w.csv")
    assert layout.origin == pytest.approx((39.7, -105))


@pytest.mark.parametrize("row", ["1.5,(2.25),0.5", "#REF!,2,0.5"])
def test_a_spreadsheets_odd_cell_is_no_bracket_and_no_remark(read, row):
    assert len(read("sep=,\n(4, 5, 0.5)\n#6,7,0.5\n[8, 9, 1.5]", "w.csv").sites) == 2
    with pytest.raises(PatrolError, match="line 2: a coordinate must be a number"):
        read(f"4,5,0.5\n{row}\n8,9,1.5", "w.csv")


def test_north_may_be_along_y_or_along_x(read):
    text = "x,y,direction\n0,0,NORTH\n5,0,south_west"
    with pytest.raises(PatrolError, match="--yaw-unit compass"):
        read(text, "w.csv")
    for unit, degrees in (("compass", [90, -135]), ("deg", [0, 135])):
        sites = read(text, "w.csv", yaw_unit=unit).sites
        assert [math.degrees(site.yaw) for site in sites] == pytest.approx(degrees)


def test_gps_rows_and_headings(read):
    hill = (
        "- {lat: 47.3, lon: 8.5, alt: 400, z: 0, %s: 90}\n- {lat: 47.301, lon: 8.5, z: 30, %s: 180}"
    )
    yaws = [site.yaw for site in read(hill % ("bearing", "bearing")).sites]
    assert yaws == pytest.approx([0, -math.pi / 2])
    with pytest.raises(PatrolError, match="--yaw-unit compass"):
        read(hill % ("heading", "heading"))
    for text, fields in [
        ("- [47.3, 8.5]\n- [47.301, 8.5]", "lat,lon"),
        ("- {x: 8.5, y: 47.3}\n- {x: 8.5, y: 47.301}", "x=lon,y=lat"),
    ]:
        with pytest.raises(PatrolError, match=f"look like degrees.*{fields}"):
            read(text)
        assert read(text, waypoint_fields=fields).origin == pytest.approx((47.3005, 8.5))
    assert read("-122.4,38.1\n-122.4,38.101", "w.csv").origin == pytest.approx((38.1005, -122.4))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("site:\n- {name: a, x: 0, y: 0}", {}, "line 1: unknown key 'site' .did you mean 'sites'"),
        ("slot: 2\nplaces:\n- {name: a, x: 0, y: 0}", {}, "line 2: unknown key 'places'"),
        ("sites:\n- {name: a, x: 0, y: 0, dwel: 3}", {}, "did you mean 'dwell'"),
        ("sites:\n- {name: a, x: 0, y: 0, theta: 3}", {}, "unknown key 'theta'"),
        ("speed: 2", {}, "has no 'sites'"),
        ("sites: [{name: a, x: 0, y: 0}]\n---\nspeed: 2", {}, "several parts"),
        ("sites: [{name: a, x: 0, y: 0}]", {"waypoint_floor": 1}, "does not apply"),
        ("image: m.pgm\norigin: [0, 1, 0]", {}, "holds no waypoints"),
        ("camera_matrix: {data: [1, 0, 0, 0, 1, 0, 0, 0, 1]}", {}, "holds no waypoints"),
        ("a: {x: 1, y: 2}\nb: {x: 3}", {}, "line 2: this waypoint has no 'y'"),
        ("a: [1, 2]\nb: [3, four]", {}, "line 2: a coordinate must be a number"),
        ("- {x: 1,5, y: 2}", {}, "decimal point"),
        ("xs: [1, 2, 3]\nys: [1, 2]", {}, "xs has 3, ys has 2"),
        ("- {x_px: 100, y_px: 200}", {}, "is in pixels"),
        ("- {x: 1, y: 2, yaw: 1, qz: 0, qw: 1}", {}, "different headings"),
        ("- {x: 1, y: 2, yaw: 1.57}\n- {x: 5, y: 2, yaw: 90}", {}, "--yaw-unit"),
        ("- {x: 1, y: 2, frame_id: odom}\n- {x: 5, y: 2, frame_id: map}", {}, "several frames"),
        ("- {x: 1, y: 2, map: hall}\n- {x: 5, y: 2, map: yard}", {}, "several floors"),
        ("- [1.5, 2, 1]\n- [5.5, 2, 2]", {}, "cannot tell what the 3 numbers"),
        ("- {x: 1, y: 2}", {"waypoint_floor": "2"}, "has no floors"),
        ("- {x: 1, y: 2}", {"waypoint_group": "day"}, "unknown --waypoint-group 'day'"),
        ("- {x: 1, y: 2}", {"waypoint_fields": "w=yaw"}, "unknown key in --waypoint-fields 'w'"),
        ("- {x: 1, y: 2}", {"waypoint_fields": "y,x"}, "has no bare numbers"),
        ("- [1, 2]", {"waypoint_fields": "x,why"}, "unknown field"),
        ("- [1, 2]", {"waypoint_fields": "x,yaw"}, "must name x and y"),
        ("- [1, 2]", {"waypoint_fields": "x,y,yaw"}, "line 1: has 2 values"),
    ],
)
def test_bad_files_and_flags_are_refused(read, text, options, message):
    with pytest.raises(PatrolError, match=message):
        read(text, **options)
