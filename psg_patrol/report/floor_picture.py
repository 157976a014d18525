"""The sites and the ways between them, drawn over the map."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from psg_patrol.arrays import Floats
from psg_patrol.floor.floor_plan import FREE, UNKNOWN, FloorPlan
from psg_patrol.floor.routes import Routes
from psg_patrol.game import Game

_CELL_COLOURS = ["white", "#1c2430", "#d5d9de", "#f6c9b5", "#eceef1"]
_GREY_FLOOR = 4
_MARGIN_SHARE, _LEAST_MARGIN = 0.04, 0.5
_MOST_LABELS, _MOST_LEGS = 60, 1500


def floor_picture(game: Game) -> Any:
    """A figure with the fixed loop in bold, and the other legs faint if they are few enough."""
    layout = game.layout
    figure: Any = Figure(figsize=(10, 7), dpi=110, constrained_layout=True)
    axes = figure.subplots(subplot_kw={"aspect": "equal"})
    loop: set[Any] = {(min(leg), max(leg)) for leg in itertools.pairwise(game.loop + game.loop[:1])}
    legs = np.argwhere(np.triu(game.travel.legs + game.travel.legs.T, 1))
    others: set[Any] = set(map(tuple, legs.tolist())) - loop if len(legs) <= _MOST_LEGS else set()
    ways = _ways(game, sorted(loop | others))
    for drawn, width, alpha, label in (
        (others, 0.6, 0.25, "other legs"),
        (loop, 2, 1, "fixed loop"),
    ):
        lines = [ways[leg] for leg in sorted(drawn)]
        axes.add_collection(
            LineCollection(lines, color="#0072b2", lw=width, alpha=alpha, label=label)
        )
    x, y = np.array([(site.x, site.y) for site in layout.sites]).T
    if layout.floor:
        _draw_floor(axes, layout.floor, np.vstack([np.column_stack([x, y]), *ways.values()]))
    colours = ["#8a929c" if k in game.places_to_pass else "#d55e00" for k in range(game.size)]
    axes.scatter(x, y, 15 + 60 * game.weights / game.weights.max(), colours, zorder=3)
    for site in layout.sites if game.size <= _MOST_LABELS else ():
        box = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}
        look = {"textcoords": "offset points", "size": 8, "bbox": box, "usetex": False}
        axes.annotate(site.name.replace("$", r"\$"), (site.x, site.y), (5, 5), **look)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, frameon=False)
    return figure


def _draw_floor(axes: Any, floor: FloorPlan, points: Floats) -> None:
    """Draw the known part of the map and all around ``points``, with a margin."""
    cells = floor.cells
    if floor.grey_floor is not None:
        cells = np.where(floor.grey_floor & (cells == FREE), np.int8(_GREY_FLOOR), cells)
    known = (cells != UNKNOWN) & (cells != _GREY_FLOOR)
    shown = floor.to_cells(points)
    if known.any():
        ends = [np.flatnonzero(known.any(axis=axis))[[0, -1]] for axis in (1, 0)]
        shown = np.vstack([shown, np.transpose(ends)])
    margin = max(_MARGIN_SHARE * np.ptp(shown, axis=0).max(), _LEAST_MARGIN / floor.resolution)
    low = (shown.min(axis=0) - margin).clip(0).astype(int)
    high = np.minimum(shown.max(axis=0) + margin + 1, cells.shape).astype(int)
    (left, bottom), (right, top) = floor.to_metres(np.array([low, high]) - 0.5)
    colours = np.rint(255 * to_rgba_array(_CELL_COLOURS)).astype(np.uint8)
    picture = colours[cells[low[0] : high[0], low[1] : high[1]]]
    axes.imshow(picture, origin="lower", extent=(left, right, bottom, top))
    axes.set(xlim=(left, right), ylim=(bottom, top))


def _ways(game: Game, legs: list[tuple[int, int]]) -> dict[Any, Any]:
    layout, places = game.layout, game.travel.places
    if layout.floor is None:
        return {leg: places[list(leg)] for leg in legs}
    routes = Routes(layout.floor, layout.radius, layout.visit_radius, explores=True)
    ways: dict[Any, Any] = {}
    for start, group in itertools.groupby(legs, key=lambda leg: leg[0]):
        ends = [end for _, end in group]
        found = routes.from_place(places[start], places[ends])
        ways.update(((start, end), way) for end, way in zip(ends, found, strict=True))
    return ways
