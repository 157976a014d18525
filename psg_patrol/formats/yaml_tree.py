"""YAML as a tree of text with line numbers, so that ``no`` and ``007`` stay what they are."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from psg_patrol.errors import PatrolError, located, unknown

_MERGE = "tag:yaml.org,2002:merge"


def parse(text: str) -> Node:
    """The root of the one document in ``text``."""
    try:
        root: Node | None = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise PatrolError(f"line {line}: is not valid YAML: {error.problem}") from None
    except yaml.YAMLError as error:
        raise PatrolError(f"is not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise PatrolError("is nested too deeply") from None
    if root is None:
        raise PatrolError("the file is empty")
    return root


@contextmanager
def at(node: Node) -> Iterator[None]:
    """Put the node's line in front of any error raised inside."""
    with located(f"line {node.start_mark.line + 1}"):
        yield


def mapping(node: Node, what: str, keys: Collection[str] | None = None) -> dict[str, Node]:
    """The entries of a mapping, with ``<<`` merged in. A key may come once, and must be known."""
    if not isinstance(node, MappingNode):
        with at(node):
            raise PatrolError(f"{what} must be a mapping of keys to values")
    merged: dict[str, Node] = {}
    entries: dict[str, Node] = {}
    for key_node, value in node.value:
        if key_node.tag == _MERGE:
            for source in value.value if isinstance(value, SequenceNode) else [value]:
                merged = _merge_source(source, what, keys) | merged
            continue
        key = text(key_node, "a key")
        with at(key_node):
            if key in entries:
                raise PatrolError(f"the key '{key}' is given twice; remove one")
            if keys is not None and key not in keys:
                raise unknown("key", key, keys)
        entries[key] = value
    return merged | entries


def _merge_source(node: Node, what: str, keys: Collection[str] | None) -> dict[str, Node]:
    if isinstance(node, MappingNode) and any(key.tag == _MERGE for key, _ in node.value):
        with at(node):
            raise PatrolError("a mapping that is merged with << cannot itself use <<")
    return mapping(node, what, keys)


def sequence(node: Node, what: str) -> list[Node]:
    """The items of a list."""
    if not isinstance(node, SequenceNode):
        with at(node):
            raise PatrolError(f"{what} must be a list")
    return list(node.value)


def text(node: Node, what: str) -> str:
    """A single value, as it was written."""
    if not isinstance(node, ScalarNode):
        with at(node):
            raise PatrolError(f"{what} must be a single value")
    return str(node.value).strip()
