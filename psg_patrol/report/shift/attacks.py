"""Simulated attacks on visits that have happened."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import compress

import numpy as np

from psg_patrol.game import Game, Trace
from psg_patrol.game.player import Outcome, Player
from psg_patrol.report.shift.periods import Cover, Period, State
from psg_patrol.studies.loop_baseline import AnyScore


def play(
    game: Game, trace: Trace, plan: AnyScore, penalty: float, after_breaks: Collection[int] = ()
) -> list[Outcome]:
    """Try ``plan`` at every chance. No attack lasts up to a visit that is in ``after_breaks``."""
    player = Player(game, penalty, seed=0)  # a blind intruder's dice, which are not the patrol's
    player.adopt(plan.attack, plan.payoff)
    together = np.zeros(len(trace), dtype=bool)
    for own in trace.by_robot():
        together[own[1:]] = np.diff(trace.times[own]) == 0
    robots = [None] * len(trace) if trace.robots is None else trace.robots.tolist()
    slots = game.to_slots(trace.times).tolist()
    visits = zip(trace.sites.tolist(), slots, together.tolist(), robots, strict=True)
    outcomes = []
    for position, visit in enumerate(visits):
        if position in after_breaks:
            player.interrupt()
        outcomes += player.observe(*visit)
    return outcomes


def on_duty(game: Game, outcomes: Sequence[Outcome], periods: Sequence[Period]) -> list[Outcome]:
    """Those of one plan's attacks during which the patrol was on duty, and the site open."""
    if not outcomes:
        return []
    excuses = {(State.OFF_DUTY, None), (State.CLOSED, outcomes[0].attack.site)}
    excused = Cover(period for period in periods if (period.state, period.site) in excuses)
    starts = game.to_seconds([outcome.start_slot for outcome in outcomes])
    ends = starts + game.to_seconds([outcome.lasted_slots for outcome in outcomes])
    return list(compress(outcomes, excused.within(starts, ends) == 0))
