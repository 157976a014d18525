"""Proposing few sites from which the floor that a robot can reach is seen."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.proposing.cover import few_rows
from psg_patrol.floor.proposing.parts import Part, Parts
from psg_patrol.floor.proposing.sight import Sight
from psg_patrol.floor.sites import MAX_SITES_ON_MAP, RADIUS_RANGE, Layout, Site
from psg_patrol.values import POSITIVE, Range, number

USUAL_RANGE, USUAL_COVERAGE = 6.0, 0.97

_ELBOW_ROOM = 0.45
"""Metres beyond the radius that keep a site from walls and out of doorways, where it can be."""

_CLOSEST_CANDIDATES, _USUAL_CANDIDATES, _CANDIDATES_IN_RANGE = 0.3, 4000, 4
_SAMPLES_IN_VIEW, _FEWEST_SAMPLES = 1000, 5000
_EYES_AT_ONCE = 32
_MOST_DESCRIBED = 3


class Proposal(NamedTuple):
    """Sites, each with utility 1.

    Attributes:
        seen: the share of the part's floor that is seen from them, from 0 to 1.
        part: the part of the map that they are in.
        others: how many more parts the map has, not counting small pockets.
        left_out: the likeliest three of those.
    """

    sites: tuple[Site, ...]
    seen: float
    part: Part
    others: int
    left_out: tuple[Part, ...]


def propose_sites(
    floor: FloorPlan,
    *,
    sight_range: float = USUAL_RANGE,
    coverage: float = USUAL_COVERAGE,
    radius: float = Layout.radius,
    start: Sequence[float] | None = None,
) -> Proposal:
    """Few sites from which the share ``coverage`` of the floor is seen, or as much as can be.

    The robot sees all round, for ``sight_range`` metres. Walls, keep-out zones and unexplored space
    end its view. The same input gives the same sites.

    Args:
        start: x and y in the part of the map to take. By default it is the largest enclosed one.
    """
    sight_range = number("range", sight_range, POSITIVE)
    coverage = number("coverage", coverage, Range(0, 1, above=True))
    radius = number("radius", radius, RADIUS_RANGE)
    parts = Parts(floor, radius)
    ranked = parts.ranked()
    taken = ranked[0] if start is None else parts.at(_point(start))
    part = parts.describe(taken)
    too_many = PatrolError(
        f"it takes over {MAX_SITES_ON_MAP} sites to see {part.area:,.0f} square metres within "
        f"{sight_range:g} m; raise the range, lower the coverage, or keep some of the map out"
    )
    if coverage * part.area > MAX_SITES_ON_MAP * math.pi * sight_range**2:
        raise too_many
    roomy = _roomy(parts.places(taken), parts.clearance, radius, floor.resolution)
    spacing = max(_CLOSEST_CANDIDATES, math.sqrt(part.area / _USUAL_CANDIDATES))
    spacing = min(spacing, sight_range / _CANDIDATES_IN_RANGE) / floor.resolution
    candidates = _one_in_each_square(roomy, max(1, round(spacing)))
    candidates = candidates[np.argsort(-parts.clearance[tuple(candidates.T)], kind="stable")]
    sight = Sight(parts.closed, sight_range / floor.resolution)
    cells, seen = _choose(sight, candidates, parts.floor_of(taken), coverage)
    if len(cells) > MAX_SITES_ON_MAP:
        raise too_many
    others = [other for other in ranked if other != taken]
    left_out = tuple(map(parts.describe, others[:_MOST_DESCRIBED]))
    return Proposal(_as_sites(floor, cells), seen, part, len(others), left_out)


def _point(start: Sequence[float]) -> tuple[float, float]:
    if len(start) != 2:
        raise PatrolError(f"start must be two numbers, x and y, not {start!r}")
    return number("start's x", start[0]), number("start's y", start[1])


def _roomy(places: Flags, clearance: Floats, radius: float, resolution: float) -> Flags:
    """The places that have elbow room, or about as much as any place near them."""
    from scipy.ndimage import maximum_filter

    side = 2 * min(math.ceil(2 * _ELBOW_ROOM / resolution), max(places.shape)) + 1
    most = maximum_filter(np.where(places, clearance, 0), side)
    roomy: Flags = places & (clearance >= np.minimum(radius + _ELBOW_ROOM, most - resolution))
    return roomy


def _one_in_each_square(cells: Flags, side: int) -> Ints:
    """Of the set cells in each square of a grid, that nearest to its middle."""
    found = np.argwhere(cells)
    squares, within = np.divmod(found, side)
    order = np.argsort(((2 * within - side + 1) ** 2).sum(axis=1), kind="stable")
    numbers = squares[order] @ (cells.shape[1], 1)
    chosen: Ints = found[order[np.unique(numbers, return_index=True)[1]]]
    return chosen


def _choose(sight: Sight, candidates: Ints, floor: Flags, coverage: float) -> tuple[Ints, float]:
    """Choose on a sample of the floor, and aim higher for as long as all of it falls short."""
    area = int(floor.sum())
    each = min(math.pi * sight.reach**2 / _SAMPLES_IN_VIEW, area / _FEWEST_SAMPLES)
    samples = _one_in_each_square(floor, max(1, round(math.sqrt(each))))
    table = _views(sight, candidates, samples)
    needed, most = math.ceil(coverage * len(samples)), len(np.unique(table.indices))
    while True:
        rows = few_rows(table, needed, MAX_SITES_ON_MAP)
        seen = _cells_seen(sight, candidates[rows], floor) / area
        reached = len(np.unique(table[rows].indices))
        if seen >= coverage or reached >= most or len(rows) > MAX_SITES_ON_MAP:
            return candidates[rows], seen
        needed = reached + math.ceil((coverage - seen) * len(samples))


def _views(sight: Sight, eyes: Ints, samples: Ints) -> Any:
    """A sparse table of which eye sees which sample."""
    from scipy.sparse import csr_matrix
    from scipy.spatial import cKDTree

    tree, views = cKDTree(samples), []
    for first in range(0, len(eyes), _EYES_AT_ONCE):
        some = eyes[first : first + _EYES_AT_ONCE]
        for eye, depths in zip(some, sight.depths(some), strict=True):
            near = np.array(tree.query_ball_point(eye, depths.max()), dtype=np.int32)
            views.append(near[sight.sees(depths, samples[near] - eye)])
    columns, ends = np.concatenate(views), np.cumsum([0, *map(len, views)])
    return csr_matrix((np.ones(len(columns), bool), columns, ends), (len(eyes), len(samples)))


def _cells_seen(sight: Sight, eyes: Ints, floor: Flags) -> int:
    unseen, reach = floor.copy(), math.ceil(sight.reach)
    for eye in eyes:
        low, high = (eye - reach).clip(0), eye + reach + 1
        near = np.argwhere(unseen[low[0] : high[0], low[1] : high[1]]) + low
        unseen[tuple(near[sight.sees(sight.depths(eye[None])[0], near - eye)].T)] = False
    return int(floor.sum() - unseen.sum())


def _as_sites(floor: FloorPlan, cells: Ints) -> tuple[Site, ...]:
    """They are numbered from west to east."""
    decimals = max(0, math.ceil(-math.log10(floor.resolution))) + 1
    points = sorted(floor.to_metres(cells).round(decimals).tolist())
    return tuple(Site(f"site{k}", x, y) for k, (x, y) in enumerate(points, 1))
