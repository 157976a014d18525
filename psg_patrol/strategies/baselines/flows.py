"""Chains with given visit shares, as flows: entry [i, j] is the share of moves from i to j."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.game.chains import Chain

_BALANCE = 1e-11
_NEWTON_STEPS = 200


def potentials(flows: Floats, by_row: Floats, by_column: Floats) -> Floats:
    """The matrix u[i] + v[j] that, times ``flows``, has the given row and column sums."""
    rows, columns = flows.sum(axis=1), flows.sum(axis=0)
    onward = flows / rows[:, None]
    # Adding a constant to u and taking it from v changes nothing; the small excess settles that.
    system = np.diag(columns * (1 + 1e-13)) - flows.T @ onward
    v = np.linalg.solve(system, by_column - onward.T @ by_row)
    result: Floats = (by_row / rows - onward @ v)[:, None] + v
    return result


def balanced(weights: Floats, shares: Floats) -> Floats | None:
    """Scale rows and columns until both add up to ``shares``, or return None if they never do."""
    flows = weights
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            flows = flows * (shares / flows.sum(axis=0))
            flows *= (shares / flows.sum(axis=1))[:, None]
            missing = shares - flows.sum(axis=0)
            if not np.isfinite(missing).all():
                break
            if np.abs(missing / shares).max() < _BALANCE:
                return np.asarray(flows)
            try:
                step = potentials(flows, 0 * shares, missing) * (flows > 0)
            except np.linalg.LinAlgError:
                break
            flows *= np.exp(step / max(1, np.abs(step).max() / 2))
    return None


def pruned(flows: Floats, shares: Floats) -> Floats | None:
    """Drop the flows that have all but vanished, and balance the rest again."""
    return balanced(flows * (flows > 1e-9 * np.outer(shares, shares)), shares)


def chain_with_shares(
    game: Game, shares: Any, stay: bool, refine: Callable[[Floats, Ints], Floats]
) -> Chain:
    """Find the flows with the most entropy, and let ``refine`` (flows, steps) improve on them.

    A route that passes only places to pass counts as one move. If the chain has such a move, its
    game is a copy in which that route is a leg.

    Args:
        shares: in proportion to how often each site is visited. If None, the leading coefficient
            of each utility. A site with no share is left out of the chain.
        stay: whether the robot may stay at a site, which counts as another visit.
    """
    leading = [site.utility[-1] for site in game.layout.sites]
    shares = np.array(leading if shares is None else shares, dtype=float)
    if (
        shares.shape != (game.size,)
        or not (np.isfinite(shares) & (shares >= 0)).all()
        or not shares.any()
    ):
        raise PatrolError(f"shares must be {game.size} finite numbers, at least 0 and not all 0")
    sites, bridged = np.flatnonzero(shares), _with_routes_as_legs(game)
    shares, legs = shares[sites] / shares.sum(), bridged.travel.legs[np.ix_(sites, sites)]
    allowed = (legs > 0) & (stay | ~np.eye(len(sites), dtype=bool))
    if connected_components(allowed, connection="strong")[0] > 1:
        raise PatrolError(
            "the graph cannot have these visit shares: a site with share 0 lies on the only way "
            "between others; give it a utility above 0, or use another algorithm"
        )
    flows = balanced(allowed * np.outer(shares, shares), shares)
    if flows is not None:  # shares at the limit of what is possible leave some legs unused
        flows = pruned(flows, shares)
    if flows is None or connected_components(flows > 0, connection="strong")[0] > 1:
        name = game.names[sites[(shares / np.maximum(allowed @ shares, 1e-300)).argmax()]]
        mend = "make the utilities less unequal" if stay else "allow staying, or add edges"
        raise PatrolError(
            f"the graph cannot have these visit shares: the neighbours of '{name}' are the "
            f"shortest of visits to pass on; {mend}"
        )
    flows = refine(flows, legs + game.travel.dwells[sites, None])
    on_legs = game.travel.legs[np.ix_(sites, sites)][flows > 0].all()
    return Chain(game if on_legs else bridged, flows / flows.sum(axis=1, keepdims=True), sites)


def _with_routes_as_legs(game: Game) -> Game:
    """Join the destinations that have no leg, and only places to pass between them."""
    if not game.places_to_pass:
        return game
    travel, within = game.travel, np.ix_(game.destinations, game.destinations)
    legs = travel.legs.copy()
    bridged = (legs[within] == 0) & travel.neighbours(game.destinations)
    legs[within] = np.where(bridged, travel.under_way[within], legs[within])
    return game.with_legs(legs)
