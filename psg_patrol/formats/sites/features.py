"""The points and paths of map editors, in KML or GeoJSON, as waypoints."""

from __future__ import annotations

from collections import Counter
from typing import Any

from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.formats.sites.poses.records import Collection, Record
from psg_patrol.formats.sites.poses.shapes import AXES
from psg_patrol.formats.sites.poses.vocabulary import term_of
from psg_patrol.formats.text.plain_tree import Keys, leaves


def feature(place: str, position: dict[Keys, str], data: dict[str, Any], notes: Notes) -> Record:
    """A point with its data. Only its geometry says where it is."""
    name, values = "", dict(position)
    for keys, value in leaves(data):
        if ".".join(keys).lower() == "name" and isinstance(value, str):
            name = " ".join(value.split())
        elif term_of(keys).role in AXES:
            notes.skip(".".join(keys))
        else:
            values[keys] = value
    return Record(place, name, values)


def with_own_keys(records: list[Record], notes: Notes) -> Collection:
    """Map editors give many points the same name, so each of those gets its number."""
    counts = Counter(record.key for record in records)
    for k, record in enumerate(records):
        if record.key and counts[record.key] > 1:
            notes.assume("names that repeat with a number added")
            record.key = f"{record.key} ({k})"
    return Collection(records)


def corners(place: str, positions: list[dict[Keys, str]], notes: Notes) -> Collection:
    """The corners of a path. One that closes it is left out."""
    notes.assume("the corners of its path as sites")
    if len(positions) > 1 and positions[0] == positions[-1]:
        positions = positions[:-1]
    require_room(len(positions))
    return Collection([Record(place, "", position) for position in positions])
