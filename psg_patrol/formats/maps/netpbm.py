"""PGM and its relatives, in the forms that Ubuntu 22.04's Pillow 9.0 refuses or misreads."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

_COMMENT = rb"#[^\r\n]*[\r\n]"
_NUMBER = rb"(?:\s|" + _COMMENT + rb")+(\d{1,10})"
_HEADER = re.compile(rb"P([2356])" + 3 * _NUMBER + rb"(?:\s|" + _COMMENT + rb")")
_BITMAP_HEADER = re.compile(rb"P(1)" + 2 * _NUMBER + rb"(?:\s|" + _COMMENT + rb")")


@dataclass(frozen=True)
class Netpbm:
    """An image of the kind P1, P2, P3, P5 or P6, in which ``white`` is the largest value."""

    body: bytes
    kind: int
    width: int
    height: int
    white: int = 1

    def pixels(self) -> Any:
        """Grey, or red, green and blue, from 0 to 255. A damaged image raises ValueError."""
        shape = [self.height, self.width]
        if self.kind in (3, 6):
            shape.append(3)
        count = int(np.prod(shape))
        if not (count and 0 < self.white < 65536):
            raise ValueError("the header is impossible")
        values = self._values(count).reshape(shape)
        if values.min() < 0 or values.max() > self.white:
            raise ValueError("a value is out of range")
        return np.rint(np.arange(self.white + 1) * 255 / self.white).astype(np.uint8)[values]

    def _values(self, count: int) -> Any:
        if self.kind in (5, 6):
            return np.frombuffer(self.body, "u1" if self.white < 256 else ">u2", count)
        text = re.sub(rb"#[^\r\n]*", b"", self.body)
        if self.kind == 1:  # 1 is black, and needs no space after it
            return ord("1") - np.frombuffer(re.sub(rb"\s", b"", text), "i1", count)
        if re.search(rb"[^\d\s]", text):
            raise ValueError("a value is not a whole number")
        return np.fromstring(text, dtype=np.int64, sep=" ")[:count]


def parse_netpbm(data: bytes) -> Netpbm | None:
    """The image, or None if the data is of another kind."""
    header = _HEADER.match(data) or _BITMAP_HEADER.match(data)
    return Netpbm(data[header.end() :], *map(int, header.groups())) if header else None
