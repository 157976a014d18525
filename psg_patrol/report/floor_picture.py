"""The sites and the ways between them, drawn over the map."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from psg_patrol.floor.routes import Routes
from psg_patrol.game import Game

_CELL_COLOURS = ["white", "#1c2430", "#d5d9de", "#f6c9b5"]
_MOST_LABELS, _MOST_LEGS = 60, 1500


def floor_picture(game: Game) -> Any:
    """A figure with the fixed loop in bold, and the other legs faint if they are few enough."""
    layout = game.layout
    figure: Any = Figure(figsize=(10, 7), dpi=110, constrained_layout=True)
    axes = figure.subplots(subplot_kw={"aspect": "equal"})
    if layout.floor:
        look = {"cmap": ListedColormap(_CELL_COLOURS), "vmin": -0.5, "vmax": 3.5}
        axes.imshow(layout.floor.cells, origin="lower", extent=layout.floor.extent, **look)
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
    axes.scatter(x, y, 15 + 60 * game.weights / game.weights.max(), "#d55e00", zorder=3)
    for site in layout.sites if game.size <= _MOST_LABELS else ():
        box = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}
        name = site.name.replace("$", r"\$")
        axes.annotate(name, (site.x, site.y), (5, 5), textcoords="offset points", size=8, bbox=box)
    axes.set(xlabel="x (m)", ylabel="y (m)")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, frameon=False)
    return figure


def _ways(game: Game, legs: list[tuple[int, int]]) -> dict[Any, Any]:
    layout, places = game.layout, game.travel.places
    if layout.floor is None:
        return {leg: places[list(leg)] for leg in legs}
    routes = Routes(layout.floor, layout.radius, layout.visit_radius)
    ways: dict[Any, Any] = {}
    for start, group in itertools.groupby(legs, key=lambda leg: leg[0]):
        ends = [end for _, end in group]
        found = routes.from_place(places[start], places[ends])
        ways.update(((start, end), way) for end, way in zip(ends, found, strict=True))
    return ways
