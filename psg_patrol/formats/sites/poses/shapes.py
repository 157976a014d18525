"""Which values in a tree look like a pose, and which keys say that they are none."""

from __future__ import annotations

import itertools
import re
from collections import defaultdict
from typing import Any

from psg_patrol.formats.sites.poses.vocabulary import (
    HOLDERS,
    PLACES,
    Term,
    Vocabulary,
    stems_of,
    word_set,
    words_of,
)
from psg_patrol.formats.text.numerals import is_number, unpacked
from psg_patrol.formats.text.plain_tree import Entries, Keys, leaves

LONGEST_ROW = 8
AXES = word_set("x y lat lon")
_MOST_LEAVES = 200
_NO_SITE = word_set(
    "footprint covariance cov gain gains ids indices order sequence tolerance tolerances limits "
    "size dimensions extents resolution color colour rgb rgba offset offsets velocity vel speed "
    "speeds acceleration accel linear angular scale min max range bounds matrix weights version"
)
_NO_SITES = _NO_SITE | word_set(
    "obstacle obstacles walls polygon polygons boundary boundaries fence geofence keepout edges "
    "lanes links connections neighbors neighbours"
)
_WAYS = word_set("route path list array trajectory tour")
_FIRST_POSE = word_set("initial init spawn")
_SIDE_POSE = _FIRST_POSE | word_set(
    "home dock docking charger charging charge start end origin datum base robot default current"
)


def is_no_site(key: str) -> bool:
    """Whether a pose under this key is a setting, such as ``initial_pose`` or ``size``."""
    words = words_of(key)
    return bool(words) and (words[-1] in _NO_SITE or (words[0] in _FIRST_POSE and len(words) > 1))


def holds_no_sites(key: str) -> bool:
    """Whether the points under this key are something else, such as a footprint."""
    return bool({*words_of(key)[:1], *words_of(key)[-1:]} & (_NO_SITES - {"max", "min", "speed"}))


def names_several(key: str) -> bool:
    """Whether a key is a plural, such as ``goals``, or a word such as ``route``."""
    words = set(words_of(key))
    plurals = (set(stems_of(key)) - words) & (PLACES - {"coordinate", "coord"})
    return any(f"{word}s" in words for word in plurals) or not words.isdisjoint(_WAYS)


def is_reference(key: str) -> bool:
    """Whether a pose under this key is no site if it stands alone, as a map's ``origin``."""
    return not {"origin", "datum"}.isdisjoint(words_of(key))


def is_side_pose(key: str) -> bool:
    """Whether a pose under this key often stands beside the waypoints, as ``home`` does."""
    return bool(_SIDE_POSE.intersection(words_of(key)))


def may_be_place(owner: Keys) -> bool:
    """Whether an x and a y with these further words may be where the robot should stand."""
    return _NO_SITES.isdisjoint(owner)


def cells_of(value: Any) -> list[str] | None:
    """The values of a row such as ``[1, 2]``, ``[door, 1, 2]`` or ``[[1, 2, 0], [0, 0, 0, 1]]``."""
    value = unpacked(value)
    if not isinstance(value, list) or not 2 <= len(value) <= 4 * LONGEST_ROW:
        return None
    if all(isinstance(item, list) for item in value) and list(map(len, value[:3])) not in (
        [2, 4],
        [3, 4],
    ):
        return None
    cells = [cell for item in value for cell in (item if isinstance(item, list) else [item])]
    if not all(isinstance(cell, str) for cell in cells):
        return None
    return cells if 2 * sum(map(is_number, cells)) >= len(cells) > 1 else None


def _gives_position(keys: Keys, term: Term, value: Any) -> bool:
    if term.role in AXES:
        return isinstance(unpacked(value), str)
    is_one = term.role == "pose" and not names_several(keys[-1])
    return is_one and 0 < len(cells_of(value) or ()) <= LONGEST_ROW


class Shapes:
    """Tests on the values of one file."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.term = vocabulary

    def is_pose(self, value: Any) -> bool:
        """Whether this is a row of numbers, or a mapping with a position of its own."""
        if not isinstance(value, dict):
            return cells_of(value) is not None
        if isinstance(value.get("waypoints"), (list, dict)):
            return False
        for keys, leaf in itertools.islice(leaves(value), _MOST_LEAVES):
            term = self.term(keys)
            if not term.owner and _gives_position(keys, term, leaf):
                holders = keys if term.role == "pose" else keys[:-1]
                if term.given or all(HOLDERS.intersection(stems_of(k)[-1:]) for k in holders[:1]):
                    return True
        return False

    def has_own_axes(self, value: Any) -> bool:
        """Whether this is no mapping, or one with an x or a latitude directly in it."""
        return not isinstance(value, dict) or any(self.term((k,)).role in AXES for k in value)

    def owners(self, value: Any) -> set[Keys]:
        """Whose positions a mapping holds: those of ``goal.x`` or of ``approach_x``, say."""
        if not isinstance(value, dict) or isinstance(value.get("waypoints"), (list, dict)):
            return set()
        found = itertools.islice(leaves(value), _MOST_LEAVES)
        terms = (self.term(k) for k, leaf in found if _gives_position(k, self.term(k), leaf))
        return {term.owner for term in terms if may_be_place(term.owner)}


def regrouped(entries: Entries) -> Entries:
    """The mapping with keys such as ``a_x``, ``a_y``, ``b_x`` and ``b_y`` put under a and b."""
    splits = {key: _split(key) for key, value in entries.items() if is_number(value)}
    fields = defaultdict(set)
    for prefix, rest in (split for found in splits.values() for split in found):
        fields[prefix].add(rest.lower())
    names = {
        prefix
        for prefix, rests in fields.items()
        if any(pair <= rests for pair in ({"x", "y"}, {"lat", "lon"}, {"latitude", "longitude"}))
    }
    if len(names) < 2:
        return entries
    grouped = Entries()
    grouped.line = entries.line
    for key, value in entries.items():
        fits = [split for split in _split(key) if split[0] in names and split[0] not in entries]
        if fits:
            grouped.setdefault(fits[0][0], Entries())[fits[0][1]] = value
        else:
            grouped[key] = value
    return grouped


def _split(key: str) -> list[tuple[str, str]]:
    """Each way to cut a key into a name and a field, the shortest name first."""
    return [(key[: cut.start()], key[cut.end() :]) for cut in re.finditer(r"[_./]", key[:200])]
