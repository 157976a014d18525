"""How long each site waited for the robot, and how much of that the robot answers for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game import Game, Trace
from psg_patrol.report.shift.periods import Cover, Period, State

_ROUNDING = 1e-6


class Wait(NamedTuple):
    """From the robot's leaving to its return. ``seconds`` is the part of it that counts."""

    start: float
    end: float
    seconds: float


@dataclass(frozen=True)
class Waits:
    """One site's waits: that for the first visit, and one after each visit.

    Attributes:
        on_duty: the seconds of each in which the patrol was on duty and the site open.
        promised: the site's ``max_idle`` in seconds, or infinity.
    """

    site: int
    starts: Floats
    ends: Floats
    on_duty: Floats
    promised: float

    @property
    def visits(self) -> int:
        """How often the robot came."""
        return len(self.starts) - 1

    @property
    def longest(self) -> Wait:
        """The longest wait, whatever its cause."""
        return self._longest_by(self.ends - self.starts)

    @property
    def longest_on_duty(self) -> Wait:
        """The longest wait, without the time off duty and the time that the site was closed."""
        return self._longest_by(self.on_duty)

    @property
    def excused(self) -> Floats:
        """The seconds of each wait that do not count."""
        return self.ends - self.starts - self.on_duty

    @property
    def times_late(self) -> int:
        """How many waits broke the promise."""
        return int((self.on_duty > self.promised + _ROUNDING).sum())

    def _longest_by(self, seconds: Floats) -> Wait:
        k = int(seconds.argmax())
        return Wait(float(self.starts[k]), float(self.ends[k]), round(float(seconds[k]), 6))


def departures(game: Game, trace: Trace, times: Floats) -> Floats:
    """When each visit's dwell ended. A robot that only grazes a site does not wait it out."""
    dwells = game.to_seconds(game.travel.dwells)
    next_stop = np.zeros(len(times))
    for own in trace.by_robot():
        later = np.searchsorted(times[own], times[own], side="right")
        next_stop[own] = np.append(times[own], np.inf)[later]
    left: Floats = times + (next_stop - times).clip(dwells.min(), dwells[trace.sites])
    return left


def find_waits(
    game: Game, trace: Trace, times: Floats, periods: Sequence[Period], end: float
) -> list[Waits]:
    """The waits of each site that the patrol makes for, from 0 until ``end``."""
    left, found = departures(game, trace, times), []
    off_duty = [period for period in periods if period.state is State.OFF_DUTY]
    closed = [period for period in periods if period.state is State.CLOSED]
    for site in game.destinations:
        visits = np.flatnonzero(trace.sites == site)
        ends = np.append(times[visits], end)
        starts = np.minimum(np.append(0.0, left[visits]), ends)
        excuses = Cover(off_duty + [period for period in closed if period.site == site])
        on_duty = ends - starts - excuses.within(starts, ends)
        promised = float(game.idle_limits[site] * game.layout.slot)
        found.append(Waits(site, starts, ends, on_duty, promised))
    return found
