"""Picking the collection of waypoints in a tree."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from psg_patrol.errors import PatrolError, listing, unknown
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses import columns
from psg_patrol.formats.sites.poses.records import BARE, Collection, Record
from psg_patrol.formats.sites.poses.search import PARAMETERS, Group, Search
from psg_patrol.formats.sites.poses.vocabulary import Vocabulary
from psg_patrol.formats.text.plain_tree import Entries, leaves


def find_waypoints(
    root: Any, vocabulary: Vocabulary, hints: Hints, notes: Notes, is_yaml: bool = False
) -> Collection:
    """The one collection of poses in a tree, or the one that the hints ask for."""
    search = Search(vocabulary, hints)
    groups = list(search.groups(root, ()))
    if search.shapes.is_pose(root) and all(group.named for group in groups):
        terms = (vocabulary((key,)) for group in groups for key in group.named)
        if isinstance(root, list):
            groups = [Group((), items=root, is_run=True)]
        elif all(term.role and not term.owner for term in terms):
            groups = [Group((), items=[root])]
    group, *more = chosen = _chosen(groups or _unreadable(root), hints, notes)
    if more:
        return _together(chosen, hints, notes)
    keys = [key for _, key in group.way if key]
    at_top = len(keys) == 1 or keys[1:-1] == [PARAMETERS]
    return Collection(
        _records(group, hints, notes),
        title=group.keys[-1] if group.keys else "",
        around=list(_around(group)),
        only_name=is_yaml and at_top and keys[-1].lower() == "waypoints",
    )


def _unreadable(root: Any) -> list[Group]:
    """Whatever calls itself waypoints, so that the reader can say what each of them lacks."""
    for keys, value in leaves(root) if isinstance(root, dict) else ():
        if keys[-1].lower() == "waypoints" and isinstance(value, list) and value:
            return [Group((), items=value)]
    raise PatrolError(
        "holds no waypoints; expected 'sites', 'waypoints', or 'name: [x, y]'. If x and y have "
        "other keys, name them, as in --waypoint-fields east=x,north=y"
    )


def _chosen(groups: list[Group], hints: Hints, notes: Notes) -> list[Group]:
    if hints.group:
        names = hints.group.split(",")
        return list({id(g): g for name in names for g in _called(name.strip(), groups)}.values())
    fitting = [group for group in groups if not group.is_minor] or groups
    within = [group for group in groups if "waypoints" in map(str.lower, group.keys)]
    if len(within) == 1 and within[0].keys[-1].lower() == "waypoints":
        fitting = within
    _require_one(fitting)
    if others := listing((group.name for group in groups if group is not fitting[0]), 5):
        notes.assume(f"the group '{fitting[0].name}', and not {others} (--waypoint-group)")
    return fitting


def _called(name: str, groups: list[Group]) -> list[Group]:
    """The group with this name, or all below it, or the one whose name ends in it."""
    asked = name.casefold()
    names = [(group.name.casefold(), group) for group in groups]
    if found := [group for own, group in names if own == asked]:
        return found
    if found := [group for own, group in names if own.startswith(f"{asked}.")]:
        return found
    if not (found := [group for own, group in names if f".{asked}." in f".{own}."]):
        raise unknown("--waypoint-group", name, (group.name for group in groups))
    _require_one(found)
    return found


def _require_one(groups: list[Group]) -> None:
    if len(groups) > 1:
        raise PatrolError(
            "holds several groups of poses; pick one or more with --waypoint-group: "
            + listing(group.name for group in groups)
        )


def _together(groups: list[Group], hints: Hints, notes: Notes) -> Collection:
    """Each waypoint's name begins with its group's, so that all differ."""
    records = []
    for group in groups:
        for k, record in enumerate(_records(group, hints, notes)):
            record.key = ".".join([*group.keys[-1:], record.key or str(k)])
            records.append(record)
        require_room(len(records))
    used = {key for group in groups for key in (*group.keys, *group.taken)}
    around = [entry for group in groups for entry in _around(group) if entry[0] not in used]
    return Collection(records, around=around)


def _records(group: Group, hints: Hints, notes: Notes) -> list[Record]:
    items = group.items
    if group.is_run:
        counts = set(map(len, group.beside.values()))
        items = columns.cut_up(group.name, items, counts, hints, notes)
    if group.beside:
        columns.require_same_length(({group.keys[-1:]: items} if items else {}) | group.beside)
        items = items or [Entries() for _ in next(iter(group.beside.values()))]
    entries = list(group.named.items()) or [("", item) for item in items]
    require_room(len(entries))
    records = []
    for k, (key, item) in enumerate(entries):
        values = dict(leaves(item)) if isinstance(item, dict) else {BARE: item}
        for keys, column in group.beside.items():
            values |= leaves({".".join(keys): column[k]})
        place = f"'{key}'" if key else f"waypoint {k + 1}"
        line = getattr(item, "line", 0)
        records.append(Record(f"line {line}" if line else place, key, values))
    return records


def _around(group: Group) -> Iterator[tuple[str, Any]]:
    for depth, (container, key) in enumerate(group.way, 1):
        taken = group.taken if depth == len(group.way) else set()
        if isinstance(container, dict):
            yield from ((k, value) for k, value in container.items() if k != key and k not in taken)
