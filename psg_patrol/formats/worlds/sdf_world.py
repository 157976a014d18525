"""A Gazebo world in SDF: the map's walls, the sites, and a robot. It needs no downloads."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote
from xml.etree import ElementTree as Xml

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.standing import starting_place
from psg_patrol.formats.text.files import replacing
from psg_patrol.formats.worlds.gazebo_releases import HARMONIC, Release
from psg_patrol.formats.worlds.wall_mesh import format_wall_mesh, has_walls, wall_boxes
from psg_patrol.formats.worlds.wall_mesh import rectangles as rectangles
from psg_patrol.game import Game

ROBOT = "patrol_robot"
CLOCK_TOPIC = "/world/patrol/clock"

_STEP = 0.01
_FASTEST = 1000.0
_SMALLEST_ROBOT = 0.05
_GREY, _PALE, _BLUE, _ORANGE = (0.4, 0.4, 0.45), (0.85, 0.85, 0.85), (0, 0.45, 0.7), (0.85, 0.35, 0)


def command_topic(robot: str = "") -> str:
    """Where a robot takes its velocities. Only those of a team have names."""
    return f"/model/{_model(robot)}/cmd_vel"


def pose_topic(robot: str = "") -> str:
    """The true pose. DiffDrive's own odometry comes from the wheels, and drifts."""
    return f"/model/{_model(robot)}/true_odometry"


def write_world(
    game: Game,
    path: Path,
    release: Release = HARMONIC,
    speedup: float = 1,
    team: Mapping[str, Floats] | None = None,
) -> None:
    """Write the world, and its walls' mesh beside it."""
    with replacing(path) as stream:
        stream.write(format_world(game, release, write_mesh(game, path), speedup, team))


def write_mesh(game: Game, world: Path) -> str:
    """Write the walls beside the file ``world``, and return the mesh's name, if there are any."""
    floor = game.layout.floor
    if floor is None or not has_walls(floor):
        return ""
    name = re.sub(r"[^\w.-]", "_", world.stem) + "_walls.stl"  # Gazebo reads it as a URI
    with replacing(world.with_name(name), binary=True) as stream:
        stream.write(format_wall_mesh(floor))
    return name


def format_world(
    game: Game,
    release: Release = HARMONIC,
    mesh: str = "",
    speedup: float = 1,
    team: Mapping[str, Floats] | None = None,
) -> str:
    """The world, with the robot at the first site that is not in unexplored space.

    Args:
        mesh: the walls' file, relative to the world's. Without it they are boxes, which need no
            second file, but are far slower on a real map.
        speedup: simulated seconds in a real one, or 0 for as many as possible.
        team: where each robot starts, by its name, if there are several.
    """
    root = Xml.Element("sdf", version="1.9")
    world = _add(root, "world", name="patrol")
    physics = _add(world, "physics", name="default", type="ode")
    _fill(physics, max_step_size=_STEP, real_time_factor=min(speedup or _FASTEST, _FASTEST))
    for system in ("Physics", "UserCommands", "SceneBroadcaster"):
        _add(world, "plugin", **release.plugin(system))
    sun = _add(world, "light", name="sun", type="directional")
    _fill(sun, pose=(0, 0, 10, 0, 0, 0), diffuse=(0.9, 0.9, 0.9, 1), direction=(-0.4, 0.2, -0.9))

    side = 2 * float(np.abs(game.travel.places).max()) + 100
    ground = {"plane": {"normal": (0, 0, 1), "size": (side, side)}}
    _shape(_fixed_link(world, "ground"), "ground", (0, 0, 0), ground, _PALE)
    if mesh:
        _shape(_fixed_link(world, "walls"), "walls", (0, 0, 0), {"mesh": {"uri": mesh}}, _GREY)
    elif game.layout.floor:
        _boxes(_fixed_link(world, "walls"), game.layout.floor)
    for k, site in enumerate(game.layout.sites):
        link = _fixed_link(world, f"site_{k}_{quote(site.name, safe='')}")
        disc = {"cylinder": {"radius": 0.3, "length": 0.01}}
        _shape(link, "marker", (site.x, site.y, 0.005), disc, _ORANGE, solid=False)
    for name, place in (team or {"": starting_place(game.layout, game.travel.places)}).items():
        _robot(world, game, release, name, place)
    Xml.indent(root)
    return '<?xml version="1.0"?>\n' + Xml.tostring(root, encoding="unicode") + "\n"


def _boxes(link: Xml.Element, floor: FloorPlan) -> None:
    for k, (corner, size) in enumerate(zip(*wall_boxes(floor), strict=True)):
        _shape(link, f"wall_{k}", tuple(corner + size / 2), {"box": {"size": size}}, _GREY)


def _model(robot: str) -> str:
    return f"{ROBOT}_{robot}" if robot else ROBOT


def _robot(world: Xml.Element, game: Game, release: Release, robot: str, place: Floats) -> None:
    """A round body on two wheels and two gliders, all within the layout's radius."""
    radius = max(game.layout.radius, _SMALLEST_ROBOT)
    wheel, track, height = 0.3 * radius, 1.4 * radius, 0.4 * radius
    model = _add(world, "model", name=_model(robot))
    _fill(model, pose=(*place, wheel, 0, 0, 0))
    body = _moving_link(model, "base_link", (0, 0, 0), 10, radius)
    hull = {"cylinder": {"radius": radius, "length": height}}
    _shape(body, "hull", (0, 0, height / 2), hull, _BLUE)
    for name, x in (("front", 0.75 * radius), ("rear", -0.75 * radius)):
        ball = {"sphere": {"radius": wheel / 2}}
        _shape(body, name, (x, 0, -0.49 * wheel), ball, _GREY)
        _fill(body[-1], surface={"friction": {"ode": {"mu": 0, "mu2": 0}}})
    for name, y in (("left", track / 2), ("right", -track / 2)):
        link = _moving_link(model, f"{name}_wheel", (0, y, 0), 1, wheel)
        _shape(link, "tyre", (0, 0, 0), {"sphere": {"radius": wheel}}, _GREY)
        joint = _add(model, "joint", name=f"{name}_joint", type="revolute")
        _fill(joint, parent="base_link", child=f"{name}_wheel", axis={"xyz": (0, 1, 0)})
    _fill(
        _add(model, "plugin", **release.plugin("DiffDrive")),
        left_joint="left_joint",
        right_joint="right_joint",
        wheel_separation=track,
        wheel_radius=wheel,
        topic=command_topic(robot),
    )
    _fill(
        _add(model, "plugin", **release.plugin("OdometryPublisher")),
        odom_frame=game.layout.frame,
        robot_base_frame="base_link",
        odom_topic=pose_topic(robot),
        odom_publish_frequency=20,
    )


def _add(parent: Xml.Element, tag: str, **attributes: str) -> Xml.Element:
    return Xml.SubElement(parent, tag, attributes)


def _fill(element: Xml.Element, **children: Any) -> None:
    """Add children: a dict nests, a tuple is a row of numbers, and the rest is text."""
    for tag, value in children.items():
        child = _add(element, tag)
        if isinstance(value, dict):
            _fill(child, **value)
        elif isinstance(value, str):
            child.text = value
        else:
            child.text = " ".join(f"{term:.10g}" for term in np.atleast_1d(value))


def _fixed_link(world: Xml.Element, name: str) -> Xml.Element:
    model = _add(world, "model", name=name)
    _fill(model, static="true")
    return _add(model, "link", name="link")


def _moving_link(
    model: Xml.Element, name: str, place: tuple[float, ...], mass: float, radius: float
) -> Xml.Element:
    link, inertia = _add(model, "link", name=name), 0.4 * mass * radius**2
    moments = dict.fromkeys(("ixx", "iyy", "izz"), inertia)
    _fill(link, pose=(*place, 0, 0, 0), inertial={"mass": mass, "inertia": moments})
    return link


def _shape(
    link: Xml.Element,
    name: str,
    place: tuple[float, ...],
    geometry: dict[str, Any],
    colour: tuple[float, ...],
    solid: bool = True,
) -> None:
    pose, paint = (*place, 0, 0, 0), dict.fromkeys(("ambient", "diffuse"), (*colour, 1))
    _fill(_add(link, "visual", name=f"{name}_visual"), pose=pose, geometry=geometry, material=paint)
    if solid:
        _fill(_add(link, "collision", name=f"{name}_collision"), pose=pose, geometry=geometry)
