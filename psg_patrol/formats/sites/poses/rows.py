"""What the numbers of a row mean when no key says so."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sites.hints import AUTO, Hints, Notes
from psg_patrol.formats.sites.poses.angles import (
    FULL_TURN,
    is_right_angle,
    is_unit,
    quaternion_order,
)
from psg_patrol.formats.sites.poses.vocabulary import DEGREES, POSITION
from psg_patrol.formats.text.plain_tree import Keys

Rows = Sequence[Sequence[float]]
_FLAT = 0.2
"""Radians of roll and pitch."""


def look_like_degrees(points: Rows, spread: float = 0.05) -> bool:
    """Whether points that differ could be degrees, and in metres would lie within ``spread``."""
    extent = max(max(axis) - min(axis) for axis in zip(*(p[:2] for p in points), strict=True))
    return 0 < extent < spread and _are_in_range(points) and math.hypot(*points[0][:2]) > 1


def _are_in_range(points: Rows) -> bool:
    return all(min(abs(p[0]), abs(p[1])) <= 90 and max(map(abs, p[:2])) <= 180 for p in points)


def position_fields(
    rows: Rows, words: Keys, has_heading: bool, counts: bool, hints: Hints
) -> list[str]:
    """The field of each number in the longest of the rows.

    Args:
        words: those of the key that the rows stand under.
        has_heading: whether the waypoints have one apart from these rows.
        counts: whether the first numbers count the rows, and are written as whole numbers.
    """
    width = max(map(len, rows))
    full = [row for row in rows if len(row) == width]
    if width <= 3 and not (counts and width == 3):
        fields = ["x", "y", *_third(full, words, has_heading)][:width]
    elif len(full) < len(rows):
        fields = []
    elif counts:
        fields = ["name", *_pose_fields([row[1:] for row in rows], hints)] if width > 3 else []
    else:
        fields = _pose_fields(rows, hints)
    if len(fields) != width:
        raise _doubt(f"cannot tell what the {width} numbers of a waypoint are", width)
    start = fields.index("x")
    points = [row[start:] for row in rows]
    says_degrees = bool(DEGREES.union(("lat",)).intersection(words)) and _are_in_range(points)
    if says_degrees or look_like_degrees(points):
        fields[start : start + 2] = _degrees_order(points, words)
        if "yaw" in fields and max(abs(row[fields.index("yaw")]) for row in full) > FULL_TURN:
            raise _doubt("the number after latitude and longitude may be a height", width)
    return fields


def _doubt(problem: str, width: int) -> PatrolError:
    known = {2: "x,y", 3: "x,y,yaw", 7: "x,y,z,qx,qy,qz,qw"}
    example = known.get(width, ",".join(["x", "y", "z", "yaw", *["skip"] * 6][:width]))
    return PatrolError(f"{problem}; name them in order, as in --waypoint-fields {example}")


def _third(rows: Rows, words: Keys, has_heading: bool) -> list[str]:
    values = [row[-1] for row in rows]
    if has_heading or POSITION.intersection(words):
        return ["z"]
    if len(values) > 1 and len(set(values)) == 1 and values[0] and not is_right_angle(values[0]):
        return ["z"] if abs(values[0]) <= FULL_TURN else []
    return ["yaw"] if _could_be_headings(values) else []


def _could_be_headings(values: list[float]) -> bool:
    """Small whole numbers are as likely to be floors, waits or kinds."""
    largest = max(map(abs, values))
    if largest <= FULL_TURN:
        return not any(values) or not all(value.is_integer() for value in values)
    return 45 <= largest <= 360


def _pose_fields(rows: Rows, hints: Hints) -> list[str]:
    def hold(test: Callable[[Sequence[float]], bool]) -> bool:
        return all(map(test, rows))

    width, last = len(rows[0]), [row[-1] for row in rows]
    if width == 3:
        return ["x", "y", *_third(rows, (), False)]
    if width in (6, 7, 8) and hold(lambda row: is_unit(row[-4:])):
        turns = [row[-4:] for row in rows]
        order = hints.quaternion_order if hints.quaternion_order != AUTO else None
        order = order or quaternion_order(turns)
        firsts = [row[0] for row in rows]
        is_timed = width == 8 and firsts == sorted(set(firsts)) and firsts[0] > 1e8
        if order and (width < 8 or is_timed):
            place = {6: ["x", "y"], 7: ["x", "y", "z"], 8: ["skip", "x", "y", "z"]}[width]
            return [*place, *(f"q{axis}" for axis in order)]
    if width == 4 and hold(lambda row: is_unit(row[-2:])):
        return ["x", "y", "qz", "qw"]
    is_level = hold(lambda row: row[2] == rows[0][2]) and (len(rows) > 1 or rows[0][2] == 0)
    if width == 5 and is_level and hold(lambda row: is_unit(row[-2:])):
        return ["x", "y", "z", "qz", "qw"]
    is_even = any(last) and len(set(last)) == 1 and not is_right_angle(last[0])
    if is_level and _could_be_headings(last) and not is_even:
        if width == 4 and not is_right_angle(rows[0][2]):
            return ["x", "y", "z", "yaw"]
        if width == 6 and hold(lambda row: math.hypot(row[3], row[4]) < _FLAT):
            return ["x", "y", "z", "roll", "pitch", "yaw"]
    return []


def _degrees_order(points: Rows, words: Keys) -> list[str]:
    said = [word for word in words if word.startswith(("lat", "lon", "lng"))]
    if said:
        return ["lat", "lon"] if said[0].startswith("lat") else ["lon", "lat"]
    if any(abs(point[1]) > 90 for point in points):
        return ["lat", "lon"]
    if any(abs(point[0]) > 90 for point in points):
        return ["lon", "lat"]
    raise PatrolError(
        "the numbers look like degrees, in either order; name all of a row's numbers, as in "
        "--waypoint-fields lat,lon or lon,lat, or x,y if they are metres"
    )


def turn_fields(rows: Rows, key: str, usual: str | None, hints: Hints, notes: Notes) -> list[str]:
    """The fields of an orientation that is a list. ``usual`` is the order that the file implies."""
    widths = set(map(len, rows))
    if widths == {1}:
        return ["yaw"]
    if widths == {3} and not any(math.hypot(*row[:2]) > _FLAT for row in rows):
        notes.assume(f"'{key}' as roll, pitch and yaw")
        return ["roll", "pitch", "yaw"]
    if widths == {2} and all(map(is_unit, rows)):
        notes.assume(f"'{key}' as a quaternion's z and w")
        return ["qz", "qw"]
    if widths != {4}:
        raise PatrolError(
            f"'{key}' must be a quaternion of 4 numbers, or roll, pitch and yaw; mend it, or give "
            f"--waypoint-fields {key}=skip"
        )
    order = hints.quaternion_order
    if order == AUTO:
        evident = quaternion_order(rows)
        if not (evident or usual) and any(map(any, rows)):
            raise PatrolError(
                f"the quaternions in '{key}' may have w last, as ROS messages do, or first; give "
                "--quaternion-order xyzw or --quaternion-order wxyz"
            )
        order = evident or usual or "xyzw"
        if not evident or evident != usual:
            notes.assume(f"'{key}' as a quaternion in the order {order} (--quaternion-order)")
    return [f"q{axis}" for axis in order]
