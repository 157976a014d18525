"""Each robot's own part of the sites, and who covers for one that cannot patrol it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from functools import cached_property

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.formats import read_team_strategy
from psg_patrol.game import Game, Robot, part_game
from psg_patrol.game.teams.robots import require_work_for
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import Solution, divide
from psg_patrol.strategies.charging.tuning import require_chargeable
from psg_patrol.strategies.teams.workloads import Workloads


class Division:
    """Every robot works out the same from the same ``options``.

    Attributes:
        parts: each robot's own sites: those of the ``strategy_file``, if there is one.
        saved: each robot's strategy in that file.
    """

    def __init__(self, game: Game, options: PlannerOptions) -> None:
        self._game, self._options = game, options
        self.robots: Sequence[Robot] = sorted(options.team, key=lambda robot: robot.name)
        require_work_for(game, self.robots)
        self.saved: dict[str, Solution] = {}
        if options.strategy_file:
            self.parts = self._read(options.strategy_file)
        else:
            self.parts = divide(game, self.robots, options.penalty)

    def require_fit(self, robot: Robot) -> None:
        """Refuse a part that the robot could not patrol as the options ask."""
        with located(f"the part of robot '{robot.name}'"):
            game = part_game(self._game, self.parts[robot.name], robot)
            replace(self._options, strategy_file="").settings(game)
            require_chargeable(game)

    def shares(self, unable: Mapping[str, Set[int]]) -> dict[str, frozenset[int]]:
        """The sites of the robots that patrol, given for each those that it cannot take.

        Each keeps its own part, so nobody crosses the building to swap. The other sites go, the
        most urgent first, to whoever then has the least load.
        """
        shares = {name: frozenset(self.parts[name]) - lacks for name, lacks in unable.items()}
        left = set(self._game.destinations).difference(*shares.values())
        for site in filter(left.__contains__, self._loads.sites if left else ()):
            able = [name for name in sorted(unable) if site not in unable[name]]
            if len(able) > 1:
                able.sort(key=lambda name: self._load(name, shares[name] | {site}))
            if able:
                shares[able[0]] |= {site}
        return shares

    @cached_property
    def _loads(self) -> Workloads:
        return Workloads(
            self._game, self.robots, self._game.penalty_range(self._options.penalty)[0]
        )

    def _load(self, name: str, sites: Set[int]) -> float:
        ranks = tuple(rank for rank, site in enumerate(self._loads.sites) if site in sites)
        return self._loads.of([robot.name for robot in self.robots].index(name), ranks)

    def _read(self, path: str) -> dict[str, tuple[int, ...]]:
        if self._options.algorithm != "minimax":
            raise PatrolError(f"a strategy_file is for minimax, not {self._options.algorithm}")
        parts = read_team_strategy(path, self._game, self.robots).parts
        for part in parts:
            if len(part.robots) > 1:
                raise PatrolError(
                    f"{path}: spaces {listing(robot.name for robot in part.robots)} on one loop, "
                    "which the planners cannot keep up; optimise again with --own-parts"
                )
        self.saved = {part.robots[0].name: part.solution for part in parts}
        return {part.robots[0].name: part.sites for part in parts}
