"""Headings: from a quaternion in either order, or from an angle in any usual unit."""

from __future__ import annotations

import math
from collections.abc import Sequence

from psg_patrol.errors import PatrolError
from psg_patrol.floor.poses import yaw_of
from psg_patrol.formats.sites.hints import AUTO, Hints, Notes
from psg_patrol.formats.sites.poses.records import Part, Waypoint
from psg_patrol.formats.sites.poses.vocabulary import COMPASS, HEADINGS

FULL_TURN = 6.3
"""In radians, as it may be rounded."""

_STEEPEST = 0.35
"""The sine of half the tilt, about 40 degrees, beyond which no robot stands."""

_QUATERNION = ("qw", "qx", "qy", "qz")


def is_unit(numbers: Sequence[float]) -> bool:
    """Whether these could be a quaternion, or its z and w, rounded to one or two decimals."""
    return abs(math.hypot(*numbers) - 1) < 0.03


def is_right_angle(value: float) -> bool:
    """Whether this is one to four quarter turns in radians, as people round them."""
    quarters = abs(value) / (math.pi / 2)
    return 0.9 < quarters < 4.1 and abs(quarters - round(quarters)) < 0.002


def quaternion_order(rows: Sequence[Sequence[float]]) -> str | None:
    """The order in which the robot stands upright in every row, if that is so in only one."""
    rows = [row for row in rows if any(row)]
    tilts = {
        order: max((math.hypot(*row[k : k + 2]) / math.hypot(*row) for row in rows), default=0)
        for order, k in (("xyzw", 0), ("wxyz", 1))
    }
    best, other = sorted(tilts, key=tilts.__getitem__)
    is_clear = tilts[other] > (3 * tilts[best] + 0.02 if tilts[best] else 0)
    return best if is_clear and tilts[best] < _STEEPEST else None


def headings(
    waypoints: list[Waypoint], unit: str, hints: Hints, notes: Notes
) -> list[float | None]:
    """Each waypoint's yaw. ``unit`` is the one that the file declares, if any."""
    _sort_out_quaternions(waypoints, notes)
    angles: dict[str, list[Part]] = {}
    for waypoint in waypoints:
        if part := waypoint.parts.get("yaw"):
            angles.setdefault(part.key, []).append(part)
    on_earth = "lat" in waypoints[0].parts
    units = {key: _unit(parts, unit, on_earth, hints, notes) for key, parts in angles.items()}
    yaws = []
    for waypoint in waypoints:
        yaw = turned = _from_quaternion(waypoint, notes)
        if part := waypoint.parts.get("yaw"):
            yaw = in_radians(part.value, units[part.key] or part.term.unit)
            if turned is not None and abs(math.remainder(turned - yaw, math.tau)) > 0.1:
                raise PatrolError(
                    f"{waypoint.place}: '{part.key}' and the quaternion give different headings; "
                    f"leave one out, as in --waypoint-fields {part.key}=skip, or give --yaw-unit"
                )
        yaws.append(yaw if turned is None else turned)
    return yaws


def in_radians(angle: float, unit: str) -> float:
    """A yaw. A compass has degrees, clockwise from north; ``clockwise`` counts them from x."""
    if unit in ("compass", "clockwise"):
        zero = 90 if unit == "compass" else 0
        return math.remainder(math.radians(zero - angle), math.tau)
    return math.radians(angle) if unit == "deg" else angle


def _unit(parts: list[Part], declared: str, on_earth: bool, hints: Hints, notes: Notes) -> str:
    """The unit of the angles under one key, or nothing if each has its own."""
    key, term = parts[0].key, parts[0].term
    if winds := [part for part in parts if part.term.unit == "wind"]:
        if len(winds) < len(parts):
            raise PatrolError(f"'{key}' has both words and numbers; use one of the two")
        if hints.yaw_unit == AUTO and not on_earth:
            raise PatrolError(
                f"'{key}' has words such as north; give --yaw-unit compass if north is along y, or "
                "--yaw-unit deg if it is along x, as on a TurtleBot 4"
            )
        return "compass" if hints.yaw_unit in (AUTO, "compass") else "clockwise"
    own = all(part.term.unit in ("deg", "rad") for part in parts)
    if hints.yaw_unit != AUTO:
        return "" if own and hints.yaw_unit != "compass" else hints.yaw_unit
    sizes = [abs(part.value) for part in parts]
    unit = term.unit if own else declared or _evident_unit(key, sizes, term.unit)
    is_compass = bool(COMPASS.intersection(term.words))
    if is_compass and on_earth and (unit == "deg" or not any(sizes)):
        notes.assume(f"'{key}' as degrees clockwise from north (--yaw-unit)")
        return "compass"
    if is_compass or (on_earth and unit == "deg" and "yaw" not in term.words):
        raise PatrolError(
            f"'{key}' may count clockwise from north, or anticlockwise from the x axis (east); "
            "give --yaw-unit compass for the first, and deg or rad for the second"
        )
    is_usual = term.given or bool({*HEADINGS, "orientation"}.intersection(term.words))
    is_rough = "yaw" not in term.words and any(sizes) and all(s.is_integer() for s in sizes)
    is_guess = not (own or declared) and (unit == "deg" or is_rough)
    if is_guess or not is_usual or (on_earth and "yaw" not in term.words):
        notes.assume(f"'{key}' as yaw in {'degrees' if unit == 'deg' else 'radians'} (--yaw-unit)")
    return "" if own else unit


def _evident_unit(key: str, sizes: list[float], written: str) -> str:
    largest = max(sizes)
    if largest <= FULL_TURN and written != "deg":
        return "rad"
    has_radians = any(map(is_right_angle, sizes)) and all(
        size.is_integer() for size in sizes if size > FULL_TURN
    )
    if 2 * FULL_TURN < largest <= 720 and not has_radians and written != "rad":
        return "deg"
    raise PatrolError(
        f"'{key}' goes up to {largest:g}, and may be in degrees or in radians; "
        "give --yaw-unit deg or --yaw-unit rad"
    )


def _sort_out_quaternions(waypoints: list[Waypoint], notes: Notes) -> None:
    """Settle a ``w`` beside x and y, and a rotation that has no w."""
    if loose := [w for w in waypoints if "w" in w.parts]:
        key = loose[0].parts["w"].key
        pairs = [(w.value("qz", w.value("z", 0)), w.value("w")) for w in loose]
        has_angle = any("yaw" in w.parts or "qw" in w.parts for w in loose)
        if all(map(is_unit, pairs)) and any("qz" in w.parts or "z" in w.parts for w in loose):
            notes.assume("z and w as those of a quaternion (--waypoint-fields)")
            for waypoint in loose:
                waypoint.parts.setdefault("qw", waypoint.parts["w"])
                if "qz" not in waypoint.parts and "z" in waypoint.parts:
                    waypoint.parts["qz"] = waypoint.parts.pop("z")
        elif has_angle or len({w for _, w in pairs}) == 1:
            notes.skip(key)
        else:
            raise PatrolError(
                f"'{key}' may be a heading, or a part of a quaternion; say which, as in "
                f"--waypoint-fields {key}=yaw, {key}=qw or {key}=skip"
            )
    if any("qw" in w.parts for w in waypoints):
        return
    turned = [w for w in waypoints if "qz" in w.parts and "yaw" not in w.parts]
    if turned and 0 < max(abs(w.value("qz")) for w in turned) <= 1:
        key = turned[0].parts["qz"].key
        raise PatrolError(
            f"'{key}' may be an angle, or a part of a quaternion that lacks its w; add w, or give "
            f"--waypoint-fields {key}=yaw"
        )
    for waypoint in turned:
        part = waypoint.parts.pop("qz")
        waypoint.parts["yaw"] = part._replace(term=part.term._replace(words=("z",)))
    for waypoint in waypoints:
        notes.skip(*(waypoint.parts.pop(r).key for r in _QUATERNION if r in waypoint.parts))


def _from_quaternion(waypoint: Waypoint, notes: Notes) -> float | None:
    w, x, y, z = turn = [waypoint.value(role, 0.0) for role in _QUATERNION]
    if not any(turn):
        if "qw" in waypoint.parts:
            notes.assume("a quaternion of zeros as no heading")
        return None
    if not is_unit(turn):
        notes.assume("quaternions whose length is not 1 as if scaled to it")
    if math.hypot(x, y) > _STEEPEST * math.hypot(*turn):
        notes.assume("only the yaw of quaternions that tip the robot over")
    return yaw_of(w, x, y, z)
