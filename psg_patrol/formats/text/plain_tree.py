"""YAML and JSON as the same tree: mappings and lists of text, which know their line."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from yaml import MappingNode, Node, SequenceNode

from psg_patrol.errors import PatrolError
from psg_patrol.formats.text import yaml_tree
from psg_patrol.formats.text.yaml_tree import MAX_DEPTH, MAX_VALUES

Keys = tuple[str, ...]
"""The way to a value in a tree."""


class Entries(dict[str, Any]):
    """A mapping. Its ``line`` is 0 if that is not known."""

    line = 0


class Items(list[Any]):
    """A list. Its ``line`` is 0 if that is not known."""

    line = 0


def from_yaml(node: Node) -> Any:
    """The tree under a node whose size has been checked."""
    branch: Entries | Items
    if isinstance(node, MappingNode):
        entries = yaml_tree.mapping(node, "this")
        branch = Entries((key, from_yaml(value)) for key, value in entries.items())
    elif isinstance(node, SequenceNode):
        branch = Items(map(from_yaml, node.value))
    else:
        return str(node.value).strip()
    branch.line = node.start_mark.line + 1
    return branch


def from_json(root: Any) -> Any:
    """The tree of a parsed JSON value whose depth has been checked."""
    count = 0

    def converted(value: Any) -> Any:
        nonlocal count
        if (count := count + 1) > MAX_VALUES:
            raise PatrolError(f"has over {MAX_VALUES:,} values")
        if isinstance(value, dict):
            return Entries((key, converted(item)) for key, item in value.items())
        if isinstance(value, list):
            return Items(map(converted, value))
        if value is None:
            return ""
        return value.strip() if isinstance(value, str) else json.dumps(value)

    return converted(root)


def require_shallow(root: Any) -> None:
    """Hold a parsed JSON value to the limit on nesting."""
    level = [root]
    for _ in range(MAX_DEPTH + 1):
        level = [item for item in level if isinstance(item, (dict, list))]
        if not level:
            return
        level = [x for item in level for x in (item.values() if isinstance(item, dict) else item)]
    raise PatrolError(f"is nested too deeply; the limit is {MAX_DEPTH} levels")


def leaves(entries: dict[str, Any], above: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """Each text and each list in a mapping, and in the mappings within it."""
    for key, value in entries.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, (*above, key))
        else:
            yield (*above, key), "" if isinstance(value, dict) else value
