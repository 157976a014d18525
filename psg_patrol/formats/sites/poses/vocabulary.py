"""What a key means: ``pose.position.x``, ``pose_x``, ``posX`` and ``X (m)`` are all an x."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from psg_patrol.errors import unknown
from psg_patrol.formats.text.plain_tree import Keys
from psg_patrol.formats.text.table import column_key


def word_set(text: str) -> frozenset[str]:
    """The words of a text."""
    return frozenset(text.split())


def _each(value: str, words: str) -> dict[str, str]:
    return dict.fromkeys(words.split(), value)


METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "in": 0.0254}
SECONDS = {"s": 1.0, "ms": 0.001, "minutes": 60.0}
UNITS = {
    **{unit: unit for unit in (*METRES, *SECONDS)},
    **_each("m", "meter meters metre metres"),
    **_each("cm", "centimeters centimetres"),
    **_each("mm", "millimeter millimeters millimetre millimetres"),
    **_each("ft", "feet"),
    **_each("in", "inch inches"),
    **_each("pixels", "px pix pixel pixels"),
    **_each("deg", "deg degs degree degrees °"),
    **_each("rad", "rad rads radian radians"),
    **_each("s", "sec secs second seconds"),
    **_each("ms", "msec millis millisec milliseconds"),
    **_each("minutes", "mins minute"),
}
POSITION = word_set("position pos translation trans xyz xy")
DEGREES = word_set("gps gnss latlon latlng lonlat lnglat wgs")
HOLDERS = POSITION | DEGREES | word_set("pose location loc coordinate coord point pt transform")
"""A key that ends in one of these holds its parent's own position."""

PLACES = HOLDERS | word_set("waypoint way wp goal target node station spot place poi landmark stop")
_FILLER = PLACES | word_set(
    "map world global local geo field header stamped nav navigation patrol site room list array "
    "value data center centre checkpoint destination"
)
_TURNS = word_set("orientation orient ori rotation rot quaternion quat q attitude")
_ANGLES = word_set("euler rpy angle ang")
COMPASS = word_set("bearing azimuth compass course cog")
HEADINGS = ("yaw", "theta", "heading", "th", "θ", "psi", "hdg")
_WINDS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
LABELS = ("label", "title", "id", "index", "idx", "number", "no", "num")
_NUMBERING = word_set("id name no number num index")
_ROLES: tuple[tuple[str, frozenset[str], frozenset[str]], ...] = (
    # The role, its words, and the words that may come with them. The first that fits counts.
    ("lat", word_set("lat latitude"), word_set("")),
    ("lon", word_set("lon lng long longitude"), word_set("")),
    ("yaw", COMPASS | set(HEADINGS), _TURNS | _ANGLES | COMPASS | {"z", "final", "desired"}),
    ("tilt", word_set("roll pitch"), _TURNS | _ANGLES),
    *((axis, word_set(axis), _TURNS | _ANGLES) for axis in "xyzw"),
    ("frame", word_set("frame"), word_set("id name reference")),
    ("floor", word_set("floor level storey"), _NUMBERING),
    (
        "wait",
        word_set("wait waiting dwell pause stay hold delay sleep linger loiter"),
        word_set("time duration period for at"),
    ),
    ("turn", _TURNS | _ANGLES | word_set("direction dir facing phi a"), word_set("")),
    ("name", word_set("name"), word_set("")),
    ("label", frozenset(LABELS), word_set("")),
    ("utility", word_set("utility"), word_set("")),
)
_KNOWN = _FILLER.union(*(words for _, words, _ in _ROLES)) - {"a", "q", "w"}
_STEMS = {word: word for word in _FILLER | _TURNS} | _each("pos", "p t") | _each("rot", "o r")
_FUSED = {
    **{stem + axis: (word, axis) for stem, word in _STEMS.items() for axis in "xyzw"},
    **{axis + word: (word, axis) for word in ("pos", "coord") for axis in "xyz"},
    **{word + "time": (word, "time") for word in ("wait", "dwell", "stay", "stop")},
    **{word + end: (word, end) for word in ("frame", "map", "floor") for end in ("id", "name")},
    **{word + "s": (word,) for word in _KNOWN if word + "s" not in _KNOWN},
    **dict.fromkeys(("xyyaw", "xytheta", "xyt", "xya"), ("pose",)),
}
FIELDS = word_set(
    "x y z yaw qx qy qz qw lat lon name wait floor utility max_idle break_in pose skip"
)


class Term(NamedTuple):
    """The meaning of a key.

    Attributes:
        role: such as ``x``, ``qz`` or ``wait``; ``pose`` for what holds a position; or empty.
        owner: the words that are not understood, such as ``dock`` in ``dock_x``.
        words: all but the unit.
        given: whether the user said so.
    """

    role: str
    owner: Keys
    unit: str
    words: Keys
    given: bool = False


@lru_cache(4096)
def words_of(key: str) -> Keys:
    """A key's words in lower case, just as they are written."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", key[:200]))
    spaced = re.sub(r"(?<![a-z0-9])[23]d(?![a-z])", " ", spaced.casefold())
    return tuple(re.findall(r"[^\W\d_]+|\d+|°", re.sub(r"(?<=pose)[23]d", "", spaced)))


def bearing_of(value: str) -> float | None:
    """The degrees clockwise from north that a word such as ``NORTH_EAST`` stands for."""
    word = "".join(words_of(value))
    return 45.0 * _WINDS.index(word) if word in _WINDS else None


def stems_of(key: str) -> Keys:
    """A key's words in the singular, with those that were run together set apart."""
    return tuple(stem for word in words_of(key) for stem in _FUSED.get(word, (word,)))


@lru_cache(4096)
def term_of(keys: Keys) -> Term:
    """The meaning of the value that these keys lead to."""
    written = [word for key in keys for word in words_of(key)]
    units = [word for word in written if word in UNITS]
    if "px" in units and not {"x", "y"} & set(written):  # it is the position's x
        units.remove("px")
    if "in" in units and "break" in written:  # a break-in is not in inches
        units.remove("in")
    if len(units) == len(written):
        is_angle = len(units) == 1 and UNITS[units[0]] == "deg"
        return Term("yaw" if is_angle else "", (), "deg", tuple(written))
    unit = UNITS[min(units, key=lambda word: word == "in")] if units else ""
    words = tuple(
        stem for word in written if word not in units for stem in _FUSED.get(word, (word,))
    )
    role, understood = _role(words, unit)
    owner = tuple(word for word in words if word not in understood and word not in _FILLER)
    return Term(role, owner, unit, words)


def _role(words: Keys, unit: str) -> tuple[str, frozenset[str]]:
    present = frozenset(words)
    if words == ("max", "idle"):
        return "max_idle", present
    if words == ("break", "in"):
        return "break_in", present
    if words in (("map",), ("map", "name"), ("map", "id")):
        return "floor", present
    if "stop" in present and (present & {"time", "duration"} or unit in SECONDS):
        return "wait", word_set("time duration")
    if len(words) > 1 and words[-2] in _TURNS and words[-1] in word_set("0 1 2 3 4"):
        return f"q{words[-1]}", _TURNS | {words[-1]}
    if {"lat", "lon"} <= present or {"lat", "lng"} <= present:
        return "pose", word_set("lat lon lng")
    for role, own, companions in _ROLES:
        if present & own:
            if role in word_set("x y z w") and present & _ANGLES:
                role = "yaw" if role == "z" else "tilt"
            elif role in word_set("x y z w") and present & _TURNS:
                role = f"q{role}"
            return role, own | companions
    return "pose" if present & _FILLER else "", frozenset()


class Vocabulary:
    """The meanings of one file's keys, among which are those that the user gave.

    Args:
        renames: fields by key. Nested keys are joined by dots.
    """

    def __init__(self, renames: dict[str, str]) -> None:
        self.renames = renames
        self.met: set[str] = set()
        for meaning in renames.values():
            self.field(meaning)

    @staticmethod
    def field(meaning: str) -> Term:
        """The term that a user means by a word such as ``yaw_deg``."""
        if meaning.lower() in ("skip", "-", "_", ""):
            return Term("skip", (), "", (), given=True)
        term = term_of((meaning,))
        if not term.role or term.owner:
            raise unknown("field in --waypoint-fields", meaning, sorted(FIELDS))
        return term._replace(given=True)

    def __call__(self, keys: Keys) -> Term:
        """The meaning of the value that these keys lead to."""
        if not self.renames:
            return term_of(keys)
        for end in range(len(keys), 0, -1):
            if (name := column_key(".".join(keys[:end]))) in self.renames:
                self.met.add(name)
                term = self.field(self.renames[name])
                if end == len(keys) or term.role == "skip":
                    return term
                return term_of((self.renames[name], *keys[end:]))._replace(given=True)
        return term_of(keys)
