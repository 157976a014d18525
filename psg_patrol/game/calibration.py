"""How the travel times in a robot's log compare with the model's, and a model that fits them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.floor.sites import Edge, Layout, name_key
from psg_patrol.game.game import Game
from psg_patrol.game.grouping import groups_of
from psg_patrol.game.shifts import find_breaks, model_seconds, within_shifts
from psg_patrol.game.trace import Trace

ENOUGH_TRIPS = 10
_ENOUGH_FOR_A_LEG = 3
_TOLERATED = 1.25


def timed_moves(
    game: Game, trace: Trace, break_after: float | None = None
) -> tuple[Ints, Ints, Floats]:
    """The ends of each move, and its seconds from arrival to arrival.

    A move across a break says nothing of travel, and nor does one between sites that were logged
    together, or one to or from a dock. A short pause still spoils one, so callers take medians.
    Those of a team's robots are pooled.
    """
    if trace.is_of_a_team:
        each = [timed_moves(game, own, break_after) for own in trace.of_each_robot().values()]
        starts, ends, seconds = map(np.concatenate, zip(*each, strict=True))
        return starts, ends, seconds
    seconds = np.diff(trace.times)
    timed = within_shifts(trace, find_breaks(game, trace, break_after)) & (seconds > 0)
    at_dock = np.isin(trace.sites, game.docks)
    timed &= ~(at_dock[:-1] | at_dock[1:])
    return trace.sites[:-1][timed], trace.sites[1:][timed], seconds[timed]


def leg_medians(starts: Ints, ends: Ints, seconds: Floats) -> Iterator[tuple[int, int, float, int]]:
    """For each pair of ends: those, the median of its ``seconds``, and how many there are."""
    for moves in groups_of(starts * (ends.max() + 1) + ends):
        ranked = np.sort(seconds[moves])  # np.median is slow on thousands of short arrays
        median = float(ranked[(len(moves) - 1) // 2] + ranked[len(moves) // 2]) / 2
        yield int(starts[moves[0]]), int(ends[moves[0]]), median, len(moves)


def _trips(game: Game, trace: Trace, break_after: float | None) -> tuple[Ints, Ints, Floats]:
    """The ends and driving seconds of each move to another place."""
    starts, ends, seconds = timed_moves(game, trace, break_after)
    moved = game.travel.seconds[starts, ends] > 0
    driving = (seconds - np.array(game.layout.dwells)[starts]).clip(0)
    return starts[moved], ends[moved], driving[moved]


def slowness(game: Game, trace: Trace, *, break_after: float | None = None) -> float | None:
    """How many times longer than in the model a move typically takes; None with too few moves."""
    starts, ends, seconds = timed_moves(game, trace, break_after)
    ratios = (seconds / model_seconds(game, starts, ends))[starts != ends]
    return float(np.median(ratios)) if len(ratios) >= ENOUGH_TRIPS else None


def strays(ratio: float | None) -> bool:
    """Whether a :func:`slowness` is far enough from 1 to be worth a warning."""
    return ratio is not None and not 1 / _TOLERATED <= ratio <= _TOLERATED


def pace_warning(game: Game, trace: Trace, *, break_after: float | None = None) -> str:
    """What to tell a user whose robot is much slower or quicker than the model; else nothing."""
    ratio = slowness(game, trace, break_after=break_after)
    if not strays(ratio):
        return ""
    return (
        f"travel takes {ratio:.2g} times as long as in the model; 'psg-patrol calibrate' corrects "
        "the model from the visit log"
    )


def calibrated(game: Game, trace: Trace, *, break_after: float | None = None) -> Layout:
    """Give each well-travelled leg its median time, and scale all other times alike."""
    layout, (starts, ends, seconds) = game.layout, _trips(game, trace, break_after)
    if len(seconds) < ENOUGH_TRIPS:
        raise PatrolError(f"has {len(seconds)} moves between sites, and {ENOUGH_TRIPS} are needed")
    factor = float(np.median(seconds / game.travel.seconds[starts, ends]))
    if factor <= 0:
        raise PatrolError("most of its moves take no longer than the dwell; check dwell")

    def scaled(edge: Edge) -> Edge:
        return edge if edge.time is None else replace(edge, time=round(edge.time * factor, 2))

    legs = {(name_key(e.start), name_key(e.end)): scaled(e) for e in layout.measured}
    for start, end, median, count in leg_medians(starts, ends, seconds):
        if count >= _ENOUGH_FOR_A_LEG and game.travel.legs[start, end]:
            a, b = game.names[start], game.names[end]
            legs[name_key(a), name_key(b)] = Edge(a, b, round(median, 2), one_way=True)
    return replace(
        layout,
        speed=float(f"{layout.speed / factor:.4g}"),
        turn_time=float(f"{layout.turn_time * factor:.4g}"),
        edges=None if layout.edges is None else [scaled(edge) for edge in layout.edges],
        measured=list(legs.values()),
    )
