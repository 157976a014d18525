"""What every picture of a floor shows: the part of the map that matters, and the ways across it."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.floor.floor_plan import FREE, UNKNOWN, FloorPlan
from psg_patrol.floor.routes import Routes
from psg_patrol.game import Game

GREY_FLOOR = 4
"""A kind of cell beside the floor plan's own: unexplored grey that counts as free."""

_MARGIN_SHARE, _LEAST_MARGIN = 0.04, 0.5

Leg = tuple[int, int]


class FloorPart(NamedTuple):
    """Some of a map's ``cells``, and their left, right, bottom and top edge in metres."""

    cells: Ints
    extent: tuple[float, float, float, float]


def floor_part(floor: FloorPlan, points: Floats) -> FloorPart:
    """The known part of the map and all around ``points``, with a margin."""
    cells = floor.cells
    if floor.grey_floor is not None:
        cells = np.where(floor.grey_floor & (cells == FREE), np.int8(GREY_FLOOR), cells)
    known = (cells != UNKNOWN) & (cells != GREY_FLOOR)
    shown = floor.to_cells(points)
    if known.any():
        ends = [np.flatnonzero(known.any(axis=axis))[[0, -1]] for axis in (1, 0)]
        shown = np.vstack([shown, np.transpose(ends)])
    margin = max(_MARGIN_SHARE * np.ptp(shown, axis=0).max(), _LEAST_MARGIN / floor.resolution)
    low = (shown.min(axis=0) - margin).clip(0).astype(int)
    high = np.minimum(shown.max(axis=0) + margin + 1, cells.shape).astype(int)
    (left, bottom), (right, top) = floor.to_metres(np.array([low, high]) - 0.5).tolist()
    return FloorPart(cells[low[0] : high[0], low[1] : high[1]], (left, right, bottom, top))


def ways_of(game: Game, legs: Iterable[Leg]) -> dict[Leg, Floats]:
    """The corners of each leg: along the map if there is one, and else a straight line."""
    layout, places = game.layout, game.travel.places
    ways = {leg: places[list(leg)] for leg in sorted(legs)}
    if layout.floor is None:
        return ways
    routes = Routes(layout.floor, layout.radius, layout.visit_radius, explores=True)
    for start, group in itertools.groupby(list(ways), key=lambda leg: leg[0]):
        ends = [end for _, end in group]
        for end, way in zip(ends, routes.from_place(places[start], places[ends]), strict=True):
            assert way is not None  # all places lie in one region
            ways[start, end] = way
    return ways
