"""A map as it was read when unknown cells were obstacles, by which old strategies are known."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, WALL
from psg_patrol.formats.maps.images import Pixels
from psg_patrol.formats.maps.occupancy_map import masked_plan
from psg_patrol.formats.maps.shades import Legend
from psg_patrol.game import Game


def former_game(game: Game) -> Game | None:
    """The game under that reading, if it has other legs, and can be played at all."""
    floor = game.layout.floor
    if floor is None or not floor.files:
        return None
    try:
        former_floor = masked_plan(floor.files, _former_cells)
        if np.array_equal(former_floor.cells, floor.cells):
            return None
        former = Game(replace(game.layout, floor=former_floor))
    except PatrolError:
        return None
    return None if np.array_equal(former.travel.legs, game.travel.legs) else former


def _former_cells(pixels: Pixels, legend: Legend) -> Ints:
    """Like a keep-out zone, an unknown cell stopped the robot and not its view."""
    from PIL import Image

    greys = pixels.shades
    if greys.ndim == 3:
        greys = np.asarray(Image.fromarray(np.ascontiguousarray(greys)).convert("L"))
    grey = np.arange(256)
    occupancy = grey / 255 if legend.negated else 1 - grey / 255
    free, wall = occupancy <= legend.free_thresh, occupancy >= legend.occupied_thresh
    if legend.mode == "raw":
        free, wall = grey < 100, grey == 100
    kinds = np.select([free, wall], [FREE, WALL], FREE if legend.mode == "scale" else KEEP_OUT)
    return np.where(pixels.opaque, kinds.astype(np.int8)[greys], np.int8(KEEP_OUT))
