"""What stands still in a replay: the map, the sites, and the ways between them."""

from __future__ import annotations

import io
import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.floor.floor_plan import WALL
from psg_patrol.game import Game, Trace
from psg_patrol.report.floor_drawing import Leg, floor_part, ways_of
from psg_patrol.report.pages.markup import data_address

_UNITS = 10_000
"""Along the longer side. Whole numbers of these keep the page small."""

_MOST_PIXELS = 2000
_CELL_COLOURS = bytes.fromhex("ffffff 66707e dde1e6 f3dccf eef0f3")


def scene_data(game: Game, traces: Iterable[Trace], worst: float) -> dict[str, Any]:
    """The scene, with x to the right and y down, and the ways that ``traces`` take.

    A site is fully exposed once an intruder could have gathered ``worst`` there.
    """
    floor, places = game.layout.floor, game.travel.places
    courses = [own for trace in traces for own in trace.of_each_robot().values()]
    ways = _ways(game, {move for own in courses for move in _moves(game, own)})
    spots = np.array([(site.x, site.y) for site in game.layout.sites])
    points = np.vstack([spots, places, *ways.values()])
    part = floor_part(floor, points) if floor else None
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    if part:
        left, right, bottom, top = part.extent
    unit = float(max(right - left, top - bottom)) / _UNITS or 1 / _UNITS

    def in_units(metres: Floats) -> list[int]:
        units = (metres - (left, top)) * (1, -1) / unit
        return list(np.rint(units).astype(int).ravel().tolist())

    sizes = np.sqrt(game.weights / game.weights.max()).round(2).tolist()
    sites = [
        {"name": name, "at": in_units(spots[k]), "stand": in_units(places[k]), "size": sizes[k]}
        | _guarding(game, k, worst)
        for k, name in enumerate(game.names)
    ]
    return {
        "size": in_units(np.array([right, bottom])),
        "metresPerUnit": unit,
        "floor": _picture(part.cells) if part else None,
        "sites": sites,
        "bends": {f"{a} {b}": in_units(way[1:-1]) for (a, b), way in ways.items()},
        "loopSeconds": float(game.to_seconds(game.loop_slots)),
    }


def _guarding(game: Game, site: int, worst: float) -> dict[str, Any]:
    """``exposure`` is a polynomial in the seconds since the robot left; see exposure.js."""
    slot = game.layout.slot
    if game.has_break_ins:
        needed = game.break_in_slots[site] * slot
        exposure = [0.0, 1 / needed] if needed else []
    else:
        per_slot = game.utilities.coefficients[site] / (worst or 1)
        exposure = (per_slot / slot ** np.arange(len(per_slot))).tolist()
    limit = float(game.idle_limits[site] * slot)
    kind = "passed" if site in game.places_to_pass else "guarded"
    return {
        "kind": "dock" if site in game.docks else kind,
        "dwell": float(game.to_seconds(game.travel.dwells[site])),
        "exposure": [float(f"{term:.6g}") for term in exposure],
        "promised": limit if math.isfinite(limit) else None,
    }


def _moves(game: Game, trace: Trace) -> list[Leg]:
    codes = np.unique(trace.sites[:-1] * game.size + trace.sites[1:]).tolist()
    return [(a, b) for a, b in (divmod(code, game.size) for code in codes) if a != b]


def _ways(game: Game, moves: set[Leg]) -> dict[Leg, Floats]:
    """The ways that a page needs. It takes a missing one from its reverse, or else as straight."""
    if game.layout.edges is None:
        both_ways = {(min(move), max(move)) for move in moves}
        return ways_of(game, both_ways) if game.layout.floor else {}
    routes = {
        (a, b): [(a, b)]
        if game.travel.legs[a, b]
        else list(itertools.pairwise([a, *game.travel.route(a, b)]))
        for a, b in moves
    }
    ways = ways_of(game, {leg for route in routes.values() for leg in route})
    return {move: np.vstack([ways[leg] for leg in route]) for move, route in routes.items()}


def _picture(cells: Ints) -> str:
    """A large map is shrunk so that no wall is lost."""
    from PIL import Image

    step = math.ceil(max(cells.shape) / _MOST_PIXELS)
    walls = cells == WALL
    for axis in (0, 1):
        walls = np.logical_or.reduceat(walls, np.arange(0, cells.shape[axis], step), axis)
    image = Image.fromarray(np.where(walls, WALL, cells[::step, ::step]).astype(np.uint8)[::-1])
    image.putpalette(_CELL_COLOURS)
    stream = io.BytesIO()
    image.save(stream, format="PNG", optimize=True)
    return data_address("image/png", stream.getvalue())
