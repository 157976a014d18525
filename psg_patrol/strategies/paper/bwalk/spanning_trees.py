"""Exact weighted random spanning trees, in a time that does not depend on the weights.

Vertices are removed one by one, last first. Removing v replaces its star of edges by a mesh:
each pair (i, j) gains the weight w(v, i) w(v, j) / W, where W is the sum of v's weights.

A tree is then grown by putting the vertices back. Take a random tree of the smaller graph,
drop the edges that are due to v's mesh, and join v to each piece that is left, at a vertex i
drawn in proportion to w(v, i). That is a random tree of the larger graph: by Cayley's formula
with weights, the ways to complete a forest with mesh edges weigh 1 / W times as much as the
ways to complete it with star edges, whatever the forest.

Nothing is ever subtracted, and weights that a float cannot hold stay logarithms, so any spread of
weights is safe.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.strategies.paper.bwalk.tree_loops import grow, stars_by_products

_PLAIN_RANGE = 650
"""Logarithms within this stand for weights that a float holds, and those add far faster."""


class SpanningTrees:
    """Draws trees of a complete graph in proportion to the product of their edges' weights.

    Set-up takes O(n^3) time, and a tree typically O(n^2).

    Attributes:
        log_total: the logarithm of the sum of all trees' weights.
    """

    def __init__(self, log_weights: Floats) -> None:
        # Row v ends up holding v's star at the time of its removal, left of the diagonal.
        stars = np.array(log_weights, dtype=float, order="C")
        plain = np.abs(stars).max() < _PLAIN_RANGE
        self._stars = stars_by_products(stars) if plain else _stars_by_logarithms(stars)
        rows = (self._stars[v, :v] for v in range(1, len(log_weights)))
        self._totals = np.array([0.0, *map(np.logaddexp.reduce, rows)])
        self.log_total = float(self._totals.sum())

    def draw(self, rng: np.random.Generator) -> Ints:
        """One tree, as n - 1 pairs of vertices."""
        return grow(self._stars, self._totals, rng.random(self._stars.shape))


def _stars_by_logarithms(stars: Floats) -> Floats:
    for v in range(len(stars) - 1, 0, -1):
        star, smaller = stars[v, :v], stars[:v, :v]
        np.logaddexp(smaller, star[:, None] + (star - np.logaddexp.reduce(star)), out=smaller)
    return stars
