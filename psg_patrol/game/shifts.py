"""The breaks that divide a robot's log into shifts: the patrol was off, or the clock was set."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game.game import Game
from psg_patrol.game.grouping import groups_of
from psg_patrol.game.trace import Trace
from psg_patrol.values import POSITIVE, number

OFF, CLOCK_FORWARD, CLOCK_BACK = "off", "clock_forward", "clock_back"

_LEAST_PAUSE = 60.0
"""In seconds. Unless ``break_after`` says otherwise, no shorter silence is a break."""

_LONGEST_PAUSE = 365 * 86_400.0
_SLOWEST_CHARGE = 2
_SPARE_TRIPS = 4
_MOVES_FOR_A_PACE = 5
_MOVES_FOR_A_LEG = 3
_SLOWEST_LEG_IN_ALLOWANCES = 5


@dataclass(frozen=True)
class Break:
    """What lies between two shifts.

    Attributes:
        kind: ``off``, ``clock_forward`` or ``clock_back``. A log cannot tell a clock that was set
            forward by less than a year from a patrol that was off, so that is ``off`` too.
        start: the time of the last visit before it, in seconds as logged.
        end: the time of the first visit after it.
        visit: the position in the trace of that first visit.
    """

    kind: str
    start: float
    end: float
    visit: int

    @property
    def seconds(self) -> float:
        """How far the log's time jumps; negative if it goes back."""
        return self.end - self.start


def find_breaks(game: Game, trace: Trace, break_after: float | None = None) -> list[Break]:
    """The trace's breaks, in order. A team has one only while all of its robots do.

    Args:
        break_after: the seconds without a visit that end a shift. By default, that is twice the
            move's usual time, and an allowance for detours and waypoints that failed. Either
            way, the time for a charge comes on top after a visit to a dock.
    """
    if trace.sites.min() < 0 or trace.sites.max() >= game.size:
        raise PatrolError(f"a trace's sites must be numbered from 0 to {game.size - 1}")
    silences = _silences_of_all if trace.is_of_a_team else _silences
    silent = silences(game, trace, break_after)
    breaks = []
    for move in np.flatnonzero(silent | (np.diff(trace.times) < 0)).tolist():
        start, end = trace.times[move : move + 2].tolist()
        breaks.append(Break(_kind(end - start), start, end, move + 1))
    return breaks


def could_be_break(
    game: Game, start: int, end: int, seconds: float, break_after: float | None = None
) -> bool:
    """A quick look at one move. :func:`find_breaks` finds no break where this sees none."""
    if break_after is None:
        break_after = 2 * float(game.travel.slots[start, end]) * game.layout.slot + _LEAST_PAUSE
    if start in game.docks:
        break_after += _longest_stop(game)
    return not 0 <= seconds <= break_after


def within_shifts(trace: Trace, breaks: list[Break]) -> Flags:
    """Mark the moves, from each visit to the next, that cross no break."""
    inside = np.ones(len(trace) - 1, dtype=bool)
    inside[[gap.visit - 1 for gap in breaks]] = False
    return inside


def own_legs(game: Game, trace: Trace, own: Ints, break_after: float | None = None) -> Flags:
    """Mark the moves of the robot whose visits are at ``own``, but for its own breaks."""
    alone = trace.only(own)
    return within_shifts(alone, find_breaks(game, alone, break_after))


def times_without(trace: Trace, breaks: list[Break]) -> Floats:
    """The times of the visits, had ``breaks`` taken no time. The first shift keeps its own."""
    if not breaks:
        return trace.times
    jumps = np.zeros(len(trace))
    jumps[[gap.visit for gap in breaks]] = [gap.seconds for gap in breaks]
    times: Floats = np.maximum.accumulate(trace.times - jumps.cumsum())  # against rounding
    return times


def detached(game: Game, trace: Trace, break_after: float | None = None) -> Trace:
    """The end of a longer trace by itself, with the breaks before it out of its idle times."""
    whole = trace.cut_from
    if whole is None:
        return trace
    cut = len(whole) - len(trace)
    times = times_without(whole, find_breaks(game, whole, break_after))
    offset = float(whole.times[cut] - times[cut])
    since = {site: time + offset for site, time in whole.idle_since_at(cut, times).items()}
    return trace.only(slice(None), since, whole.began + offset)


def model_seconds(game: Game, starts: Ints, ends: Ints) -> Floats:
    """How long the model takes from arriving at each start to arriving at its end."""
    travel = game.travel
    legs = travel.legs[starts, ends]
    steps = legs + travel.dwells[starts]
    return game.to_seconds(np.where(legs > 0, steps, travel.slots[starts, ends]))


def _silences(game: Game, trace: Trace, break_after: float | None) -> Flags:
    """Mark the moves of one robot in which it was off."""
    away = np.diff(trace.times)
    if game.docks:
        away = (away - _longest_stop(game) * np.isin(trace.sites[:-1], game.docks)).clip(0)
    if break_after is None:
        return _unusually_long(game, trace, away)
    return away > number("break_after", break_after, POSITIVE)


def _silences_of_all(game: Game, trace: Trace, break_after: float | None) -> Flags:
    """Mark the long steps of a team in which each robot was off, not yet there, or gone."""
    pause = _LEAST_PAUSE if break_after is None else number("break_after", break_after, POSITIVE)
    silent: Flags = np.diff(trace.times) > pause
    for own in trace.by_robot() if silent.any() else []:
        silent[own[0] : own[-1]] &= ~np.repeat(
            own_legs(game, trace, own, break_after), np.diff(own)
        )
    return silent


def _longest_stop(game: Game) -> float:
    """The seconds at a dock that may all be for charging. A robot that stays longer is parked."""
    battery = game.layout.battery
    return battery.docking + _SLOWEST_CHARGE * battery.charges if battery else 0.0


def _kind(seconds: float) -> str:
    if seconds < 0:
        return CLOCK_BACK
    return CLOCK_FORWARD if seconds > _LONGEST_PAUSE else OFF


def _unusually_long(game: Game, trace: Trace, steps: Floats) -> Flags:
    """Mark the moves that took longer than a robot on patrol would, at this robot's own pace."""
    starts, ends = trace.sites[:-1], trace.sites[1:]
    if steps.max(initial=0) <= _LEAST_PAUSE:
        return np.zeros(len(steps), dtype=bool)
    usual = model_seconds(game, starts, ends)
    long: Flags = steps > 2 * usual + _LEAST_PAUSE
    if not long.any():
        return long
    ratios = (steps / usual)[(steps > 0) & (starts != ends)]
    pace = max(1.0, float(np.median(ratios))) if len(ratios) >= _MOVES_FOR_A_PACE else 1.0
    usual = usual * pace
    longest_trip = pace * float(game.to_seconds(game.among_destinations(game.travel.slots).max()))
    allowance = max(2 * _LEAST_PAUSE, _SPARE_TRIPS * longest_trip)

    # A leg that is always slow, as with a lift, is no break. One that is only ever driven
    # overnight, from a shift's last site to the next one's first, is.
    legs = starts * game.size + ends
    on_slow_legs = np.isin(legs, legs[steps > 2 * usual + _LEAST_PAUSE])
    suspects = np.flatnonzero(on_slow_legs & (steps > 0))
    for group in groups_of(legs[suspects]):
        moves = suspects[group]
        typical = float(np.median(steps[moves]))
        if len(moves) >= _MOVES_FOR_A_LEG and typical < _SLOWEST_LEG_IN_ALLOWANCES * allowance:
            usual[moves] = np.maximum(usual[moves], typical)

    restarted = trace.runs[1:] != trace.runs[:-1]
    silent: Flags = steps > 2 * usual + np.where(restarted, _LEAST_PAUSE, allowance)
    return silent
