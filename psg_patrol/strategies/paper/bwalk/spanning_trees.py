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

import math

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.jit import jit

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
        self._stars = _stars_by_products(stars) if plain else _stars_by_logarithms(stars)
        rows = (self._stars[v, :v] for v in range(1, len(log_weights)))
        self._totals = np.array([0.0, *map(np.logaddexp.reduce, rows)])
        self.log_total = float(self._totals.sum())
        self.draw(np.random.default_rng(0))  # compile now, and not while a robot waits

    def draw(self, rng: np.random.Generator) -> Ints:
        """One tree, as n - 1 pairs of vertices."""
        return _grow(self._stars, self._totals, rng.random(self._stars.shape))


def _stars_by_logarithms(stars: Floats) -> Floats:
    for v in range(len(stars) - 1, 0, -1):
        star, smaller = stars[v, :v], stars[:v, :v]
        np.logaddexp(smaller, star[:, None] + (star - np.logaddexp.reduce(star)), out=smaller)
    return stars


@jit
def _stars_by_products(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights)
    for v in range(len(weights) - 1, 0, -1):
        star = weights[v, :v].copy()
        total = star.sum()
        for i in range(v):
            weights[i, :i] += star[i] / total * star[:i]
    return np.log(weights)


@jit
def _root(parents: Ints, vertex: int) -> int:
    while parents[vertex] != vertex:
        parents[vertex] = parents[parents[vertex]]
        vertex = parents[vertex]
    return vertex


@jit
def _mesh_behind(stars: Floats, totals: Floats, v: int, i: int, draw: float) -> int:
    """Pick the vertex whose mesh a new edge (v, i) is due to, or 0 if it is a real edge."""
    for later in range(v + 1, len(totals)):
        draw -= math.exp(stars[later, v] + stars[later, i] - totals[later] - stars[v, i])
        if draw < 0:
            return later
    return 0


@jit
def _grow(stars: Floats, totals: Floats, draws: Floats) -> Ints:
    """Grow a tree. Of the uniform ``draws``, [v, i] picks ends and [i, v] picks meshes."""
    n = len(totals)
    edges = np.zeros((n - 1, 2), dtype=np.int64)
    due_to = np.zeros(n, dtype=np.int64)
    parents, ends, best = np.empty_like(due_to), np.empty_like(due_to), np.zeros(n)
    for v in range(1, n):
        for i in range(v):
            parents[i], ends[i] = i, -1
        kept = 0
        for k in range(v - 1):
            if due_to[k] != v:
                a, b = edges[k, 0], edges[k, 1]
                edges[kept, 0], edges[kept, 1], due_to[kept] = a, b, due_to[k]
                parents[_root(parents, a)] = _root(parents, b)
                kept += 1
        for i in range(v):  # the largest weight after Gumbel noise is a draw by weight
            piece = _root(parents, i)
            key = stars[v, i] - math.log(-math.log(draws[v, i] + 1e-300))
            if ends[piece] < 0 or key > best[piece]:
                ends[piece], best[piece] = i, key
        for piece in range(v):
            i = ends[piece]
            if i >= 0:
                edges[kept, 0], edges[kept, 1] = v, i
                due_to[kept] = _mesh_behind(stars, totals, v, i, draws[i, v])
                kept += 1
    return edges
