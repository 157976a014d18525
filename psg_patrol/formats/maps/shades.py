"""What the shades of a map's image mean, as Nav2's map server reads them from version 1.3.7 on."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.floor.floor_plan import FREE, UNKNOWN, WALL
from psg_patrol.formats.maps.images import Pixels

MODES = ("trinary", "scale", "raw")
UNEXPLORED_GREY = 205
"""What map savers write for a cell that no sensor has seen."""

_THOUSANDTHS_OF_LUMA = (299, 587, 114)


class Legend(NamedTuple):
    """The keys of a map's YAML file that say how to read its image."""

    mode: str
    negated: bool
    occupied_thresh: float
    free_thresh: float


def greys_of(pixels: Pixels) -> Ints:
    """Each pixel's grey. That of a colour is its luma, rounded down."""
    if pixels.shades.ndim == 2:
        return np.asarray(pixels.shades)
    luma = np.zeros(pixels.shades.shape[:2], dtype=np.int32)
    for channel, weight in enumerate(_THOUSANDTHS_OF_LUMA):
        luma += weight * pixels.shades[..., channel].astype(np.int32)
    return (luma // 1000).astype(np.uint8)


def cells_of(pixels: Pixels, legend: Legend) -> Ints:
    """Each pixel's kind of cell. Only a fully occupied one stops the robot."""
    cells: Ints = _kinds_by_grey(legend)[greys_of(pixels)]
    return cells if legend.mode == "raw" else np.where(pixels.opaque, cells, np.int8(UNKNOWN))


def _kinds_by_grey(legend: Legend) -> Ints:
    grey = np.arange(256, dtype=np.float32)  # Nav2's precision decides a grey on a threshold
    if legend.mode == "raw":
        return np.select([grey < 100, grey == 100], [FREE, WALL], UNKNOWN).astype(np.int8)
    occupancy = grey / 255 if legend.negated else 1 - grey / 255
    free, occupied = np.float32(legend.free_thresh), np.float32(legend.occupied_thresh)
    between = UNKNOWN
    if legend.mode == "scale":  # it is rounded to whole percent
        between, occupied = FREE, free + np.float32(0.995) * (occupied - free)
    kinds = np.select([occupancy <= free, occupancy >= occupied], [FREE, WALL], between)
    return kinds.astype(np.int8)
