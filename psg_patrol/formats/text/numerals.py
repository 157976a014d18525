"""Numbers as people type them, alone and several in one text."""

from __future__ import annotations

import re
from typing import Any

_DASHES = str.maketrans(dict.fromkeys("\u2212\u2013\u2010\u2011\u2012\ufe63\uff0d", "-"))
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_BRACKETS = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_BETWEEN = re.compile(r"[\s,]+")


def plain_minus(text: str) -> str:
    """The text with ASCII's minus in place of the signs that word processors put for it."""
    return text if text.isascii() else text.translate(_DASHES)


def is_number(value: object) -> bool:
    """Whether this is the text of a number with a decimal point or none."""
    return isinstance(value, str) and bool(_NUMBER.fullmatch(plain_minus(value)))


def unpacked(value: Any) -> Any:
    """The list in a text such as ``1.5, 2`` or ``[[1, 2], [3, 4]]``; any other value as it is.

    ROS parameters cannot nest, so poses are often written in this way. A row may begin with a name.
    """
    if not isinstance(value, str) or not _BETWEEN.search(value):
        return value
    inside = _BRACKETS.findall(value)
    if inside and _BRACKETS.sub("", value).strip("[](),; \n"):
        return value
    rows = [_cells(row) for row in inside or value.strip(";").split(";")]
    if not all(len(row) > 1 and all(map(is_number, row[1:])) for row in rows):
        return value
    if any(not is_number(row[0]) and (len(row) < 3 or "," not in value) for row in rows):
        return value
    if re.fullmatch(r"[-+]?\d+,\d+", value):  # one number with a decimal comma
        return value
    return rows if len(rows) > 1 or value.startswith(("[[", "[(")) else rows[0]


def _cells(row: str) -> list[str]:
    return [cell.strip() for cell in row.split(",")] if "," in row else row.split()
