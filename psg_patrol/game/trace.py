"""A trace: the visits that a robot or a team made, or will make, in order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game.grouping import groups_of

MAX_TIME = 1e11
"""In seconds: thousands of years, but less than a Unix time in milliseconds."""

MAX_ROBOTS = 100


class Trace:
    """Arrival ``times`` in seconds, and the index of the site reached at each.

    A trace that was cut from a longer one remembers how idle the sites missing from it are.

    Args:
        idle_since: when each site was last visited before the cut.
        began: when the longer trace began.
        runs: for each visit, a number that changes when the robot's driver restarts.
        may_go_back: the visits are in the order in which they happened, whatever their times
            say, so a time that goes back means that the clock was set.
        robots: for each visit of a team, the number of its robot, from 0.
        robot_names: by those numbers. By default they are ``robot1``, ``robot2`` and so on.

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
        robots: Any = None,
        robot_names: Sequence[str] = (),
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
        self.robots: Ints | None = None if robots is None else np.asarray(robots, dtype=np.int64)
        self.robot_names = tuple(robot_names)
        if self.robots is not None:
            self.robot_names = _names_of(self.robots, len(self), self.robot_names)

    def __len__(self) -> int:
        return len(self.times)

    def last(self, count: int) -> Trace:
        """The latest ``count`` visits. Sites that have left the patrol stay as idle as they are."""
        cut = max(0, len(self) - count)
        since = self.idle_since_at(cut, self.times)
        latest = self.only(slice(cut, None), since, self.began)
        latest.cut_from = self if self.cut_from is None and cut else self.cut_from
        return latest

    def only(
        self, visits: Any, idle_since: Mapping[int, float] | None = None, began: float | None = None
    ) -> Trace:
        """A trace of some of the visits, which a slice, a mask or their positions pick."""
        return Trace(
            self.times[visits],
            self.sites[visits],
            idle_since,
            began,
            runs=self.runs[visits],
            may_go_back=True,
            robots=None if self.robots is None else self.robots[visits],
            robot_names=self.robot_names,
        )

    @property
    def is_of_a_team(self) -> bool:
        """Whether more than one robot made its visits."""
        return self.robots is not None and bool(self.robots.min() < self.robots.max())

    def by_robot(self) -> list[Ints]:
        """For each robot that made any visit, the positions of its own."""
        return [np.arange(len(self))] if self.robots is None else groups_of(self.robots)

    def of_each_robot(self) -> dict[str, Trace]:
        """Each robot's own visits, by its name. That is empty in a trace without robots."""
        if self.robots is None:
            return {"": self}
        visits = {self.robot_names[self.robots[own[0]]]: own for own in self.by_robot()}
        return {name: self.only(visits[name]) for name in sorted(visits)}

    def with_times(self, times: Floats) -> Trace:
        """The same visits on another clock."""
        return Trace(times, self.sites, robots=self.robots, robot_names=self.robot_names)

    def idle_since_at(self, cut: int, times: Floats) -> dict[int, float]:
        """When each site was last visited before the position ``cut``, if visits have ``times``."""
        visits = zip(self.sites[:cut].tolist(), times[:cut].tolist(), strict=True)
        return self.idle_since | dict(visits)


def order_of_a_team(times: Any, robots: Any) -> Ints:
    """The positions that put a team's visits in order, if each robot's own are in order.

    They go by time. Where a robot's own time goes back, the clock was set, and all start anew.
    """
    stretches = np.zeros(len(times), dtype=np.int64)
    latest: dict[int, float] = {}
    for position, (time, robot) in enumerate(zip(times, robots, strict=True)):
        if time < latest.get(robot, time):
            stretches[position] = 1
            latest.clear()
        latest[robot] = time
    order: Ints = np.lexsort((times, stretches.cumsum()))
    return order


def _names_of(robots: Ints, visits: int, given: tuple[str, ...]) -> tuple[str, ...]:
    if robots.shape != (visits,):
        raise PatrolError("a trace needs one robot for each site, or no robots")
    count = len(given) or MAX_ROBOTS
    if robots.min() < 0 or robots.max() >= count:
        raise PatrolError(f"a trace's robots must be numbered from 0 to {count - 1}")
    return given or tuple(f"robot{k + 1}" for k in range(robots.max() + 1))
