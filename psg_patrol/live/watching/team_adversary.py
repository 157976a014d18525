"""An adversary that scores a team as one."""

from __future__ import annotations

from array import array

from psg_patrol.game import Game, Trace
from psg_patrol.game.player import Outcome
from psg_patrol.game.trace import order_of_a_team
from psg_patrol.live.watching.adversary import Adversary
from psg_patrol.options.watching import AdversaryOptions


class TeamAdversary(Adversary):
    """Each robot's visits come in order, but may lag behind the others' by any time.

    So it plays no attacks: a visit that ended one might come in after it had been counted as won.
    """

    def __init__(self, game: Game, options: AdversaryOptions) -> None:
        super().__init__(game, options)
        self._names, self._robots = options.names, array("q")
        self._is_sorted = True

    @property
    def last_time(self) -> float:
        """When the latest visit of any robot was, in seconds."""
        self._sort()
        return self._times[-1]

    def observe(self, site: int, seconds: float, run: int = 0, robot: str = "") -> list[Outcome]:
        """Take in a visit."""
        self._add(site, seconds, run)
        self._robots.append(self._names.index(robot))
        self._is_sorted, self._began = False, min(self._began, seconds)
        return []

    def _trace(self, first: int = 0) -> Trace:
        self._sort()
        return Trace(
            self._times[first:],
            self._sites[first:],
            self._idle_since,
            self._began,
            runs=self._runs[first:],
            may_go_back=True,
            robots=self._robots[first:],
            robot_names=self._names,
        )

    def _sort(self) -> None:
        if not self._is_sorted:
            self._keep(order_of_a_team(self._times, self._robots).tolist())
            self._is_sorted = True

    def _keep(self, visits: list[int]) -> None:
        super()._keep(visits)
        self._robots = array("q", (self._robots[visit] for visit in visits))

    def _drop(self, count: int) -> None:
        super()._drop(count)
        del self._robots[:count]
