"""The sites, and how often a patrol uses each leg, as SVG."""

from __future__ import annotations

from html import escape

import numpy as np

from psg_patrol.game import Game, Trace

_WIDTH, _HEIGHT, _MARGIN = 900, 560, (90, 34)
_MOST_LEGS = 1500
_MOST_LABELS = 60


def site_map(game: Game, trace: Trace, weakest: str | None) -> str:
    """Wider legs are used more, larger sites have more to lose, and ``weakest`` is marked."""
    points = np.array([(site.x, -site.y) for site in game.layout.sites])
    extent = np.ptp(points, axis=0)
    room = np.array([_WIDTH, _HEIGHT]) - 2 * np.array(_MARGIN)
    scale = 1 / (extent / room).max() if extent.any() else 0
    height = extent[1] * scale + 2 * _MARGIN[1]
    points = (points - points.min(axis=0) - extent / 2) * scale + (_WIDTH / 2, height / 2)

    legs = np.sort(np.stack([trace.sites[:-1], trace.sites[1:]], axis=1), axis=1)
    legs, counts = np.unique(legs[legs[:, 0] != legs[:, 1]], axis=0, return_counts=True)
    shapes = []
    for k in counts.argsort()[-_MOST_LEGS:]:
        (a, b), use = legs[k], counts[k] / counts.max()
        (x1, y1), (x2, y2) = points[a], points[b]
        title = escape(
            f"{game.names[a]} and {game.names[b]}: {counts[k] / counts.sum():.2%} of moves"
        )
        shapes.append(
            f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" '
            f'stroke-width="{0.4 + 7 * use:.2f}" opacity="{0.12 + 0.7 * use**0.5:.2f}">'
            f"<title>{title}</title></line>"
        )
    labels = []
    for name, (x, y), weight in zip(
        game.names, points, game.weights / game.weights.max(), strict=True
    ):
        radius, kind = 3 + 7 * weight**0.5, ' class="weakest"' if name == weakest else ""
        shapes.append(
            f'<circle{kind} cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}">'
            f"<title>{escape(name)}</title></circle>"
        )
        if game.size <= _MOST_LABELS or kind:
            labels.append(f'<text x="{x:.1f}" y="{y - radius - 4:.1f}">{escape(name)}</text>')
    return (
        f'<svg class="map" viewBox="0 0 {_WIDTH} {height:.0f}" role="img" aria-label="Map of the '
        f'sites">{"".join(shapes + labels)}</svg>'
    )
