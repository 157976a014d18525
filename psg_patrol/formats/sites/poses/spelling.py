"""Spelling out the lists in waypoints, so that each number has a role of its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses import rows
from psg_patrol.formats.sites.poses.records import Collection, Part, Waypoint
from psg_patrol.formats.sites.poses.values import part_of
from psg_patrol.formats.sites.poses.vocabulary import POSITION, Vocabulary, stems_of, term_of
from psg_patrol.formats.text.numerals import is_number, unpacked

_NUMBERED = ("q0", "q1", "q2", "q3", "q4")


def spell_out(waypoints: list[Waypoint], source: Collection, hints: Hints, notes: Notes) -> None:
    """Replace each ``pose`` and ``turn`` with its parts."""
    for waypoint in waypoints:
        if numbered := [waypoint.parts.pop(role) for role in _NUMBERED if role in waypoint.parts]:
            turn = [repr(part.value) for part in numbered]
            waypoint.parts.setdefault("turn", numbered[0]._replace(value=turn))
    # Nav2's RViz panel saves a list called pose, and a quaternion with w first.
    is_panel = all(w.parts["pose"].key == "pose" for w in waypoints if "pose" in w.parts)
    is_panel &= any("pose" in w.parts for w in waypoints)
    has_heading = any({"turn", "yaw", "qz", "qw"} & w.parts.keys() for w in waypoints)
    placed = [waypoint for waypoint in waypoints if "pose" in waypoint.parts]
    if placed:
        _spell_positions(placed, has_heading, source, hints, notes)
    elif hints.in_order and not source.is_table:
        raise PatrolError(
            "has no bare numbers for --waypoint-fields to name; to rename a key, write KEY=FIELD"
        )
    turned = defaultdict(list)
    for waypoint in waypoints:
        if "turn" in waypoint.parts:
            turned[waypoint.parts["turn"].key].append(waypoint)
    for key, some in turned.items():
        turns = [w.parts.pop("turn") for w in some]
        cells = [_cells(w, part) for w, part in zip(some, turns, strict=True)]
        usual = "wxyz" if is_panel and key == "orientation" else None
        fields = rows.turn_fields(_numbers(some, cells, key, source), key, usual, hints, notes)
        for waypoint, part, row in zip(some, turns, cells, strict=True):
            _add(waypoint, part, fields, row, source, given=False)


def _spell_positions(
    waypoints: list[Waypoint], has_heading: bool, source: Collection, hints: Hints, notes: Notes
) -> None:
    poses = [waypoint.parts.pop("pose") for waypoint in waypoints]
    cells = [_cells(w, part) for w, part in zip(waypoints, poses, strict=True)]
    fields = hints.in_order
    if not fields:
        name_at = _name_column(cells)
        bare = [[cell for k, cell in enumerate(row) if k != name_at] for row in cells]
        numbers = _numbers(waypoints, bare, "a coordinate", source)
        for waypoint, row in zip(waypoints, bare, strict=True):
            if len(row) < 2:
                raise PatrolError(f"{waypoint.place}: a position needs 2 numbers, not {len(row)}")
        words = poses[0].term.words or stems_of(source.title)
        counts = name_at is None and _counts_rows(bare)
        fields = rows.position_fields(numbers, words, has_heading, counts, hints)
        has_height = fields == ["x", "y", "z"] and (has_heading or POSITION.intersection(words))
        is_plain = (fields == ["x", "y"] or has_height) and not source.is_table
        if name_at is not None:
            fields.insert(name_at, "name")
        if not is_plain:
            notes.assume(f"each row of numbers as {','.join(fields)} (--waypoint-fields)")
    for waypoint, part, row in zip(waypoints, poses, cells, strict=True):
        if len(row) != len(fields) and (hints.in_order or len(row) < 2):
            raise PatrolError(
                f"{waypoint.place}: has {len(row)} values, but --waypoint-fields names "
                f"{len(fields)}; write skip for each that is not needed"
            )
        _add(waypoint, part, fields, row, source, given=bool(hints.in_order))
        if not ({"x", "y"} <= waypoint.parts.keys() or {"lat", "lon"} <= waypoint.parts.keys()):
            raise PatrolError("--waypoint-fields must name x and y, or lat and lon")


def _cells(waypoint: Waypoint, part: Part) -> list[str]:
    value = unpacked(part.value)
    items = value if isinstance(value, list) else [value]
    cells = [cell for item in items for cell in (item if isinstance(item, list) else [item])]
    if not all(isinstance(cell, str) for cell in cells):
        raise PatrolError(f"{waypoint.place}: {part.key or 'a waypoint'} must be a list of numbers")
    return cells


def _numbers(
    waypoints: list[Waypoint], cells: list[list[str]], what: str, source: Collection
) -> list[list[float]]:
    found = []
    for waypoint, row in zip(waypoints, cells, strict=True):
        with located(waypoint.place):
            found.append([source.number(what, cell) for cell in row])
    return found


def _name_column(cells: list[list[str]]) -> int | None:
    """The first or the last column, if it holds text in every row."""
    if min(map(len, cells)) < 3:
        return None
    for k in (0, len(cells[0]) - 1):
        is_even = k == 0 or len(set(map(len, cells))) == 1
        if is_even and not any(is_number(row[k].replace(",", ".")) for row in cells):
            return k
    return None


def _counts_rows(cells: list[list[str]]) -> bool:
    """Whether the rows begin 0, 1, 2 or 1, 2, 3. Short rows may do so by chance."""
    firsts = [row[0] for row in cells]
    if len(cells) < 2 or firsts not in (
        [str(k + start) for k in range(len(cells))] for start in (0, 1)
    ):
        return False
    return len(cells[0]) > 3 or (len(cells) > 2 and not all(row[1].isdigit() for row in cells))


def _add(
    waypoint: Waypoint,
    whole: Part,
    fields: Sequence[str],
    row: Sequence[Any],
    source: Collection,
    given: bool,
) -> None:
    for field, cell in zip(fields, row, strict=False):
        term = Vocabulary.field(field) if given or field == "skip" else term_of((field,))
        term = term._replace(role="yaw" if term.role == "turn" else term.role)
        if whole.term.unit and not term.unit:
            is_angle = whole.term.unit in ("deg", "rad")
            if term.role in (("yaw",) if is_angle else ("x", "y", "z")):
                term = term._replace(unit=whole.term.unit)
        with located(waypoint.place):
            if part := part_of(cell, field, term, source):
                waypoint.parts.setdefault(term.role, part)
