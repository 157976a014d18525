"""Finding each group of poses in a tree."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from psg_patrol.formats.sites.hints import Hints
from psg_patrol.formats.sites.poses import columns, shapes
from psg_patrol.formats.sites.poses.columns import Columns
from psg_patrol.formats.sites.poses.vocabulary import Vocabulary
from psg_patrol.formats.text.numerals import unpacked
from psg_patrol.formats.text.plain_tree import Entries, Keys

Way = tuple[tuple[Any, str], ...]
"""The mappings and lists from the root down, each with the key that leads on."""

PARAMETERS, _TOP = "ros__parameters", "top"


@dataclass
class Group:
    """A possible collection: ``named`` poses, a list of ``items``, or only ``beside`` lists.

    Attributes:
        taken: the keys that it uses in the last mapping of its way.
        is_minor: whether any other group is more likely to be the waypoints.
    """

    way: Way
    taken: set[str] = field(default_factory=set)
    named: dict[str, Any] = field(default_factory=dict)
    items: list[Any] = field(default_factory=list)
    beside: Columns = field(default_factory=dict)
    is_run: bool = False
    is_minor: bool = False

    @property
    def keys(self) -> Keys:
        """Those that lead to it."""
        return tuple(key for _, key in self.way if key and key != PARAMETERS)

    @property
    def name(self) -> str:
        """What ``--waypoint-group`` calls it."""
        return ".".join(self.keys) or _TOP


class Search:
    """A walk through one file's tree."""

    def __init__(self, vocabulary: Vocabulary, hints: Hints) -> None:
        self.term, self.hints, self.shapes = vocabulary, hints, shapes.Shapes(vocabulary)

    def groups(self, value: Any, way: Way) -> Iterator[Group]:
        """The groups in the value that ``way`` leads to."""
        if isinstance(value, Entries):
            yield from self._in_mapping(shapes.regrouped(value), way)
        elif isinstance(value, list):
            yield from self._in_list(value, way)

    def _in_list(self, items: list[Any], way: Way) -> Iterator[Group]:
        is_pose = self.shapes.is_pose
        if any(map(is_pose, items)):
            yield Group(way, items=items)
        elif (
            items
            and all(isinstance(item, dict) and len(item) == 1 for item in items)
            and (all(is_pose(*item.values()) for item in items))
        ):
            named = {key: pose for item in items for key, pose in item.items()}
            if len(named) == len(items):
                yield Group(way, named=named)
            else:
                yield Group(way, items=[pose for item in items for pose in item.values()])
        else:
            inner = [
                group
                for k, item in enumerate(items)
                for group in self.groups(item, (*way, (items, str(k))))
            ]
            is_nested = (len(items) == 1 and inner) or any(not group.named for group in inner)
            if not is_nested and any(map(self.shapes.owners, items)):
                inner = [Group(way, items=items)]
            yield from inner

    def _in_mapping(self, entries: Entries, way: Way) -> Iterator[Group]:
        lists = columns.lists_in(entries, self.term)
        found = [
            Group((*way, (entries, "_".join(owner))), {keys[0] for keys in side}, beside=side)
            for owner, side in columns.side_by_side(lists, self.term)
        ]
        taken = {key for group in found for key in group.taken}
        counts = {len(column) for group in found for column in group.beside.values()}
        rest = {key: unpacked(value) for key, value in entries.items() if key not in taken}
        for key, value in list(rest.items()):
            is_column = isinstance(value, list) and len(value) in counts
            if is_column and all(isinstance(cell, str) for cell in value):
                del rest[key]
        poses = self._poses_among(rest, way)
        for key, value in rest.items():
            if key in poses or (key,) in lists or self._is_passed_over(key):
                continue
            below = (*way, (entries, key))
            if columns.is_run(key, value, self.hints):
                is_order = all(cell.isdigit() for cell in value)
                inner = [Group(below, items=value, is_run=True, is_minor=is_order)]
            else:
                inner = list(self.groups(value, below))
            for group in inner:
                if group.items is value and not isinstance(value[0], dict):
                    self._add_lists(group, lists)
                    taken |= group.taken
            found += inner
        yield from found
        named = {key: pose for key, pose in poses.items() if key not in taken}
        if not all(map(shapes.is_reference, named)):
            is_minor = all(map(shapes.is_side_pose, named))
            yield Group((*way, (entries, "")), set(named), named, is_minor=is_minor)

    def _poses_among(self, entries: dict[str, Any], way: Way) -> dict[str, Any]:
        """The entries that are one pose each. They may all keep it under one further key."""
        entries = {
            key: value
            for key, value in entries.items()
            if (way and way[-1][1].lower() == "waypoints") or not shapes.is_no_site(key)
            if self.term((key,)).role != "skip" and key != PARAMETERS
            if not columns.is_run(key, value, self.hints)
        }
        most = max(shapes.LONGEST_ROW, len(self.hints.in_order))
        plain = {
            key
            for key, value in entries.items()
            if self.shapes.is_pose(value) and len(shapes.cells_of(value) or ()) <= most
            if key.lower() != "waypoints"
            if self.shapes.has_own_axes(value) or not self._holds_several(key, value)
        }
        owners = {key: self.shapes.owners(entries[key]) for key in entries.keys() - plain}
        single = {key: min(found) for key, found in owners.items() if len(found) == 1}
        counts = Counter(single.values())
        alike = {key for key, owner in single.items() if counts[owner] > 1}
        return {key: value for key, value in entries.items() if key in plain or key in alike}

    def _holds_several(self, key: str, entries: dict[str, Any]) -> bool:
        """Tell ``goals: {goal_pose: ..., home_pose: ...}`` from a pose that is called goals."""
        places = [inner for inner in entries if self.term((inner,)).role == "pose"]
        return (
            shapes.names_several(key) and sum(self.shapes.is_pose(entries[k]) for k in places) > 1
        )

    def _is_passed_over(self, key: str) -> bool:
        is_asked = key.casefold() in re.split("[.,] *", self.hints.group.casefold())
        return self.term((key,)).role == "skip" or (shapes.holds_no_sites(key) and not is_asked)

    def _add_lists(self, group: Group, lists: Columns) -> None:
        """Give bare rows the names, headings and waits that stand in lists beside them."""
        owner = self.term(group.keys[-1:]).owner
        for keys, column in lists.items():
            term = self.term(keys)
            is_axis = term.role in shapes.AXES
            if term.owner in ((), owner) and not is_axis and term.role not in ("label", "floor"):
                group.beside[keys] = column
                group.taken.add(keys[0])
