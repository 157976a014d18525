"""The keys of our sites file that hold more than one value: the battery, hours and tasks."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

from yaml import MappingNode, Node, SequenceNode

from psg_patrol.errors import PatrolError
from psg_patrol.floor.battery import Battery
from psg_patrol.floor.hours import Period
from psg_patrol.floor.tasks import TASK_KEYS, Task
from psg_patrol.formats.text import yaml_tree as tree
from psg_patrol.formats.text.numerals import plain_minus
from psg_patrol.values import boolean

_WHOLE = re.compile(r"[-+]?(0|[1-9]\d{0,30})")
_FRACTION = re.compile(r"[-+]?\d*\.\d*([eE][-+]\d+)?")


def read_battery(node: Node) -> Battery:
    """The entry ``battery``."""
    given = tree.mapping(node, "battery", ("runs", "charges", "docking", "reserve"))
    values = {key: plain_minus(tree.text(value, key)) for key, value in given.items()}
    with tree.at(node):
        return Battery.parse(values)


def read_hours(node: Node, checked: Callable[[Any], Sequence[Period]]) -> list[Period]:
    """An entry ``hours``: one period or a list, each of which must pass ``checked``."""
    periods: list[Period] = []
    for item in node.value if isinstance(node, SequenceNode) else [node]:
        value = _plain(item, lambda scalar: tree.text(scalar, "a value"))
        with tree.at(item):
            periods += checked([value])
    if not periods:
        with tree.at(node):
            raise PatrolError("hours is empty; give a period such as 22:00-06:00, or leave it out")
    return periods


def read_task(node: Node) -> Task:
    """An entry ``task``."""
    value: Any
    if isinstance(node, MappingNode):
        value = {
            key: _plain(entry, _typed) if key in ("request", "goal") else tree.text(entry, key)
            for key, entry in tree.mapping(node, "a task", TASK_KEYS).items()
        }
    else:
        value = tree.text(node, "task")
    with tree.at(node):
        return Task.parse(value)


def _plain(node: Node, single: Callable[[Node], Any]) -> Any:
    if isinstance(node, MappingNode):
        return {key: _plain(value, single) for key, value in tree.mapping(node, "it").items()}
    if isinstance(node, SequenceNode):
        return [_plain(item, single) for item in node.value]
    return single(node)


def _typed(node: Node) -> Any:
    """A field's value, as YAML reads it; but ``007``, ``22:00`` and dates stay text."""
    kind, written = node.tag.rpartition(":")[2], str(node.value)
    with tree.at(node):
        if kind == "null":
            raise PatrolError("a field of the task has no value; give one, or leave the field out")
        if kind == "bool":
            return boolean("a field of the task", written)
    if kind == "int" and _WHOLE.fullmatch(written):
        return int(written)
    if kind == "float" and _FRACTION.fullmatch(written) and re.search(r"\d\.|\.\d", written):
        return float(written)
    return written
