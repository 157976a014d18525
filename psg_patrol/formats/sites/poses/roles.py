"""Giving each value of a record its role."""

from __future__ import annotations

import difflib
from collections import defaultdict
from typing import Any

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.formats.sites.poses.records import Collection, Record, Waypoint
from psg_patrol.formats.sites.poses.shapes import AXES, may_be_place
from psg_patrol.formats.sites.poses.values import fitted, part_of
from psg_patrol.formats.sites.poses.vocabulary import HEADINGS, LABELS, Term, Vocabulary
from psg_patrol.formats.text.plain_tree import Keys

Plan = dict[str, tuple[Keys, Term]]
_LIKENESS = {"yaw": 0.8, "orientation": 0.8, "utility": 0.75}


class Roles:
    """Reads the records of one collection. Those with the same keys are read in the same way."""

    def __init__(self, collection: Collection, vocabulary: Vocabulary, notes: Notes) -> None:
        self._collection, self._notes = collection, notes
        self._plans: dict[tuple[Keys, ...], Plan] = {}
        columns: dict[Keys, list[Any]] = defaultdict(list)
        for record in collection.records:
            for keys, value in record.values.items():
                columns[keys].append(value)
        self._terms = {
            keys: fitted(vocabulary(keys) if keys else Term("pose", (), "", ()), keys, values)
            for keys, values in columns.items()
        }
        for keys, term in self._terms.items():  # as in Gazebo's x y z R P Y
            if keys[-1:] == ("Y",) and {(*keys[:-1], "x"), (*keys[:-1], "y")} <= columns.keys():
                self._terms[keys] = term._replace(role="yaw")

    def waypoint(self, record: Record) -> Waypoint:
        """The record's values by role."""
        with located(record.place):
            if (shape := tuple(record.values)) not in self._plans:
                self._plans[shape] = self._plan(record)
            parts = {
                role: part_of(record.values[keys], ".".join(keys), term, self._collection)
                for role, (keys, term) in self._plans[shape].items()
            }
        return Waypoint(record.place, record.key, {r: part for r, part in parts.items() if part})

    def _plan(self, record: Record) -> Plan:
        terms = {keys: self._terms[keys] for keys in record.values}
        plan = self._position(terms)
        owner = next(iter(plan.values()))[1].owner
        taken = {keys for keys, _ in plan.values()}
        for keys, term in sorted(terms.items(), key=lambda entry: _rank(entry[1])):
            is_free = term.role not in (*AXES, *plan, "", "pose", "skip", "tilt")
            if is_free and term.owner in ((), owner) and not (term.role == "z" and "lat" in plan):
                plan[term.role] = keys, term
                taken.add(keys)
        for keys, term in terms.items():
            if keys not in taken and term.role != "skip":
                _require_no_slip(keys, record.values[keys], plan)
                self._notes.skip(".".join(keys))
        return plan

    def _position(self, terms: dict[Keys, Term]) -> Plan:
        """The keys of the waypoint's own position, among all that look like one."""
        owned: dict[Keys, dict[str, list[Keys]]] = defaultdict(lambda: defaultdict(list))
        given = {term.role for term in terms.values() if term.given}
        for keys, term in terms.items():
            if term.role in given and not term.given:
                continue
            if term.role in ("lat", "lon"):
                owned[()][term.role].append(keys)
            elif term.role in ("x", "y", "pose") and may_be_place(term.owner):
                owned[term.owner][term.role].append(keys)
        options = [
            (owner, roles)
            for owner, found in owned.items()
            for roles in (("x", "y"), ("pose",), ("lat", "lon"))
            if all(role in found for role in roles)
        ]
        if not options:
            has = owned[()].keys()
            pairs = {"x": "y", "y": "x", "lat": "longitude", "lon": "latitude"}
            lacks = next((other for role, other in pairs.items() if role in has), "x")
            raise PatrolError(
                f"this waypoint has no '{lacks}'; add it, or name its key, as in "
                f"--waypoint-fields KEY={lacks}"
            )
        options = (
            [option for option in options if given.issuperset(option[1])]
            or [option for option in options if self._is_preferred(owned[option[0]], option[1])]
            or [option for option in options if not option[0]][:1]
            or options
        )
        owner, roles = options[0]
        if len({owner for owner, _ in options}) > 1:
            raise _several([owned[owner][roles[0]][0] for owner, roles in options], roles[0])
        plan = {}
        for role in roles:
            found = owned[owner][role]
            found = [keys for keys in found if terms[keys].unit != "pixels"] or found
            if role in ("x", "y", "pose"):
                found = [keys for keys in found if terms[keys].words == (role,)] or found
            if len(found) > 1:
                raise _several(found, role)
            plan[role] = found[0], terms[found[0]]
        if owner and not terms[found[0]].given:
            names = " and ".join(f"'{'.'.join(keys)}'" for keys, _ in plan.values())
            self._notes.assume(f"{names} as the position")
        return plan

    def _is_preferred(self, found: dict[str, list[Keys]], roles: tuple[str, ...]) -> bool:
        """Degrees count if a tree spells out ``latitude``, or a table has no plain x and y."""
        if roles != ("lat", "lon"):
            return False
        if self._collection.is_table:
            return not any(self._terms[keys].words == ("x",) for keys in found.get("x", ()))
        return [key.lower() for key in found["lat"][0]] in (["latitude"], ["pose", "latitude"])


def _rank(term: Term) -> tuple[bool, int, int, bool]:
    """Of two keys with one role, the plainer counts."""
    usual = (*HEADINGS, *LABELS)
    first = min((usual.index(word) for word in term.words if word in usual), default=len(usual))
    return not term.given, first, len(term.words), not term.unit


def _several(found: list[Keys], role: str) -> PatrolError:
    keys = [".".join(keys) for keys in found]
    mend = f"{keys[0]}={role}"
    if role == "x":
        mend = f"{found[0][0]}=pose" if len(found[0]) > 1 else f"{mend}, and likewise for y"
    return PatrolError(
        f"the keys {listing(map(repr, keys))} could each be the position; pick one, as in "
        f"--waypoint-fields {mend}"
    )


def _require_no_slip(keys: Keys, value: Any, plan: Plan) -> None:
    key = keys[-1].lower()
    if key.isdigit() and value == "":
        raise PatrolError(f"has a stray '{key}'; write numbers with a decimal point, not a comma")
    for word, cutoff in _LIKENESS.items():
        has_it = {"utility"} if word == "utility" else {"yaw", "turn", "qw"}
        is_new = len(keys) == 1 and key.isalpha() and key != word and has_it.isdisjoint(plan)
        if is_new and difflib.get_close_matches(key, [word], cutoff=cutoff):
            raise PatrolError(
                f"unknown key '{keys[-1]}' (did you mean '{word}'?); rename it, or give "
                f"--waypoint-fields {key}={word} or {key}=skip"
            )
