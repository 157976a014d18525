"""Waypoints that a tree holds in lists side by side, or all in one list of numbers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from psg_patrol.errors import PatrolError, listing
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses.angles import is_right_angle, is_unit
from psg_patrol.formats.sites.poses.records import read_number
from psg_patrol.formats.sites.poses.shapes import AXES, LONGEST_ROW, may_be_place, names_several
from psg_patrol.formats.sites.poses.vocabulary import (
    HOLDERS,
    PLACES,
    Vocabulary,
    stems_of,
    words_of,
)
from psg_patrol.formats.text.numerals import is_number, unpacked
from psg_patrol.formats.text.plain_tree import Keys

Columns = dict[Keys, list[Any]]


def lists_in(entries: dict[str, Any], term: Vocabulary) -> Columns:
    """The lists that have a role, also those within a ``position`` or an ``orientation``."""
    found: dict[Keys, Any] = {}
    for key, value in entries.items():
        if not isinstance(value, dict):
            found[key,] = unpacked(value)
        elif term((key,)).role == "turn" or HOLDERS.intersection(words_of(key)[-1:]):
            found |= {(key, inner): unpacked(item) for inner, item in value.items()}
    return {
        keys: value
        for keys, value in found.items()
        if isinstance(value, list) and term(keys).role not in ("", "pose") and keys != ("a",)
    }


def side_by_side(lists: Columns, term: Vocabulary) -> Iterator[tuple[Keys, Columns]]:
    """Each set of lists that gives x and y, and the further words that their keys share."""
    owned: dict[Keys, Columns] = defaultdict(dict)
    for keys, column in lists.items():
        owned[term(keys).owner][keys] = column
    for owner, columns in owned.items():
        roles = {term(keys).role for keys in columns}
        if may_be_place(owner) and ({"x", "y"} <= roles or {"lat", "lon"} <= roles):
            shared = owned.get((), {}).items()
            yield owner, columns | {k: c for k, c in shared if term(k).role not in roles | AXES}


def require_same_length(columns: Columns) -> None:
    """A missing value would shift all that follow it to the wrong waypoint."""
    if len(set(map(len, columns.values()))) > 1:
        lengths = listing(f"{'.'.join(keys)} has {len(c)}" for keys, c in columns.items())
        raise PatrolError(
            f"the lists differ in length: {lengths}; mend them, or leave one out with "
            "--waypoint-fields KEY=skip"
        )


def is_run(key: str, value: Any, hints: Hints) -> bool:
    """Whether this is one list with the numbers of several waypoints."""
    if not (isinstance(value, list) and value and all(map(is_number, value))):
        return False
    if len(value) <= 3:
        return key.lower() == "waypoints"
    if names_several(key) or "coord" in key.lower():
        return True
    return len(value) > LONGEST_ROW and bool(PLACES.intersection(stems_of(key)) or hints.in_order)


def cut_up(key: str, run: list[str], counts: set[int], hints: Hints, notes: Notes) -> list[Any]:
    """The rows in a run of numbers. ``counts`` are the lengths of the lists beside it."""
    if hints.in_order:
        widths = [width for width in [len(hints.in_order)] if len(run) % width == 0]
    else:
        widths = _widths([read_number(key, cell) for cell in run], counts)
    if len(widths) != 1:
        choices = " or ".join(map(str, widths))
        doubt = f"which may be {choices} for each waypoint" if widths else "which make no poses"
        raise PatrolError(
            f"'{key}' has {len(run)} numbers, {doubt}; say what one waypoint's numbers are, as in "
            "--waypoint-fields x,y,yaw"
        )
    if not hints.in_order:
        notes.assume(f"'{key}' as {widths[0]} numbers for each waypoint")
    return [run[start : start + widths[0]] for start in range(0, len(run), widths[0])]


def _widths(numbers: list[float], counts: set[int]) -> list[int]:
    """The possible widths, or the one at which quaternions or right angles line up."""
    fitting = [width for width in range(2, 8) if len(numbers) % width == 0]
    if counted := [width for width in fitting if len(numbers) // width in counts]:
        return counted

    def columns(width: int, first: int) -> list[tuple[float, ...]]:
        return list(zip(*(numbers[k::width] for k in range(first, width)), strict=True))

    possible, telling = [], []
    for width in fitting:
        rest = columns(width, 3 if width in (5, 7) else 2)
        if width > 3 and all(is_unit(turn) for turn in rest):
            is_telling = width > 5 or any(0.01 < abs(turn[0]) < 0.99 for turn in rest)
        elif width == 3 or (width in (4, 6) and not any(any(row[:-1]) for row in rest)):
            turns = [row[-1] for row in rest]
            angles = all(turn == 0 or is_right_angle(turn) for turn in turns)
            is_telling = angles and (len(turns) > 3 or any(turns))
        elif width == 2:
            is_telling = False
        else:
            continue
        possible.append(width)
        if is_telling:
            telling.append(width)
    return telling if len(telling) == 1 else possible
