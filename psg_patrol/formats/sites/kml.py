"""The placemarks of a KML file, as Google Earth and mission planners save them."""

from __future__ import annotations

import re

from psg_patrol.errors import PatrolError, listing, unknown
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.features import corners, feature, with_own_keys
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses.records import Collection
from psg_patrol.formats.text.plain_tree import Keys
from psg_patrol.formats.text.xml_tree import Element, parse_xml

_UNUSED = ("Polygon", "Track", "Model", "NetworkLink", "description")


def find_placemarks(text: str, hints: Hints, notes: Notes) -> Collection:
    """The points, or else the corners of the one path. A group is a folder or a placemark."""
    root = parse_xml(text)
    if root.tag not in ("kml", "Document"):
        raise PatrolError(f"is not KML: it begins with <{root.tag}>")
    marks = list(root.find_all("Placemark"))
    if hints.group:
        groups = [*root.find_all("Folder"), *marks]
        asked = [group for group in groups if _name(group).casefold() == hints.group.casefold()]
        if not asked:
            raise unknown("--waypoint-group", hints.group, filter(None, map(_name, groups)))
        inside = {id(mark) for group in asked for mark in (group, *group.find_all("Placemark"))}
        marks = [mark for mark in marks if id(mark) in inside]
    notes.skip(*(tag for tag in _UNUSED if any(True for _ in root.find_all(tag))))
    paths = [(mark, line) for mark in marks for line in mark.find_all("LineString")]
    records = [
        feature(f"line {point.line}", place, data, notes)
        for mark in marks
        for data in [_data(mark) | ({"name": _name(mark)} if _name(mark) else {})]
        for point in mark.find_all("Point")
        for place in _places(point, most=1)
    ]
    if records:
        notes.skip(*(f"the path '{_name(mark)}'" for mark, _ in paths))
        require_room(len(records))
        return with_own_keys(records, notes)
    if len(paths) != 1:
        names = listing(_name(mark) for mark, _ in paths)
        raise PatrolError(
            f"has several paths and no points; pick one with --waypoint-group: {names}"
            if paths
            else "has no placemark with a point or a path"
        )
    return corners(f"line {paths[0][1].line}", _places(paths[0][1]), notes)


def _name(element: Element) -> str:
    return " ".join(element.text_of("name").split())


def _places(geometry: Element, most: int | None = None) -> list[dict[Keys, str]]:
    text = ",".join(part.strip() for part in geometry.text_of("coordinates").split(","))
    require_room(len(words := re.split(r"\s+", text)))
    rows = [word.strip(",").split(",") for word in words]
    if any(len(row) not in (2, 3) for row in rows) or len(rows) > (most or len(rows)):
        raise PatrolError(
            f"line {geometry.line}: coordinates must be longitude,latitude and maybe a height, "
            f"with decimal points, not {text[:60]!r}"
        )
    return [{("longitude",): row[0], ("latitude",): row[1]} for row in rows]


def _data(mark: Element) -> dict[str, str]:
    found = [(data, data.text_of("value")) for data in mark.find_all("Data")]
    found += [(data, data.text) for data in mark.find_all("SimpleData")]
    return {data.attributes.get("name", ""): value for data, value in found}
