"""What moves in a replay: a robot's visits, and the attacks that are played against them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game import Game, Trace
from psg_patrol.game.player import Outcome
from psg_patrol.game.shifts import model_seconds
from psg_patrol.report.plain_words import plan_words
from psg_patrol.studies.loop_baseline import AnyScore

BEST_PLAN, LOOP_TRICK = "best", "trick"
"""The attacks that a run offers."""

_LEAST_HOLD_UP = 60.0
"""In seconds. A move that takes this much over twice its time is shown as a stand, and a drive."""


def attacks_data(
    game: Game, plan: AnyScore, outcomes: Sequence[Outcome], worst: float, is_team: bool = False
) -> dict[str, Any]:
    """The attacks in the order of their ends. A gain is in hundredths of the loop's ``worst``."""
    outcomes = sorted(outcomes, key=lambda outcome: outcome.start_slot + outcome.lasted_slots)
    lasted = game.to_seconds([outcome.lasted_slots for outcome in outcomes])
    ends = game.to_seconds([outcome.start_slot for outcome in outcomes]) + lasted
    unit = (worst or 1) / 100
    return {
        "plan": plan_words(plan, is_team),
        "site": plan.attack.site if plan.attack else None,
        "ends": _steps(ends),
        "lasted": _milliseconds(lasted),
        "caught": [int(outcome.caught) for outcome in outcomes],
        "gains": None if game.has_break_ins else [round(o.payoff / unit) for o in outcomes],
    }


def robots_data(game: Game, trace: Trace) -> list[dict[str, Any]]:
    """An entry for each robot that a run shows. Those of a team have names."""
    if not trace.is_of_a_team:
        return [_visits_data(game, trace)]
    return [_visits_data(game, own) | {"name": name} for name, own in trace.of_each_robot().items()]


def _visits_data(game: Game, trace: Trace) -> dict[str, Any]:
    """Each visit's site, the time since the one before, and how much of that was spent driving."""
    origins = trace.sites[:-1]
    dwells, steps = game.to_seconds(game.travel.dwells[origins]), np.diff(trace.times)
    usual = model_seconds(game, origins, trace.sites[1:])
    stood = (steps > 2 * usual + _LEAST_HOLD_UP) | np.isin(origins, game.docks)
    drives = np.where(stood, usual, steps) - dwells
    drives = np.where(drives > 0, np.minimum(drives, steps), steps)  # it did not wait there
    return {
        "sites": trace.sites.tolist(),
        "arrivals": _steps(trace.times),
        "drives": [0, *_milliseconds(drives)],
    }


def _milliseconds(seconds: Floats) -> list[int]:
    return list(np.rint(seconds * 1000).astype(np.int64).tolist())


def _steps(times: Floats) -> list[int]:
    """Times as the milliseconds from each to the next, which take fewer digits."""
    return list(np.diff(_milliseconds(times), prepend=0).astype(np.int64).tolist())
