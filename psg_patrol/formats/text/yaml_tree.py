"""YAML as a tree of text with line numbers, so that ``no`` and ``007`` stay what they are."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from psg_patrol import values
from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.formats.text.numerals import plain_minus
from psg_patrol.values import ANY, Range

MAX_DEPTH, MAX_VALUES = 32, 500_000
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MERGE = "tag:yaml.org,2002:merge"


def parse(text: str) -> Node:
    """The root of the one document in ``text``."""
    root, *others = parse_all(text)
    for other in others:
        with at(other):
            raise PatrolError("begins a second document; remove the '---' before it")
    return root


def parse_all(text: str) -> list[Node]:
    """The root of each document that is not empty. There is at least one."""
    try:
        _require_modest(text)
        roots = [root for root in yaml.compose_all(text, Loader=_LOADER) if root.value != ""]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        nearby = "".join(text.split("\n", line)[max(0, line - 2) : line])
        hint = ""
        if {"\t", "\xa0"} & set(nearby):
            hint = "; use plain spaces, not tabs or no-break spaces"
        raise PatrolError(f"line {line}: is not valid YAML: {error.problem}{hint}") from None
    except yaml.YAMLError as error:
        raise PatrolError(f"is not valid YAML: {str(error).splitlines()[0]}") from None
    if not roots:
        raise PatrolError("the file is empty")
    return roots


def _require_modest(text: str) -> None:
    """Count the values, with each alias written out, before anything is built."""
    count, sizes = 0, {}
    begun: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, Loader=_LOADER):
        problem = ""
        if isinstance(event, yaml.CollectionStartEvent):
            begun.append((event.anchor, count))
            sizes[event.anchor] = MAX_VALUES  # until it ends, an alias to it would be endless
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = begun.pop()
            sizes[anchor] = count - before
        if isinstance(event, yaml.NodeEvent):
            count += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(begun) > MAX_DEPTH:
            problem = f"is nested too deeply; the limit is {MAX_DEPTH} levels"
        elif count > MAX_VALUES:
            problem = f"has over {MAX_VALUES:,} values, counting what its aliases stand for"
        if problem:
            raise PatrolError(f"line {getattr(event.start_mark, 'line', 0) + 1}: {problem}")


@contextmanager
def at(node: Node) -> Iterator[None]:
    """Put the node's line in front of any error raised inside."""
    with located(f"line {node.start_mark.line + 1}"):
        yield


def mapping(
    node: Node, what: str, keys: Collection[str] | None = None, others: bool = False
) -> dict[str, Node]:
    """The entries of a mapping, with ``<<`` merged in. A key may come once.

    Args:
        keys: those that are known, in any letter case. By default all are, just as written.
        others: whether to let other keys pass, unless they look like a misspelt known one.
    """
    if not isinstance(node, MappingNode):
        with at(node):
            raise PatrolError(f"{what} must be a mapping of keys to values")
    merged: dict[str, Node] = {}
    entries: dict[str, Node] = {}
    for key_node, value in node.value:
        if key_node.tag == _MERGE:
            for source in value.value if isinstance(value, SequenceNode) else [value]:
                merged = mapping(_merge_source(source), what, keys, others) | merged
            continue
        key = text(key_node, "a key") if keys is None else text(key_node, "a key").lower()
        known = keys is None or key in keys
        if key in entries or not (known or (others and not _resembles(key, keys or ()))):
            with at(key_node):
                if key in entries:
                    raise PatrolError(f"the key '{key}' is given twice; remove one")
                raise unknown("key", key, keys or ())
        entries[key] = value
    return merged | entries


def _resembles(key: str, keys: Collection[str]) -> bool:
    return bool(difflib.get_close_matches(key, keys, cutoff=0.8))


def _merge_source(node: Node) -> Node:
    if isinstance(node, MappingNode) and any(key.tag == _MERGE for key, _ in node.value):
        with at(node):
            raise PatrolError("a mapping that is merged with << cannot itself use <<")
    return node


def require(node: Node, entries: dict[str, Node], what: str, *keys: str) -> None:
    """Refuse a mapping that lacks one of ``keys``."""
    for key in keys:
        if key not in entries:
            with at(node):
                raise PatrolError(f"{what} has no '{key}'; add it")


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


def number(node: Node, what: str, allowed: Range = ANY) -> float:
    """A single number."""
    written = text(node, what)
    with at(node):
        return values.number(what, plain_minus(written), allowed)


def numbers(node: Node, what: str, counts: tuple[int, ...]) -> list[float]:
    """A list of numbers, whose length is among ``counts``."""
    items = sequence(node, what)
    if len(items) not in counts:
        with at(node):
            wanted = " or ".join(map(str, counts))
            raise PatrolError(f"{what} must have {wanted} numbers, not {len(items)}")
    return [number(item, what) for item in items]
