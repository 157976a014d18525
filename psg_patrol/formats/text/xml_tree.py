"""XML within the limits of YAML, and with no entities of its own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from psg_patrol.errors import PatrolError
from psg_patrol.formats.text.files import SMALL_MB, decoded, read_bytes
from psg_patrol.formats.text.yaml_tree import MAX_DEPTH, MAX_VALUES

_DECLARED = re.compile(rb"<\?xml[^>]{0,99}?encoding=[\"']([\w-]+)")


@dataclass(slots=True)
class Element:
    """An element, whose ``tag`` has no prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    texts: list[str] = field(default_factory=list)
    children: list[Element] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The element's own text."""
        return "".join(self.texts).strip()

    def text_of(self, tag: str) -> str:
        """The text of the first child with this tag, if there is one."""
        return next((child.text for child in self.children if child.tag == tag), "")

    def find_all(self, tag: str) -> Iterator[Element]:
        """The elements with this tag, at any depth below."""
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.find_all(tag)


def read_xml_text(path: Path) -> str:
    """The file's text. If it is not Unicode, it is in the encoding that it declares."""
    data = read_bytes(path, SMALL_MB)
    try:
        data.decode()
    except UnicodeDecodeError:
        if declared := _DECLARED.match(data):
            with suppress(UnicodeError, LookupError):
                data = data.decode(declared[1].decode()).encode()
    return decoded(path, data)


def parse_xml(text: str) -> Element:
    """The root element."""
    body = text.lstrip()
    lines_before = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    begun, count = [Element("", {}, 0)], 0

    def refuse(problem: str) -> NoReturn:
        raise PatrolError(f"line {lines_before + parser.CurrentLineNumber}: {problem}")

    def begin(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        if len(begun) > MAX_DEPTH:
            refuse(f"is nested too deeply; the limit is {MAX_DEPTH} levels")
        if (count := count + 1) > MAX_VALUES:
            refuse(f"has over {MAX_VALUES:,} elements")
        line = lines_before + parser.CurrentLineNumber
        element = Element(tag.rpartition(":")[2], attributes, line)
        begun[-1].children.append(element)
        begun.append(element)

    parser.StartElementHandler = begin
    parser.EndElementHandler = lambda _: begun.pop()
    parser.CharacterDataHandler = lambda data: begun[-1].texts.append(data)
    parser.StartDoctypeDeclHandler = lambda *_: refuse(
        "has a DOCTYPE, and no entities are expanded; remove it"
    )
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        problem = expat.ErrorString(error.code)
        raise PatrolError(
            f"line {lines_before + error.lineno}: is not valid XML: {problem}"
        ) from None
    return begun[0].children[0]
