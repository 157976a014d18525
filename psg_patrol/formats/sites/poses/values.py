"""A record's values: whether they bear out what their key says, and their types."""

from __future__ import annotations

import re
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sites.poses.records import BARE, Collection, Part
from psg_patrol.formats.sites.poses.shapes import AXES, cells_of
from psg_patrol.formats.sites.poses.vocabulary import UNITS, Term, bearing_of, word_set
from psg_patrol.formats.text.numerals import is_number, unpacked
from psg_patrol.formats.text.plain_tree import Keys

_NUMBERS = AXES | word_set("z w qx qy qz qw q0 q1 q2 q3 q4 yaw wait max_idle break_in")
_OURS = word_set("yaw dwell max_idle break_in")
_NOTHING = word_set("null ~ none")
_WITH_UNIT = re.compile(r"([^a-z°\s]+) ?([a-z]+|°)")
_HAS_DIGIT = re.compile(r"\s*[-+\u2212\u2013(\[]*\.?\d")


def fitted(term: Term, keys: Keys, values: list[Any]) -> Term:
    """The term, unless the values show that the key means something else in this file."""
    texts = [value for value in values if isinstance(value, str)]
    has_lists = len(texts) < len(values)
    has_numbers = any(map(_HAS_DIGIT.match, texts))
    role = term.role
    if role == "pose" and keys != BARE and not term.given:
        if not any(map(cells_of, values)):
            role = "" if has_lists else "label"
    elif role == "turn" and not has_lists and all(isinstance(unpacked(t), str) for t in texts):
        role = "yaw"
    if role == "yaw" and not has_numbers:
        has_numbers = all(bearing_of(text) is not None for text in texts if text) and any(texts)
    if term.given or role in AXES or ".".join(keys).lower() in (*_OURS, "name", "utility"):
        return term._replace(role=role)
    is_odd = {
        "turn": not all(cells_of(value) or value in ("", []) for value in values),
        "frame": has_lists or all(map(is_number, texts)),
        "pose": False,
    }.get(role, has_lists or (role in _NUMBERS and not has_numbers))
    return term._replace(role="" if is_odd else role)


def part_of(value: Any, key: str, term: Term, collection: Collection) -> Part | None:
    """A value in the type that its role needs, or None if it is left blank."""
    if term.role in ("pose", "turn", "utility"):
        return Part(value, key, term) if value != "" or term.role == "utility" else None
    if not isinstance(value, str):
        raise PatrolError(f"{key} must be a single value")
    if term.role not in _NUMBERS:
        return Part(value, key, term) if value else None
    if term.role not in AXES and (not value or value.lower() in _NOTHING):
        return None
    if term.role == "yaw" and value[0].isalpha() and (bearing := bearing_of(value)) is not None:
        return Part(bearing, key, term._replace(unit="wind"))
    if (found := _WITH_UNIT.fullmatch(value)) and found[2] in UNITS:
        value, term = found[1], term._replace(unit=UNITS[found[2]])
    try:
        return Part(collection.number(key, value), key, term)
    except PatrolError as error:
        if term.role in AXES or key.lower() in _OURS:
            raise
        if term.role == "z" and not _HAS_DIGIT.match(value):
            return None
        raise PatrolError(f"{error}; mend it, or give --waypoint-fields {key}=skip") from None
