"""A collection of waypoints as a layout."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.floor.sites import name_key
from psg_patrol.formats.sites.geodesy import checked_degrees, projected
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses.angles import headings
from psg_patrol.formats.sites.poses.floors import on_one_floor
from psg_patrol.formats.sites.poses.records import Collection, Waypoint, read_number
from psg_patrol.formats.sites.poses.roles import Roles
from psg_patrol.formats.sites.poses.rows import look_like_degrees
from psg_patrol.formats.sites.poses.spelling import spell_out
from psg_patrol.formats.sites.poses.surroundings import surroundings
from psg_patrol.formats.sites.poses.vocabulary import METRES, SECONDS, Vocabulary
from psg_patrol.formats.text.numerals import unpacked
from psg_patrol.formats.text.table import from_cell
from psg_patrol.game import Layout, Site

_SCALES = {"x": METRES, "y": METRES, "z": METRES}
_SCALES |= dict.fromkeys(("wait", "max_idle", "break_in"), SECONDS)
_LONG_WAIT = 1000


def read_sites(
    source: Collection, vocabulary: Vocabulary, hints: Hints, notes: Notes
) -> tuple[Layout, list[int]]:
    """A site for each waypoint, with utility 1 unless it has another, and its record's number."""
    around = surroundings(source.around, vocabulary, notes)
    roles = Roles(source, vocabulary, notes)
    waypoints = [roles.waypoint(record) for record in source.records]
    for key in sorted(vocabulary.renames.keys() - vocabulary.met):
        keys = {".".join(keys): None for record in source.records for keys in record.values}
        raise unknown("key in --waypoint-fields", key, keys)
    if not waypoints:
        raise PatrolError("holds no waypoints")
    spell_out(waypoints, source, hints, notes)
    on_earth = _are_on_earth(waypoints)
    yaws = headings(waypoints, around.angle_unit, hints, notes)
    names = _names(waypoints, source, notes)
    for waypoint in waypoints:
        _to_metres_and_seconds(waypoint, around.length_unit)
    kept = on_one_floor(waypoints, hints.floor, notes)
    chosen = set(map(id, kept))
    sites: dict[str, Site] = {}
    numbers = []
    for k, waypoint in enumerate(waypoints):
        if id(waypoint) in chosen:
            with located(waypoint.place):
                site = _site(waypoint, names[k], yaws[k], source, notes)
                if _is_new(site, sites, notes):
                    sites[name_key(site.name)] = site
                    numbers.append(k)
    layout = Layout(list(sites.values()))
    if around.sequence is not None:
        layout = _only_guarding(layout, around.sequence, names, notes)
    if source.is_table and not any("utility" in waypoint.parts for waypoint in waypoints):
        notes.advice = "; every site has utility 1 unless --utility-column names a column"
    if on_earth:
        return projected(layout), numbers
    return replace(layout, frame=_frame(kept, around.frame)), numbers


def _are_on_earth(waypoints: list[Waypoint]) -> bool:
    kinds = {"lat" in waypoint.parts for waypoint in waypoints}
    if len(kinds) > 1:
        raise PatrolError("some waypoints have x and y, and others latitude and longitude")
    if kinds == {False}:
        x, y = (waypoints[0].parts[axis] for axis in "xy")
        points = [(waypoint.value("x"), waypoint.value("y")) for waypoint in waypoints]
        if not (x.term.given or x.term.unit in METRES) and look_like_degrees(points):
            raise PatrolError(
                f"'{x.key}' and '{y.key}' look like degrees; give --waypoint-fields "
                f"{x.key}=lon,{y.key}=lat or the reverse, or {x.key}=x if they are metres"
            )
    return kinds.pop()


def _to_metres_and_seconds(waypoint: Waypoint, length_unit: str) -> None:
    if "lat" in waypoint.parts:
        waypoint.parts.pop("z", None)  # a hillside has no floors
    for role, part in waypoint.parts.items():
        unit = part.term.unit or (length_unit if _SCALES.get(role) is METRES else "")
        if role in ("lat", "lon") and unit == "rad":
            waypoint.parts[role] = part._replace(value=math.degrees(part.value))
        elif role in _SCALES and unit:
            if unit not in _SCALES[role]:
                raise PatrolError(
                    f"'{part.key}' is in {unit}, and not in one of {listing(_SCALES[role])}; "
                    f"convert it, or say what it is, as in --waypoint-fields {part.key}={role}"
                )
            waypoint.parts[role] = part._replace(value=part.value * _SCALES[role][unit])


def _names(waypoints: list[Waypoint], source: Collection, notes: Notes) -> list[str]:
    """From a name, else from the key above, else from a label, else by counting."""
    found = []
    is_named = any("name" in waypoint.parts for waypoint in waypoints)
    labels = [waypoint.value("label") for waypoint in waypoints]
    has_labels = None not in labels and len(set(labels)) == len(labels) and not source.only_name
    for k, waypoint in enumerate(waypoints):
        name, label = waypoint.parts.get("name"), waypoint.parts.get("label")
        is_plain = name and (name.term.given or name.key.lower() in ("name", "pose.name"))
        if name and source.only_name and not is_plain:
            notes.skip(name.key)
            name = None
        if label and (name or waypoint.key or not has_labels):
            notes.skip(label.key)
            label = None
        counted = str(k) if source.is_table else f"waypoint{k}"
        part = name or label
        if source.is_table and is_named and not part and "name" not in waypoint.parts:
            notes.assume("rows without a name as called by their number")
        text = part.value if part else waypoint.key or counted
        found.append(from_cell(text) if source.is_table else text)
    return found


def _site(
    waypoint: Waypoint, name: str, yaw: float | None, source: Collection, notes: Notes
) -> Site:
    x, y = map(waypoint.value, ("lat", "lon") if "lat" in waypoint.parts else "xy")
    if "lat" in waypoint.parts:
        checked_degrees(x, y)
    wait = waypoint.parts.get("wait")
    if wait and wait.value < 0 and wait.key.lower() != "dwell":
        notes.assume(f"a negative '{wait.key}' as no wait")
        wait = None
    if (
        wait
        and not wait.term.given
        and {"wait", "waiting", "dwell", "pause"}.isdisjoint(wait.term.words)
    ):
        notes.assume(f"'{wait.key}' as the time to wait")
    if wait and wait.value >= _LONG_WAIT and not wait.term.unit and wait.key.lower() != "dwell":
        notes.assume(f"'{wait.key}' as seconds (--waypoint-fields {wait.key}=wait_ms)")
    utility = _utility(waypoint.value("utility", "1"), source)
    max_idle, break_in = waypoint.value("max_idle"), waypoint.value("break_in")
    return Site(name, x, y, utility, yaw, max_idle, wait.value if wait else None, break_in)


def _utility(value: Any, source: Collection) -> list[float]:
    """One number, or coefficients in brackets such as ``[0.2, 0.01]``."""
    if isinstance(value, str) and not value.startswith("["):
        return [source.number("utility", value)]
    terms = unpacked(value)
    terms = [value.strip("[]")] if isinstance(terms, str) else terms
    return [read_number("utility", str(term)) for term in terms]


def _is_new(site: Site, sites: dict[str, Site], notes: Notes) -> bool:
    if sites.get(name_key(site.name)) == site:
        notes.assume(f"'{site.name}' once, though it is listed again")
        return False
    if name_key(site.name) in sites:
        raise PatrolError(
            f"duplicate site name '{site.name}'; rename one of the two, or have the sites "
            "numbered, as in --waypoint-fields name=skip"
        )
    if sites and "total" in site.name.lower() and _is_total(site, list(sites.values())):
        raise PatrolError(f"'{site.name}' adds up the rows above it; remove that row")
    return True


def _is_total(site: Site, above: list[Site]) -> bool:
    sums = sum(other.x for other in above), sum(other.y for other in above)
    return bool(np.allclose((site.x, site.y), sums))


def _frame(waypoints: list[Waypoint], usual: str) -> str:
    """ROS 1 allowed a slash before a frame's name, and ROS 2 does not."""
    frames = {waypoint.value("frame", usual).removeprefix("/") for waypoint in waypoints}
    if len(frames := frames - {""}) > 1:
        raise PatrolError(
            f"its waypoints are in several frames: {listing(sorted(frames))}; bring them into one"
        )
    return frames.pop() if frames else "map"


def _only_guarding(layout: Layout, guarded: list[str], names: list[str], notes: Notes) -> Layout:
    """A waypoint that the file's own patrol leaves out, such as a charger, has nothing to lose."""
    for name in sorted(set(guarded) - set(names)):
        with located("patrol_sequence"):
            raise unknown("waypoint", name, names)
    others = {site.name for site in layout.sites} - set(guarded)
    if others:
        notes.assume(f"utility 0 for what is not in patrol_sequence: {listing(sorted(others))}")
    sites = [replace(site, utility=[0]) if site.name in others else site for site in layout.sites]
    return replace(layout, sites=sites)
