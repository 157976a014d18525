"""What the entries around a collection of waypoints say about it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.formats.sites.poses.vocabulary import (
    METRES,
    SECONDS,
    UNITS,
    Vocabulary,
    word_set,
    words_of,
)
from psg_patrol.formats.text.plain_tree import Keys, leaves

_SHELLS = word_set("header metadata meta info units unit settings config defaults")
_SUBJECTS = _SHELLS | word_set(
    "angle angles angular yaw theta heading orientation rotation length linear distance position "
    "coordinate coordinates xy x y waypoint waypoints pose wait time use in is"
)


@dataclass
class Surroundings:
    """Each is empty if the file does not say.

    Attributes:
        sequence: the names of the waypoints that the file's own patrol visits.
    """

    frame: str = ""
    length_unit: str = ""
    angle_unit: str = ""
    sequence: list[str] | None = None


def surroundings(around: list[tuple[str, Any]], term: Vocabulary, notes: Notes) -> Surroundings:
    """Read the entries that matter, and note the others."""
    found = Surroundings()
    frames: list[tuple[int, str, str]] = []
    for key, entry in around:
        if key == "patrol_sequence":
            if not (isinstance(entry, list) and all(isinstance(name, str) for name in entry)):
                raise PatrolError("patrol_sequence must be a list of names")
            found.sequence = entry
            continue
        is_shell = isinstance(entry, dict) and key.lower() in _SHELLS
        values = list(leaves(entry, (key,))) if is_shell and entry else [((key,), entry)]
        unused = []
        for keys, value in values:
            meaning, name = term(keys[-1:]), ".".join(keys)
            if meaning.role == "skip":
                continue
            if meaning.role == "frame" and not meaning.owner and isinstance(value, str) and value:
                frames.append((len(set(meaning.words) - {"id"}), name, value))
            elif not (isinstance(value, str) and _took_unit(keys, value.lower(), found)):
                unused.append(name)
        notes.skip(*([key] if len(unused) == len(values) else unused))
    if frames:
        found.frame = min(reversed(frames), key=lambda frame: frame[0])[2]
        notes.skip(*(name for _, name, frame in frames if frame != found.frame))
    return found


def _took_unit(keys: Keys, value: str, found: Surroundings) -> bool:
    """Read ``angle_unit: deg``, ``units: {xy: mm}`` or ``use_degrees: true``."""
    words = {word for key in keys for word in words_of(key)}
    named = {UNITS[word] for word in words - _SUBJECTS if word in UNITS}
    if words - _SUBJECTS - UNITS.keys():
        return False
    if named and named <= {"deg", "rad"} and value in ("true", "false"):
        found.angle_unit = "deg" if ("deg" in named) == (value == "true") else "rad"
        return True
    units = {UNITS.get(word, "") for word in words_of(value)}
    if words.isdisjoint(("unit", "units")) or not units or units & {"", *SECONDS}:
        return False
    for unit in units:
        if unit in ("deg", "rad"):
            found.angle_unit = unit
        elif unit in (*METRES, "pixels"):
            found.length_unit = unit
    return True
