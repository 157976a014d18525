"""ROS 2 parameter files, read without ROS so that they can be checked before any node starts."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from yaml import MappingNode, Node

from psg_patrol.errors import PatrolError
from psg_patrol.formats.text import yaml_tree as tree

_MAX_DEPTH = 8
_WILDCARDS = {"**": "(/[^/]+)*", "*": "/[^/]+"}


@dataclass(frozen=True)
class Section:
    """The parameters under one node name, which may hold the wildcards ``*`` and ``**``."""

    pattern: tuple[str, ...]
    entries: dict[str, Node]

    def applies_to(self, full_name: str) -> bool:
        """Whether the section is for this node. A bare node name holds in every namespace."""
        parts = ("**", *self.pattern) if len(self.pattern) == 1 else self.pattern
        regex = "".join(_WILDCARDS.get(part, "/" + re.escape(part)) for part in parts)
        return re.fullmatch(regex, full_name) is not None

    @property
    def shared(self) -> bool:
        """Whether the section is for any node, and not for one by name."""
        return self.pattern[-1] in _WILDCARDS


def parse_params_file(text: str) -> list[Section]:
    """The file's sections, shared ones first, so that later ones take precedence."""
    return sorted(_sections(tree.parse(text), ()), key=lambda section: not section.shared)


def _sections(node: Node, pattern: tuple[str, ...]) -> Iterator[Section]:
    for key, value in tree.mapping(node, "a parameter file").items():
        if key == "ros__parameters" and pattern:
            yield Section(pattern, tree.mapping(value, key))
        elif isinstance(value, MappingNode) and len(pattern) < _MAX_DEPTH:
            yield from _sections(value, (*pattern, *key.strip("/").split("/")))
        else:
            with tree.at(value):
                raise PatrolError(
                    f"'{key}' must stand under a node's name and then 'ros__parameters'"
                )


def format_params_file(values: Mapping[str, object]) -> str:
    """A file that gives every node ``values``.

    Text is always quoted, since ROS takes more bare words for numbers and booleans than YAML does.
    """
    lines = (
        f"    {name}: {json.dumps(value, ensure_ascii=False)}\n" for name, value in values.items()
    )
    return "/**:\n  ros__parameters:\n" + "".join(lines)
