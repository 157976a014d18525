"""From ``minimax``'s chain to a tuned one with stops."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game import Chain
from psg_patrol.strategies.charging.joint.balance import BalancedObjective
from psg_patrol.strategies.charging.joint.draft import first_draft, without_rare_moves
from psg_patrol.strategies.charging.joint.stop_chain import StopChain, stop_chain
from psg_patrol.strategies.charging.round_search import reserve_round
from psg_patrol.strategies.charging.rounds import Round
from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.descent import Cooling, descend
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.objective import Clock

_HORIZON = 1.5
"""The longest time limit of an attack, in rounds of the top-up loop."""

_TICKS = (128, 512)
"""The fewest and the most in that time."""

_MOST_PAIRS = 100_000
"""Of a state and a destination. A step's tables grow with them."""

_PAIRS_WITH_NEW_MOVES = 5000
_WORK, _STEPS = 2e7, (60, 400)
"""Steps times moves times destinations; and the fewest and the most steps."""

_SETTLING = 0.7
_WAIT = 0.35
"""Each mean wait is held to the reserve round's gap, and this share of what max_idle leaves."""

_ROUNDS_FOR_BREAK_INS = 4
"""A limit on each mean wait, or a site that is worth less than the payoff would be given up."""


class _Stage(NamedTuple):
    """One descent, with its ``share`` of the steps."""

    share: float
    cooling: Cooling


_TRIAL = _Stage(0.3, Cooling((0.3, 0.03), (0.5, 0.05)))
_ROUGH = _Stage(0.7, Cooling((0.3, 0.05), (0.5, 0.08)))
_FINE = _Stage(0.3, Cooling((0.06, 0.01), (0.08, 0.02)))
_RARE, _RARE_FOR_TRACKING = 1e-3, 0.02


def chain_with_stops(
    chain: Chain,
    loop: Round,
    visibility: str,
    penalties: tuple[float, float],
    progress: Callable[[int, int], None],
) -> StopChain | None:
    """None if the chain is too large, or never leaves one site, or cannot charge enough.

    Args:
        penalties: the least and the largest to plan for.
    """
    game, sites = loop.reach.game, chain.sites[chain.long_run]
    pairs, visited = len(sites) * len(game.destinations), set(sites.tolist())
    if pairs > _MOST_PAIRS or len(visited) < 2 or not visited.issuperset(game.destinations):
        return None
    is_tracked, widen = visibility == "tracking", pairs <= _PAIRS_WITH_NEW_MOVES
    draft = first_draft(chain, loop.reach, int(loop.charges.max()), widen, is_tracked)
    aim = _aim(loop, visibility, penalties)
    trials = len(aim.penalties) if len(aim.penalties) > 1 else 0
    search = _Search(loop, draft, 1 + trials * _TRIAL.share, progress)
    if trials:  # as in minimax, each penalty is allowed what a patrol for it alone would leave
        singles = (replace(aim, penalties=(one,), allowances=(0.0,)) for one in aim.penalties)
        allowances = tuple(search.improved(draft, one, _TRIAL)[0] for one in singles)
        if not np.isfinite(allowances).all():
            return None
        aim = replace(aim, allowances=allowances)
    regret, draft = search.improved(draft, aim, _ROUGH)
    if math.isinf(regret):
        return None
    draft = without_rare_moves(draft, _RARE_FOR_TRACKING if is_tracked else _RARE)
    return stop_chain(search.improved(draft, replace(aim, drops_moves=False), _FINE)[1])


class _Search:
    def __init__(
        self, loop: Round, first: Draft, shares: float, progress: Callable[[int, int], None]
    ) -> None:
        self._reach, game = loop.reach, loop.reach.game
        self._clock = _clock(loop)
        self._steps = np.clip(_WORK / (len(first.chances) * len(game.destinations)), *_STEPS)
        self._progress, self._done, self._total = progress, 0, math.ceil(shares * self._steps)

    def improved(self, draft: Draft, aim: Aim, stage: _Stage) -> tuple[float, Draft]:
        """The regret, and the draft that leaves it; infinite if its level cannot be held."""
        draft = draft.with_stays_of(self._clock.step)
        objective = BalancedObjective(draft, aim, self._clock, self._reach)
        times = map(self._reported, np.linspace(0, 1, int(stage.share * self._steps)))
        settling = _SETTLING if aim.drops_moves else 0
        standing, chances = descend(
            draft.moves, objective, draft.chances, stage.cooling, times, settling
        )
        if math.isinf(standing.regret) or (settled := objective.settled(chances)) is None:
            return math.inf, draft
        return standing.regret, replace(draft, chances=settled[0])

    def _reported(self, time: float) -> float:
        self._done += 1
        self._progress(self._done, self._total)
        return time


def _clock(loop: Round) -> Clock:
    """It ticks twice in a usual leg, if the limits on the ticks allow."""
    game, horizon = loop.reach.game, round(_HORIZON * loop.steps.sum())
    if game.has_break_ins:
        horizon = int(game.break_in_slots.max()) + 1
    ticks = np.clip(2 * horizon * len(game.loop) / game.loop_slots, *_TICKS)
    return Clock(math.ceil(horizon / ticks), horizon)


def _aim(loop: Round, visibility: str, penalties: tuple[float, float]) -> Aim:
    game = loop.reach.game
    amounts = [0.0] if game.has_break_ins else sorted({*penalties, sum(penalties) / 2})
    return Aim(
        visibility,
        tuple(amount / (game.loop_payoff or 1.0) for amount in amounts),
        (0.0,) * len(amounts),
        break_ins=game.has_break_ins,
        longest_waits=_longest_waits(loop),
        drops_moves=visibility == "tracking",
    )


def _longest_waits(loop: Round) -> Floats | None:
    game = loop.reach.game
    waits: Floats = np.full(game.size, np.inf)
    if game.has_idle_limits:
        gaps = reserve_round(game).gaps
        waits = gaps + _WAIT * (game.idle_limits - gaps) + game.travel.dwells + 1.0
    if game.has_break_ins:
        waits = waits.clip(max=_ROUNDS_FOR_BREAK_INS * loop.steps.sum())
    return waits if np.isfinite(waits).any() else None
