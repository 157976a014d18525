"""Known poses, written in random layouts, units and orders, come back right or are refused."""

import json
import math
import random

import pytest
import yaml

from psg_patrol.errors import PatrolError

POSITIONS = [
    ("x", "y", "z", 1),
    ("X", "Y", "Z", 1),
    ("pose.x", "pose.y", "pose.z", 1),
    ("pose.position.x", "pose.position.y", "pose.position.z", 1),
    ("pose.pose.position.x", "pose.pose.position.y", "pose.pose.position.z", 1),
    ("goal.x", "goal.y", "goal.z", 1),
    ("pos_x", "pos_y", "pos_z", 1),
    ("posX", "posY", "posZ", 1),
    ("px", "py", "pz", 1),
    ("robot_x", "robot_y", "robot_z", 1),
    ("x_mm", "y_mm", "z_mm", 1000),
    ("x (cm)", "y (cm)", "z (cm)", 100),
]
QUATERNIONS = ["q{}", "orientation.{}", "pose.orientation.{}", "rot_{}", "quaternion.{}", "o{}"]
ANGLES = ["yaw", "theta", "heading", "Yaw", "pose.theta", "orientation.yaw", "angle", "th"]
ROWS = ["x,y", "x,y,yaw", "x,y,yaw_deg", "x,y,z,yaw", "x,y,qz,qw", "x,y,z,qz,qw"]
ROWS += ["x,y,z,qx,qy,qz,qw", "x,y,z,qw,qx,qy,qz", "x,y,qx,qy,qz,qw", "x,y,z,roll,pitch,yaw"]
TITLES = ["waypoints", "goals", "patrol_points", "locations", "route", "poses"]


def random_poses(rng):
    square = rng.random() < 0.4
    poses = []
    for k in range(rng.randint(2, 9)):
        x, y = (round(rng.uniform(-30, 30), 2) for _ in "xy")
        turn = rng.randint(-1, 2) * 90 if square else round(rng.uniform(-180, 180), 1)
        yaw = math.radians(turn)
        poses.append(
            {"name": f"room {k}", "x": x, "y": y, "z": 0.0, "wait": rng.randint(0, 60)}
            | {"yaw": round(yaw, 4), "yaw_deg": float(turn), "roll": 0.0, "pitch": 0.0}
            | {"qx": 0.0, "qy": 0.0}
            | {"qz": round(math.sin(yaw / 2), 4), "qw": round(math.cos(yaw / 2), 4)}
        )
    return poses


def keyed(rng, poses, flat):
    """Records with dotted keys, the fields that they hold, and the options that settle them."""
    x, y, z, scale = rng.choice(POSITIONS)
    keys = {x: lambda p: p["x"] * scale, y: lambda p: p["y"] * scale}
    if rng.random() < 0.5:
        keys[z] = lambda p: 0.0
    if not flat and rng.random() < 0.25:
        keys = {rng.choice(["position", "translation"]): lambda p: [p["x"], p["y"], 0.0]}
    holds, options = {"yaw"}, {}
    kind = rng.choice(["none", "rad", "deg", "named deg", "quaternion", "z and w", "list"])
    if kind in ("rad", "deg"):
        keys[rng.choice(ANGLES)] = lambda p: p["yaw" if kind == "rad" else "yaw_deg"]
        options["yaw_unit"] = kind
    elif kind == "named deg":
        keys[rng.choice(["yaw_deg", "thetaDegrees", "heading (°)"])] = lambda p: p["yaw_deg"]
    elif kind == "list" and not flat:
        order = options["quaternion_order"] = rng.choice(["xyzw", "wxyz"])
        keys[rng.choice(["orientation", "quat"])] = lambda p: [p[f"q{axis}"] for axis in order]
    elif kind == "none":
        holds = set()
    else:
        form = rng.choice(QUATERNIONS)
        for axis in "zw" if kind == "z and w" else "xyzw":
            keys[form.format(axis)] = lambda p, axis=axis: p[f"q{axis}"]
    if rng.random() < 0.4:
        key, factor = rng.choice([("wait", 1), ("wait_time", 1), ("dwell", 1), ("pause_ms", 1000)])
        keys[key] = lambda p: p["wait"] * factor
        holds.add("wait")
    if rng.random() < 0.5:
        keys["name"] = lambda p: p["name"]
        holds.add("name")
    if rng.random() < 0.5:
        keys[rng.choice(["speed", "yaw_tolerance", "camera_yaw", "size.x"])] = lambda p: 0.5
    shuffled = rng.sample(list(keys), len(keys))
    return [{key: keys[key](pose) for key in shuffled} for pose in poses], holds, options


def nested(record):
    tree = {}
    for key, value in record.items():
        *way, last = key.split(".")
        branch = tree
        for step in way:
            branch = branch.setdefault(step, {})
        branch[last] = value
    return tree


def as_table(rng, rows):
    delimiter = rng.choice(",;\t")
    text = "".join(delimiter.join(map(str, row)) + "\n" for row in rows[1:])
    head = delimiter.join(rows[0]) + "\n" if rows[0] else ""
    return "w.csv", head + (text.replace(".", ",") if delimiter == ";" else text)


def as_tree(rng, body):
    for _ in range(rng.randint(0, 2)):
        if isinstance(body, dict):
            body = body | {"loop": True, "rate": 10} if rng.random() < 0.5 else body
        body = rng.choice([{"mission": body}, {"node": {"ros__parameters": body}}])
    if rng.random() < 0.4:
        return "w.json", json.dumps(body)
    flow = rng.choice([None, False])
    return "w.yaml", yaml.safe_dump(body, sort_keys=False, default_flow_style=flow)


def written(rng, poses):
    """A file's name and text, the fields that it holds, and the options that settle it."""
    form = rng.choice(["list", "mapping", "table", "columns", "rows", "run", "bare table"])
    title = rng.choice(TITLES)
    if form in ("rows", "run", "bare table"):
        fields = rng.choice(ROWS)
        rows = [[pose[field] for field in fields.split(",")] for pose in poses]
        holds, options = set() if fields == "x,y" else {"yaw"}, {"waypoint_fields": fields}
        if form == "bare table":
            return *as_table(rng, [[], *rows]), holds, options
        if form == "run":
            return *as_tree(rng, {title: [cell for row in rows for cell in row]}), holds, options
        if rng.random() < 0.3:
            rows = [", ".join(map(str, row)) for row in rows]
        if rng.random() < 0.5:
            rows, holds = (
                {p["name"]: row for p, row in zip(poses, rows, strict=True)},
                {*holds, "name"},
            )
        return *as_tree(rng, {title: rows}), holds, options
    records, holds, options = keyed(rng, poses, flat=form in ("table", "columns"))
    if form == "table":
        rows = [list(records[0]), *(record.values() for record in records)]
        return *as_table(rng, rows), holds, options
    if form == "columns":
        body = {key.replace(".", "_"): [r[key] for r in records] for key in records[0]}
    elif form == "list":
        body = {title: list(map(nested, records))}
    else:
        body = {pose["name"]: nested(record) for pose, record in zip(poses, records, strict=True)}
        holds.add("name")
    return *as_tree(rng, body), holds, options


def differences(layout, poses, holds):
    if len(layout.sites) != len(poses):
        yield "count"
        return
    for site, pose in zip(layout.sites, poses, strict=True):
        if math.dist((site.x, site.y), (pose["x"], pose["y"])) > 1e-9:
            yield "position"
        if (site.yaw is not None) != ("yaw" in holds) or (
            "yaw" in holds and abs(math.remainder(site.yaw - pose["yaw"], math.tau)) > 1e-3
        ):
            yield "yaw"
        if site.dwell != (pytest.approx(pose["wait"]) if "wait" in holds else None):
            yield "wait"
        if "name" in holds and site.name != pose["name"]:
            yield "name"


@pytest.mark.parametrize("batch", range(4))
@pytest.mark.slow
def test_poses_come_back_right_or_the_refusal_names_a_flag_that_settles_it(read, batch):
    refused, count = 0, 150
    for seed in range(batch * count, (batch + 1) * count):
        rng = random.Random(seed)
        poses = random_poses(rng)
        name, text, holds, options = written(rng, poses)
        try:
            layout = read(text, name)
        except PatrolError as error:
            message, refused = str(error), refused + 1
        else:
            assert not set(differences(layout, poses, holds)), (seed, text)
            continue
        assert any(f"--{key.replace('_', '-')}" in message for key in options), (message, text)
        assert not set(differences(read(text, name, **options), poses, holds)), (seed, text)
    assert refused < 0.15 * count
