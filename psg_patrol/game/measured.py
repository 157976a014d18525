"""What a patrol gives away if its legs take as long as in a robot's log.

A log pins down travel times within a few rounds, and a payoff only after hundreds.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.errors import PatrolError
from psg_patrol.game.calibration import leg_medians, timed_moves
from psg_patrol.game.chains import Chain, exact_score
from psg_patrol.game.game import Game
from psg_patrol.game.scoring import Score, score
from psg_patrol.game.scoring.cycle import cycle_score
from psg_patrol.game.shifts import model_seconds
from psg_patrol.game.trace import MAX_TIME, Trace
from psg_patrol.values.penalty import Penalty

_FEWEST_MOVES = 3


class MeasuredTimes:
    """The travel times in ``log``, and the payoffs that follow from them.

    The patrol stays the one that was planned for ``game``, and a penalty such as ``0.5x`` keeps
    its value there.

    Attributes:
        legs: as :attr:`Travel.legs`. A leg that was driven has its median time, to the nearest
            slot. The others are scaled by the median ratio of log to model.
        moves: how many moves were timed.
    """

    def __init__(self, game: Game, log: Trace, *, break_after: float | None = None) -> None:
        starts, ends, seconds = timed_moves(game, log, break_after)
        moved, model = starts != ends, game.travel.legs
        self.moves = int(moved.sum())
        if self.moves < _FEWEST_MOVES:
            raise PatrolError(
                f"the log has {self.moves} moves between sites, and {_FEWEST_MOVES} are needed"
            )
        dwelling = game.to_seconds(game.travel.dwells[starts])
        driving = (seconds - dwelling).clip(0)
        ratios = driving / (model_seconds(game, starts, ends) - dwelling)
        times = game.to_seconds(model) * np.median(ratios[moved])
        np.fill_diagonal(times, game.layout.slot if moved.all() else np.median(driving[~moved]))
        for start, end, median, _ in leg_medians(starts, ends, driving):
            times[start, end] = median
        self.legs: Ints = np.where(model > 0, np.maximum(1, game.to_slots(times)), 0)
        self._game = game
        self._retimed = game.with_legs(self.legs)

    def loop_score(
        self,
        visibility: str = "full",
        penalty: Penalty | float | str | None = None,
        *,
        from_arrival: bool = False,
    ) -> Score:
        """The exact payoff against the fixed loop, which never charges."""
        game = self._game
        return cycle_score(
            self._retimed, game.loop, visibility, game.penalty(penalty), from_arrival
        )

    def chain_score(
        self,
        chain: Chain,
        visibility: str = "full",
        penalty: Penalty | float | str | None = None,
        *,
        from_arrival: bool = False,
    ) -> Score:
        """The exact payoff against a Markov chain; see :func:`exact_score`."""
        retimed = Chain(self._retimed, chain.matrix, chain.sites)
        amount = self._game.penalty(penalty)
        return exact_score(retimed, visibility, amount, from_arrival=from_arrival)

    def plan_score(
        self,
        plan: Trace,
        visibility: str = "full",
        penalty: Penalty | float | str | None = None,
        *,
        memory: int = 1,
        from_arrival: bool = False,
    ) -> Score:
        """An estimate for any other strategy, from a long planned trace; see :func:`score`."""
        game, moves = self._game, (plan.sites[:-1], plan.sites[1:])
        if not self.legs[moves].all():
            raise PatrolError("the plan has a move that is no leg; simulate it on the same sites")
        stays = np.diff(game.to_slots(plan.times)) - game.travel.steps(*moves)
        steps = self._retimed.travel.steps(*moves) + stays * np.isin(moves[0], game.docks)
        times = game.to_seconds(np.cumsum(np.append(0, steps)))
        return score(
            game,
            Trace(times, plan.sites),
            visibility,
            penalty,
            memory=memory,
            from_arrival=from_arrival,
            break_after=MAX_TIME,
        )
