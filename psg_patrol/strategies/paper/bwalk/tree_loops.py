"""The hot loops of ``spanning_trees``, which explains the method."""

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.hot_loops import checked
from psg_patrol.plain_loops import exp, log, nogil


def stars_by_products(log_weights: Floats) -> Floats:
    """Row v holds, left of the diagonal, the logarithms of v's star when it is removed."""
    stars = checked(log_weights, np.float64, (len(log_weights), len(log_weights))).copy()
    _remove_vertices(stars)
    return stars


def _remove_vertices(stars: Floats) -> None:
    with nogil:
        for v in range(stars.shape[0]):
            for i in range(v):
                stars[v, i] = exp(stars[v, i])
        for v in range(stars.shape[0] - 1, 0, -1):
            total = 0.0
            for i in range(v):
                total += stars[v, i]
            for i in range(v):
                share = stars[v, i] / total
                for j in range(i):
                    stars[i, j] += share * stars[v, j]
            for i in range(v):
                stars[v, i] = log(stars[v, i])


def grow(stars: Floats, totals: Floats, draws: Floats) -> Ints:
    """Grow a tree. Of the uniform ``draws``, [v, i] picks ends and [i, v] picks meshes."""
    n = len(totals)
    stars, draws = checked(stars, np.float64, (n, n)), checked(draws, np.float64, (n, n))
    edges = np.zeros((n - 1, 2), np.int64)
    _put_back(stars, checked(totals, np.float64, (n,)), draws, edges)
    return edges


def _put_back(stars: Floats, totals: Floats, draws: Floats, edges: Ints) -> None:
    n = totals.shape[0]
    due_to, parents, ends = np.zeros((3, n), np.int64)
    best = np.zeros(n)
    with nogil:
        for v in range(1, n):
            for i in range(v):
                parents[i], ends[i] = i, -1
            kept = 0
            for k in range(v - 1):
                if due_to[k] != v:
                    a, b = edges[k, 0], edges[k, 1]
                    edges[kept, 0], edges[kept, 1], due_to[kept] = a, b, due_to[k]
                    piece = _root(parents, b)
                    parents[_root(parents, a)] = piece
                    kept += 1
            for i in range(v):  # the largest weight after Gumbel noise is a draw by weight
                piece = _root(parents, i)
                key = stars[v, i] - log(-log(draws[v, i] + 1e-300))
                if ends[piece] < 0 or key > best[piece]:
                    ends[piece], best[piece] = i, key
            for piece in range(v):
                i = ends[piece]
                if i >= 0:
                    edges[kept, 0], edges[kept, 1] = v, i
                    due_to[kept] = _mesh_behind(stars, totals, v, i, draws[i, v])
                    kept += 1


def _root(parents: Ints, vertex: int) -> int:
    while parents[vertex] != vertex:
        parents[vertex] = parents[parents[vertex]]
        vertex = parents[vertex]
    return vertex


def _mesh_behind(stars: Floats, totals: Floats, v: int, i: int, draw: float) -> int:
    """Pick the vertex whose mesh a new edge (v, i) is due to, or 0 if it is a real edge."""
    for later in range(v + 1, totals.shape[0]):
        draw -= exp(stars[later, v] + stars[later, i] - totals[later] - stars[v, i])
        if draw < 0:
            return later
    return 0
