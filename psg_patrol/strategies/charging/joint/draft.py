"""Drafts of a chain with stops: the first one, the top-up loop, and one with fewer moves."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game import Chain, Game
from psg_patrol.game.charging import Reach
from psg_patrol.strategies.charging.joint.stop_chain import StopMoves, stop_moves
from psg_patrol.strategies.charging.rounds import Round
from psg_patrol.strategies.minimax.draft import Draft

_STOPS, _MOST_STOPS = 12, 30
"""For each dock, and in all."""

_NEAR_STATES = 12
_CHARGES = (0.2, 0.35, 0.5, 0.7, 1.0, 1.4)
"""The lengths of a top-up to choose from, as multiples of the usual one."""

_LEAST_ODDS = 0.01


class _Move(NamedTuple):
    start: int
    end: int
    slots: int
    charge: int
    odds: float


def first_draft(
    chain: Chain, reach: Reach, usual_charge: float, widen: bool, one_exit: bool = False
) -> Draft:
    """``chain``, with a stop after each state that is handy for a dock.

    Args:
        widen: also offer moves to the nearest states, which the chain had no use for.
        one_exit: let each stop lead on to one state, so that its next leg tells nothing new.
    """
    game, kept = reach.game, chain.long_run
    travel, sites, matrix = game.travel, chain.sites[kept], chain.matrix[kept][:, kept]
    onward = matrix * (sites[:, None] != sites) + 1e-12
    onward /= onward.sum(axis=1, keepdims=True)
    if widen:
        legs = travel.legs[np.ix_(sites, sites)] * (sites[:, None] != sites)
        nearest = np.argsort(np.where(legs > 0, legs, np.inf), axis=1, kind="stable")
        matrix += _LEAST_ODDS * ((nearest.argsort(axis=1) < _NEAR_STATES) & (legs > 0))
    moves = [
        _Move(start, end, travel.leg_slots(sites[start], sites[end]), 0, matrix[start, end])
        for start, end in np.argwhere(matrix).tolist()
    ]
    states, scale = sites.tolist(), max(1.0, game.loop_slots / 30)
    charges = sorted({max(1, round(share * usual_charge)) for share in _CHARGES})
    for start, dock, detour in _handy_stops(reach, sites, onward):
        docked, leaving = len(states), len(states) + 1
        states += [dock, dock]
        way_in = travel.slots[sites[start], dock]
        moves.append(_Move(start, docked, way_in, 0, np.exp(-detour / scale)))
        moves += [_Move(docked, leaving, reach.docking + slots, slots, 1) for slots in charges]
        away = travel.slots[dock, sites]
        ends = {*np.argsort(away, kind="stable")[:_NEAR_STATES], *np.flatnonzero(matrix[start])}
        for end in [onward[start].argmax()] if one_exit else ends:
            moves.append(_Move(leaving, end, away[end], 0, onward[start, end] + 1 / _NEAR_STATES))
    return _draft(game, states, [move._replace(odds=max(move.odds, _LEAST_ODDS)) for move in moves])


def round_draft(loop: Round) -> Draft:
    """A fixed round."""
    states: list[int] = []
    steps: list[tuple[int, int]] = []
    for site, slots, charge in zip(loop.walk, loop.steps, loop.charges, strict=True):
        if charge:
            states.append(site)
            steps.append((loop.reach.docking + charge, charge))
        states.append(site)
        steps.append((slots - steps[-1][0] if charge else slots, 0))
    moves = [_Move(k, (k + 1) % len(states), *step, 1) for k, step in enumerate(steps)]
    return _draft(loop.reach.game, states, moves)


def without_rare_moves(draft: Draft, rare: float) -> Draft:
    """Also without the states that are then not returned to. No site is lost, nor all stops."""
    from scipy.sparse.csgraph import connected_components

    moves, chances = stop_moves(draft), draft.chances
    common = (chances > rare) | (chances == moves.by_state(chances, np.maximum))
    _, parts = connected_components(moves.matrix(1.0 * common) > 0, connection="strong")
    leaks = common & (parts[moves.starts] != parts[moves.ends])
    kept = parts == np.setdiff1d(parts, parts[moves.starts[leaks]])[0]
    common &= kept[moves.starts]
    if not (moves.at_target[kept].any(axis=0).all() and moves.charges[common].any()):
        return draft
    numbers = kept.cumsum() - 1
    columns = numbers[moves.starts], numbers[moves.ends], moves.lengths, moves.charges, chances
    rows = zip(*(column[common] for column in columns), strict=True)
    fewer = _draft(moves.game, moves.sites[kept].tolist(), [_Move(*row) for row in rows])
    return Draft(replace(fewer.moves, least_stay=moves.least_stay), fewer.chances)


def _draft(game: Game, states: list[int], moves: list[_Move]) -> Draft:
    starts, ends, lengths, charges, odds = map(np.array, zip(*sorted(moves), strict=True))
    found = StopMoves(game, np.array(states), starts, ends, lengths=lengths, charges=charges)
    return Draft(found, odds / found.by_state(odds))


def _handy_stops(reach: Reach, sites: Ints, matrix: Floats) -> list[tuple[int, int, float]]:
    """The states from which a dock is the least out of the way; that dock; and by how much more."""
    slots, stops = reach.game.travel.slots, []
    onward = (matrix * slots[np.ix_(sites, sites)]).sum(axis=1)
    for dock in reach.docks:
        detours = slots[sites, dock] + matrix @ slots[dock, sites] - onward
        for rank, state in enumerate(np.argsort(detours, kind="stable")[:_STOPS].tolist()):
            stops.append((rank, float(detours[state]), state, dock))
    least = min(detour for _, detour, _, _ in stops)
    return [(state, dock, detour - least) for _, detour, state, dock in sorted(stops)[:_MOST_STOPS]]
