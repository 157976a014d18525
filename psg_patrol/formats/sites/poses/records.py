"""Waypoints as a file holds them, whether it is a tree or a table."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from psg_patrol.formats.sites.poses.vocabulary import Term
from psg_patrol.formats.text.numerals import plain_minus
from psg_patrol.formats.text.plain_tree import Keys
from psg_patrol.values import number

BARE: Keys = ()
"""The key of a record that is only a row of values."""


def read_number(name: str, text: str) -> float:
    """A number in a file that has no decimal commas."""
    return number(name, plain_minus(text))


@dataclass(slots=True)
class Record:
    """One waypoint: where it is in the file, the key that it stands under, and its values."""

    place: str
    key: str
    values: dict[Keys, Any]


@dataclass
class Collection:
    """The waypoints of a file.

    Attributes:
        title: the key that they stand under.
        around: the file's other entries, the nearest last.
        is_table: whether the records are the rows of a table.
        only_name: whether no key but ``name`` may name a site. Logs and saved strategies hold the
            numbers that the sites of such files have without it.
        number: reads a value's text, given the value's name.
    """

    records: list[Record]
    title: str = ""
    around: list[tuple[str, Any]] = field(default_factory=list)
    is_table: bool = False
    only_name: bool = False
    number: Callable[[str, str], float] = read_number


class Part(NamedTuple):
    """A waypoint's value, with the key that it came from."""

    value: Any
    key: str
    term: Term


@dataclass(slots=True)
class Waypoint:
    """A record whose values have been given roles, such as ``x`` or ``wait``."""

    place: str
    key: str
    parts: dict[str, Part]

    def value(self, role: str, default: Any = None) -> Any:
        """The value that has this role."""
        return self.parts[role].value if role in self.parts else default
