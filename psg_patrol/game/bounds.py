"""A payoff that no patrol gets below. docs/minimax.md has the argument.

To hold the attacker to a payoff, the robot must come back to every set of sites so often. A
linear program says whether any rates of the legs do that within the time that there is.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.attack import ALL_VISIBILITIES
from psg_patrol.game.game import Game
from psg_patrol.values import choice
from psg_patrol.values.penalty import Penalty
from psg_patrol.values.polynomials import evaluate

MOST_SITES = 400
"""With more sites than this, only attacks that cannot be interrupted are counted."""

_MOST_PROGRAMS = 14
_PRECISION = 1e-3
_CLEARLY = 1e-5
"""The share of all time that must be lacking. It is well above the solver's tolerance."""

_LONGEST_LOOPS = 1e4


def proven_bound(
    game: Game,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    seconds: float = math.inf,
) -> float:
    """The least that the attacker gets from any patrol. A ``full`` one remembers every visit.

    If the work takes longer than ``seconds``, the bound is weaker, but still holds.
    """
    if choice("visibility", visibility, ALL_VISIBILITIES) == "tracking":
        visibility = "full"  # who gets no more
    low = {"full": game.lower_bound, "local": _round_trip_payoff(game), "none": 0.0}[visibility]
    ends = low, game.loop_payoff
    return bound_from_returns(game, visibility, game.penalty(penalty), ends, seconds)


def bound_from_returns(
    game: Game,
    visibility: str,
    penalty: float,
    ends: tuple[float, float],
    seconds: float,
    robots: int = 1,
) -> float:
    """Raise the first of ``ends``, a known bound, toward the second, which some patrol achieves.

    For several ``robots``, the argument holds under ``full`` visibility alone.
    """
    low, high = ends
    if game.size > MOST_SITES or len(game.utilities.targets) < 2 or low >= high or not seconds:
        return low
    returns = _Returns(game, visibility, time.monotonic() + seconds, robots)
    lack = returns.lack(low + penalty)
    if lack <= 0:
        return low
    return _highest_impossible(returns, low + penalty, lack, high + penalty) - penalty


def proven_bounds(
    game: Game, visibility: str, penalties: Sequence[float], seconds: float = math.inf
) -> list[float]:
    """:func:`proven_bound` for each of some rising penalties, for the work of one."""
    first = proven_bound(game, visibility, penalties[0], seconds=seconds)
    sure = proven_bound(game, visibility, penalties[0], seconds=0)
    return [max(sure, first - (penalty - penalties[0])) for penalty in penalties]


def _highest_impossible(returns: _Returns, low: float, lack: float, high: float) -> float:
    """Close in by the secant, since the lack falls almost evenly; else by halving."""
    before, latest = (low, lack), (high, returns.lack(high))
    for _ in range(_MOST_PROGRAMS):
        (x, y), (last_x, last_y) = before, latest
        root = last_x - last_y * (last_x - x) / (last_y - y) if last_y != y else high
        if min(high, root if root > low else high) - low < _PRECISION * high:
            break
        middle = root - _PRECISION * high / 4  # to end on the side that proves something
        if not low < middle < high:
            middle = (low + high) / 2
        before, latest = latest, (middle, returns.lack(middle))
        low, high = (middle, high) if latest[1] > 0 else (low, middle)
    return low


def _round_trip_payoff(game: Game) -> float:
    """What a local attacker gathers before a robot that has left can be back."""
    targets = game.utilities.targets
    if len(targets) < 2:
        return 0.0
    trips = game.travel.absences[targets].astype(float)
    trips[np.arange(len(targets)), targets] = np.inf
    return float(game.utilities.gathered(targets, trips.min(axis=1) - 1).max())


class _Returns:
    """The linear program. Times are in loops, and rates are for each loop's length of time.

    Its variables are the rates of the legs; then the rate at which each cluster is left; then the
    time spent on legs from inside each; and last, the time that is lacking. The clusters are the
    sites, and those that single linkage builds from them, the last being all sites.
    """

    def __init__(self, game: Game, visibility: str, deadline: float, robots: int) -> None:
        from scipy import sparse
        from scipy.cluster.hierarchy import linkage
        from scipy.spatial.distance import squareform

        self._game, self._visibility, self._deadline = game, visibility, deadline
        self._robots = robots
        size, travel = game.size, game.travel
        starts, ends = np.nonzero(travel.legs)
        times = travel.steps(starts, ends) / game.loop_slots
        pairs = linkage(squareform(travel.under_way + travel.under_way.T, checks=False), "single")
        pairs = pairs[:, :2].astype(int)
        clusters, legs = 2 * size - 1, np.arange(len(starts))
        members = np.eye(clusters, size, dtype=bool)
        joins = np.diag(np.arange(size))  # the smallest cluster that holds both sites
        for k, (a, b) in enumerate(pairs, size):
            members[k] = members[a] | members[b]
            joins[np.ix_(members[a], members[b])] = joins[np.ix_(members[b], members[a])] = k

        def by_leg(values: Floats | float, rows: Ints, count: int = clusters) -> sparse.spmatrix:
            return sparse.csr_matrix((values + 0.0 * legs, (rows, legs)), (count, len(legs)))

        parents = np.repeat(np.arange(size, clusters), 2)
        parts = sparse.csr_matrix(
            (np.ones(len(parents)), (parents, pairs.ravel())), (clusters,) * 2
        )
        adding = parts - sparse.identity(clusters)
        everything = sparse.csr_matrix(np.eye(1, clusters, clusters - 1))
        self._equalities = sparse.bmat(
            [
                [by_leg(1, starts, size) - by_leg(1, ends, size), None, None, None],
                [by_leg(1, starts) - by_leg(1, joins[starts, ends]), adding, None, None],
                [by_leg(times, starts), None, adding, None],
                [None, None, everything, sparse.csr_matrix((1, 1))],
            ]
        )
        self._members = members[:-1]
        # Unless the attacker starts at an arrival, the leg that leaves a site is part of its gap.
        leaving = (times - travel.dwells[starts] / game.loop_slots) * (starts != ends)
        if visibility == "full":
            leaving[:] = 0
        self._leaving = by_leg(leaving, starts, clusters - 1)

    def lack(self, allowed: float) -> float:
        """The share of time that is lacking to hold unlimited attacks to ``allowed``.

        Only a figure above 0 proves anything.
        """
        from scipy import sparse
        from scipy.optimize import linprog

        if (seconds := self._deadline - time.monotonic()) <= 0:
            return -1.0
        gaps, spare = self._longest_gaps(allowed)
        size, count = self._game.size, len(self._members)
        rows = np.arange(size if self._visibility == "local" else count)
        blocks, limits = [], []
        # The time away from a set is at most its gap for each departure. A set is a cluster, ...
        for sign, members in ((-1, self._members), (1, ~self._members)):  # ... or all but one.
            urgent = np.where(members, gaps, np.inf).argmin(axis=1)
            used = rows[(members[rows] & np.isfinite(gaps)).any(axis=1)]
            picks = sparse.identity(count + 1, format="csr")[used]
            blocks.append(
                [
                    self._leaving[used] * (sign < 0),
                    sparse.diags(-gaps[urgent[used]]) @ picks,
                    sign * picks,
                    -np.ones((len(used), 1)),
                ]
            )
            # The time away is at least 1 less the robots' time inside, which is all or the rest.
            limits.append(spare[urgent[used]] - 1 + (0 if sign < 0 else self._robots))
            if self._visibility == "local":
                break
        width, height = self._equalities.shape[1], self._equalities.shape[0]
        result = linprog(
            np.eye(1, width, width - 1)[0],
            A_ub=sparse.bmat(blocks),
            b_ub=np.concatenate(limits),
            A_eq=self._equalities,
            b_eq=self._robots * np.eye(1, height, height - 1)[0],
            bounds=np.column_stack([-np.eye(1, width, width - 1)[0], np.full(width, np.inf)]),
            method="highs",
            options={"time_limit": min(seconds, 1e9)},
        )
        return float(result.fun) - _CLEARLY if result.status == 0 else -1.0

    def _longest_gaps(self, allowed: float) -> tuple[Floats, Floats]:
        """Each site's limit on the time away from it: so much for each departure, and a rest."""
        game, utilities = self._game, self._game.utilities
        blind = self._visibility == "none"
        totals = utilities.sum_coefficients if blind else utilities.coefficients
        low, high = np.zeros(game.size), np.full(game.size, _LONGEST_LOOPS * game.loop_slots)
        bounded = (utilities.rates >= 0).all(axis=1) & utilities.rates.any(axis=1)
        bounded &= evaluate(totals, high) > allowed * (high if blind else 1)
        for _ in range(70):
            middle = (low + high) / 2
            over = evaluate(totals, middle) > allowed * (middle if blind else 1)
            low, high = np.where(over, low, middle), np.where(over, middle, high)
        # Over whole slots the totals are convex, so they lie above this line.
        whole = np.floor(high)
        level = evaluate(totals, whole)
        slope = evaluate(totals, whole + 1) - level
        slope = np.where(bounded, slope, 1)
        for_each_gap, for_each_slot = (0.0, allowed) if blind else (allowed, 0.0)
        gaps = whole + (for_each_gap - level) / slope
        return np.where(bounded, gaps / game.loop_slots, np.inf), for_each_slot / slope
