"""A table whose rows have a position: x and y in metres, or latitude and longitude."""

from __future__ import annotations

import re

from psg_patrol.formats.sites.geodesy import checked_degrees
from psg_patrol.formats.text.table import Table

_AXES = {
    "x": re.compile(r"x(_?[(\[]m[)\]]|_m)?").fullmatch,
    "y": re.compile(r"y(_?[(\[]m[)\]]|_m)?").fullmatch,
    "latitude": re.compile(r"(^|\W|_)lat(itude)?($|\W|_)").search,
    "longitude": re.compile(r"(^|\W|_)(lon|lng|long|longitude)($|\W|_)").search,
}
_PLANE, _GLOBE = ("x", "y"), ("latitude", "longitude")


def _has(keys: list[str], axes: tuple[str, str]) -> bool:
    return len(keys) > 1 and all(any(map(_AXES[axis], keys)) for axis in axes)


class PlaceTable(Table):
    """A table with two columns of coordinates. If it has both kinds, x and y count.

    Attributes:
        places: the numbers of those two columns.
        in_degrees: whether they are latitude and longitude.
    """

    def __init__(self, text: str) -> None:
        super().__init__(
            text,
            lambda keys: _has(keys, _PLANE) or _has(keys, _GLOBE),
            "the columns x and y, or latitude and longitude",
        )
        self.in_degrees = not _has(self.keys, _PLANE)
        self._axes = _GLOBE if self.in_degrees else _PLANE
        self.places = [self.column(_AXES[axis], axis) or 0 for axis in self._axes]

    def place(self, cells: list[str]) -> tuple[float, float]:
        """A row's x and y, or its latitude and longitude."""
        x, y = (
            self.number(axis, cells[k]) for axis, k in zip(self._axes, self.places, strict=True)
        )
        if self.in_degrees:
            checked_degrees(x, y)
        return x, y
