"""A trace: the visits that a robot made, or will make, in order."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError

MAX_TIME = 1e11
"""In seconds: thousands of years, but less than a Unix time in milliseconds."""


class Trace:
    """Arrival ``times`` in seconds, and the index of the site reached at each.

    A trace that was cut from a longer one remembers how idle the sites missing from it are.

    Args:
        idle_since: when each site was last visited before the cut.
        began: when the longer trace began.
        runs: for each visit, a number that changes when the robot's driver restarts.
        may_go_back: the visits are in the order in which they happened, whatever their times
            say, so a time that goes back means that the clock was set.

    Attributes:
        cut_from: the longer trace, if this one came from :meth:`last`.
    """

    def __init__(
        self,
        times: Any,
        sites: Any,
        idle_since: Mapping[int, float] | None = None,
        began: float | None = None,
        *,
        runs: Any = None,
        may_go_back: bool = False,
    ) -> None:
        self.times: Floats = np.asarray(times, dtype=float)
        self.sites: Ints = np.asarray(sites, dtype=np.int64)
        self.idle_since = dict(idle_since or {})
        self.runs: Ints = np.broadcast_to(0, self.sites.shape) if runs is None else np.asarray(runs)
        self.cut_from: Trace | None = None
        if self.times.ndim != 1 or self.times.shape != self.sites.shape:
            raise PatrolError("a trace needs one time for each site")
        if self.runs.shape != self.sites.shape:
            raise PatrolError("a trace needs one run for each site, or no runs")
        if not len(self.times):
            raise PatrolError("the trace has no visits")
        if not (np.abs(self.times) <= MAX_TIME).all():
            raise PatrolError(f"a trace's times must be finite and within {MAX_TIME:.0e} s of 0")
        if not may_go_back and (np.diff(self.times) < 0).any():
            raise PatrolError(
                "a trace's times must not go backward; sort the visits, or pass may_go_back if "
                "the clock was set"
            )
        self.began = float(self.times[0]) if began is None else began

    def __len__(self) -> int:
        return len(self.times)

    def last(self, count: int) -> Trace:
        """The latest ``count`` visits. Sites that have left the patrol stay as idle as they are."""
        cut = max(0, len(self) - count)
        since = self.idle_since_at(cut, self.times)
        times, sites, runs = self.times[cut:], self.sites[cut:], self.runs[cut:]
        latest = Trace(times, sites, since, self.began, runs=runs, may_go_back=True)
        latest.cut_from = self if self.cut_from is None and cut else self.cut_from
        return latest

    def idle_since_at(self, cut: int, times: Floats) -> dict[int, float]:
        """When each site was last visited before the position ``cut``, if visits have ``times``."""
        visits = zip(self.sites[:cut].tolist(), times[:cut].tolist(), strict=True)
        return self.idle_since | dict(visits)
