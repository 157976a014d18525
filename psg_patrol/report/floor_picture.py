"""The sites and the ways between them, drawn over the map."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from psg_patrol.arrays import Floats
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.game import Game
from psg_patrol.report.floor_drawing import floor_part, ways_of

_CELL_COLOURS = ["white", "#1c2430", "#d5d9de", "#f6c9b5", "#eceef1"]
_MOST_LABELS, _MOST_LEGS = 60, 1500


def floor_picture(game: Game) -> Any:
    """A figure with the fixed loop in bold, and the other legs faint if they are few enough."""
    layout = game.layout
    figure: Any = Figure(figsize=(10, 7), dpi=110, constrained_layout=True)
    axes = figure.subplots(subplot_kw={"aspect": "equal"})
    loop: set[Any] = {(min(leg), max(leg)) for leg in itertools.pairwise(game.loop + game.loop[:1])}
    legs = np.argwhere(np.triu(game.travel.legs + game.travel.legs.T, 1))
    others: set[Any] = set(map(tuple, legs.tolist())) - loop if len(legs) <= _MOST_LEGS else set()
    ways = ways_of(game, loop | others)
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
    part = floor_part(floor, points)
    colours = np.rint(255 * to_rgba_array(_CELL_COLOURS)).astype(np.uint8)
    axes.imshow(colours[part.cells], origin="lower", extent=part.extent)
    axes.set(xlim=part.extent[:2], ylim=part.extent[2:])
