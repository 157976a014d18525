"""The patrol of one part: minimax for a lone robot, and the spaced loop for several."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from psg_patrol.errors import PatrolError, located
from psg_patrol.game import Chain, Game, Penalty
from psg_patrol.game.teams.parts import part_game, trimmed
from psg_patrol.game.teams.robots import Robot, slowest
from psg_patrol.game.teams.spaced_loop import SpacedLoop
from psg_patrol.strategies.minimax.judge import penalties_from
from psg_patrol.strategies.minimax.pace import Progress
from psg_patrol.strategies.minimax.search import improving
from psg_patrol.strategies.minimax.solution import AtPenalty, Capture, Solution
from psg_patrol.strategies.settings import Settings
from psg_patrol.strategies.teams.solution import VISIBILITY, Part
from psg_patrol.strategies.tuning import best_of, contenders


class PartSolver:
    """Makes parts of ``game``, against a ``penalty`` in units of utility.

    Attributes:
        penalties: those at which a part has figures.
    """

    def __init__(self, game: Game, penalty: Penalty, progress: Progress | None = None) -> None:
        self._game, self._penalty, self._progress = game, penalty, progress
        ends = game.penalty_range(penalty)
        self.penalties = [0.0] if game.has_break_ins else penalties_from(*ends)
        self._on_the_way: dict[Game, list[Solution]] = {}

    def alone(self, robot: Robot, sites: tuple[int, ...], budget: float | None) -> Part:
        """Optimise. A part whose limits, battery or break-ins allow no patrol is refused."""
        game = part_game(self._game, sites, robot)
        small, numbers = trimmed(game)
        with located(f"the part of robot '{robot.name}'"):
            if game.layout.battery:
                from psg_patrol.strategies.charging.tuning import require_chargeable

                require_chargeable(game)
            Settings("minimax").require_fit(small)
            found = list(improving(small, VISIBILITY, self._penalty, budget, self._progress))
        kept = found if game.has_idle_limits else found[-1:]
        solutions = [self._lifted(solution, game, numbers.tolist()) for solution in kept]
        self._on_the_way[game] = solutions
        return Part((robot,), sites, game, solutions[-1])

    def spaced(self, robots: Sequence[Robot], sites: tuple[int, ...]) -> Part:
        """The robots on the fixed loop of ``sites``. It is refused if it breaks a ``max_idle``."""
        game = part_game(self._game, sites, slowest(self._game, robots))
        loop = SpacedLoop(game, robots)
        if not loop.keeps_idle_limits:
            raise PatrolError("the spaced loop does not keep max_idle")
        walk, targets = loop.game.loop, game.utilities.targets
        chain = Chain(loop.game, np.roll(np.eye(len(walk)), 1, axis=1), walk)
        if game.has_break_ins:
            payoff, slots = loop.break_in_payoff * self.weight_of(game), game.break_in_slots
            seconds = game.to_seconds(slots[targets])
            capture = Capture(float(not payoff), float(seconds.min()), float(seconds.max()))
            solution = Solution(chain, VISIBILITY, 0.0, payoff, payoff, 0.0, (), capture)
        else:
            rows = [AtPenalty(m, loop.payoff(m), loop.payoff(m), 0.0) for m in self.penalties]
            over_range = tuple(rows) if len(rows) > 1 else ()
            solution = Solution(chain, VISIBILITY, *rows[len(rows) // 2], over_range)
        return Part(tuple(robots), sites, game, solution)

    def keeping_limits(self, part: Part) -> Part:
        """The part with that of its solutions which does best once ``max_idle`` is kept."""
        game = part.game.without_docks
        if len(part.robots) > 1 or not game.has_idle_limits:
            return part
        field = contenders(game, Settings("minimax"), self._on_the_way[part.game])
        best = best_of(game, field, VISIBILITY, self._penalty, memory=1)
        return replace(part, solution=best.solution or part.solution)

    def _lifted(self, solution: Solution, game: Game, numbers: list[int]) -> Solution:
        """A solution for the trimmed game, as one for the part's own."""
        sites = [numbers[site] for site in solution.chain.sites]
        lifted = replace(solution, chain=Chain(game.without_docks, solution.chain.matrix, sites))
        if not solution.capture:
            return lifted
        weight = self.weight_of(game)
        return replace(lifted, payoff=weight * solution.payoff, high=weight * solution.high)

    def weight_of(self, part: Game) -> float:
        """What the part's heaviest site counts for in the whole game."""
        return float(self._game.break_in_gains[part.utilities.targets].max())
