"""A patrol is on one floor."""

from __future__ import annotations

from collections.abc import Iterable

from psg_patrol.errors import PatrolError, listing, unknown
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.formats.sites.poses.records import Waypoint
from psg_patrol.formats.text.numerals import is_number, plain_minus

ALL = "all"
_STOREY = 2.0
"""Metres. Heights that differ by as much are on different floors."""

_NOISE = 0.05


def floor_key(name: str) -> str | float:
    """What floors are compared by. ROS turns ``01`` into a number, and ``2`` may be ``2.0``."""
    return float(plain_minus(name)) if is_number(name) else name.casefold()


def chosen_floor(names: Iterable[str], asked: str, more: str = "") -> str:
    """The one floor among ``names``, or the one that is asked for."""
    floors = {floor_key(name): name for name in names}
    if not asked and len(floors) > 1:
        raise PatrolError(
            f"is on several floors; pick one with --waypoint-floor: {listing(floors.values())}"
            + more
        )
    if asked and floor_key(asked) not in floors:
        raise unknown("--waypoint-floor", asked, floors.values())
    return floors[floor_key(asked)] if asked else next(iter(floors.values()))


def on_one_floor(waypoints: list[Waypoint], asked: str, notes: Notes) -> list[Waypoint]:
    """The waypoints of the only floor, or of the one that is asked for by its name or height."""
    names = [waypoint.value("floor") for waypoint in waypoints]
    if asked.casefold() == ALL and ALL not in names:
        return waypoints
    if any(names):
        floor = chosen_floor(filter(None, names), asked, f"; or {ALL} to lay them on one")
        if None in names and len(set(names)) > 2:
            place = waypoints[names.index(None)].place
            raise PatrolError(f"{place}: this waypoint has no floor, though others do; add it")
        waypoints = [w for w in waypoints if floor_key(w.value("floor", floor)) == floor_key(floor)]
        if None not in names:
            _mention_heights(waypoints, notes)
            return waypoints
        notes.assume(f"waypoints without a floor as on '{floor}'")
        asked = ""
    heights = [waypoint.value("z", 0.0) for waypoint in waypoints]
    measured = [waypoint.parts["z"] for waypoint in waypoints if "z" in waypoint.parts]
    levels: list[float] = []
    for height in sorted(part.value for part in measured):
        if not levels or height - levels[-1] >= _STOREY:
            levels.append(height)
    choices = listing(f"{level:g}" for level in levels)
    if asked:
        if not measured:
            raise PatrolError("has no floors or heights; leave out --waypoint-floor")
        height = floor_key(asked)
        near = [
            waypoint
            for waypoint, z in zip(waypoints, heights, strict=True)
            if isinstance(height, float) and abs(z - height) <= _STOREY / 2
        ]
        if not near:
            raise PatrolError(f"has no waypoint at the height {asked}; choose from {choices}")
        if len(near) < len(waypoints):
            notes.assume(f"the {len(near)} waypoints within 1 m of the height {asked}")
        return near
    if len(levels) > 1:
        raise PatrolError(
            f"its heights differ by metres, so it may be on several floors; pick one with "
            f"--waypoint-floor: {choices}; or {ALL} to lay them on one. If '{measured[0].key}' is "
            "the heading, say so with --waypoint-fields"
        )
    _mention_heights(waypoints, notes)
    return waypoints


def _mention_heights(waypoints: list[Waypoint], notes: Notes) -> None:
    notes.skip(*(w.parts["z"].key for w in waypoints if abs(w.value("z", 0)) > _NOISE))
