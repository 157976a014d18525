"""How the travel times in a robot's log compare with the model's, and a model that fits them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game.arrays import Floats, Ints
from psg_patrol.game.game import Game
from psg_patrol.game.sites import Edge, Layout, name_key
from psg_patrol.game.trace import Trace

ENOUGH_TRIPS = 10
_ENOUGH_FOR_A_LEG = 3
_TOLERATED = 1.25


def _trips(game: Game, trace: Trace) -> tuple[Ints, Ints, Floats]:
    """The ends and driving seconds of each move. A pause spoils one, so callers take medians."""
    starts, ends = trace.sites[:-1], trace.sites[1:]
    moved = game.travel.seconds[starts, ends] > 0
    return starts[moved], ends[moved], (np.diff(trace.times)[moved] - game.layout.dwell).clip(0)


def slowness(game: Game, trace: Trace) -> float | None:
    """How many times longer than in the model a move typically takes; None with too few moves."""
    starts, ends = trace.sites[:-1], trace.sites[1:]
    travel, moved = game.travel, starts != ends
    legs = travel.legs[starts, ends]
    slots = np.where(legs > 0, legs + travel.dwell, travel.slots[starts, ends])
    ratios = (np.diff(trace.times) / game.to_seconds(slots))[moved]
    return float(np.median(ratios)) if len(ratios) >= ENOUGH_TRIPS else None


def pace_warning(game: Game, trace: Trace) -> str:
    """What to tell a user whose robot is much slower or quicker than the model; else nothing."""
    ratio = slowness(game, trace)
    if ratio is None or 1 / _TOLERATED <= ratio <= _TOLERATED:
        return ""
    return (
        f"travel takes {ratio:.2g} times as long as in the model; 'psg-patrol calibrate' corrects "
        "the model from the visit log"
    )


def calibrated(game: Game, trace: Trace) -> Layout:
    """Give each well-travelled leg its median time, and scale all other times alike."""
    layout, (starts, ends, seconds) = game.layout, _trips(game, trace)
    if len(seconds) < ENOUGH_TRIPS:
        raise PatrolError(f"has {len(seconds)} moves between sites, and {ENOUGH_TRIPS} are needed")
    factor = float(np.median(seconds / game.travel.seconds[starts, ends]))
    if factor <= 0:
        raise PatrolError("most of its moves take no longer than the dwell; check dwell")

    def scaled(edge: Edge) -> Edge:
        return edge if edge.time is None else replace(edge, time=round(edge.time * factor, 2))

    legs = {(name_key(e.start), name_key(e.end)): scaled(e) for e in layout.measured}
    pairs = starts * game.size + ends
    order = np.argsort(pairs, kind="stable")
    distinct, firsts = np.unique(pairs[order], return_index=True)
    for pair, times in zip(distinct.tolist(), np.split(seconds[order], firsts[1:]), strict=True):
        start, end = divmod(pair, game.size)
        if len(times) >= _ENOUGH_FOR_A_LEG and game.travel.legs[start, end]:
            a, b, time = game.names[start], game.names[end], round(float(np.median(times)), 2)
            legs[name_key(a), name_key(b)] = Edge(a, b, time, one_way=True)
    return replace(
        layout,
        speed=float(f"{layout.speed / factor:.4g}"),
        edges=None if layout.edges is None else [scaled(edge) for edge in layout.edges],
        measured=list(legs.values()),
    )
