"""The fixed loop and another patrol for the same while, each with the attacks on it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from psg_patrol.game import Game, Trace
from psg_patrol.game.timeline import Timeline
from psg_patrol.report.pages import runs
from psg_patrol.report.pages.scene import scene_data
from psg_patrol.report.shift.attacks import play
from psg_patrol.report.shift.clock import FIRST_DATE
from psg_patrol.strategies import Settings, TeamPatrol, simulate_team
from psg_patrol.studies.loop_baseline import LoopBaseline, judge
from psg_patrol.studies.sweep import sample_run

_LOOPS, _MOST_MOVES = 100, 20_000
_MOST_LEGS = 1500


def side_by_side_data(
    game: Game,
    settings: Settings | TeamPatrol,
    habits: Trace,
    visibility: str,
    penalty: float,
    memory: int = 1,
) -> dict[str, Any]:
    """The page's data, for a patrol with tuned ``settings``, or for a team's.

    Args:
        habits: a long trace of that patrol. It gives the widths of its legs, and the attack on it,
            which is then played on a fresh run.
    """
    if isinstance(settings, TeamPatrol):
        robots, fresh = settings.robots, simulate_team(settings, _MOST_MOVES, seed=4)
    else:
        robots, fresh = (), sample_run(game, settings, _MOST_MOVES, (0, 4))[0]
    loop, is_team = LoopBaseline(game, penalty, memory, robots), bool(robots)
    plans = loop.score(visibility), judge(Timeline(game, habits), visibility, penalty, memory)
    longest = game.to_seconds(_LOOPS * game.loop_slots)
    end = float(min(longest, fresh.times[-1], loop.trace.times[-1]))
    traces = [_until(loop.trace, end), _until(fresh, end)]
    all_runs = []
    for trace, plan, legs in zip(traces, plans, (loop.trace, habits), strict=True):
        attacks = {
            name: runs.attacks_data(game, one, play(game, trace, one, penalty), loop.worst, is_team)
            for name, one in ((runs.BEST_PLAN, plan), (runs.LOOP_TRICK, loop.trick))
        }
        used = list(_legs(game, legs))
        all_runs.append({"robots": runs.robots_data(game, trace), "attacks": attacks, "legs": used})
    return {
        "scene": scene_data(game, [*traces, habits], loop.worst),
        "runs": all_runs,
        "end": end,
        "clock": {"steps": [[0, 0]], "firstDate": FIRST_DATE},
        "loopName": loop.name,
    }


def _until(trace: Trace, end: float) -> Trace:
    """The visits up to ``end``, and the one that each robot is then bound for."""
    kept = [own[: np.searchsorted(trace.times[own], end) + 1] for own in trace.by_robot()]
    return trace.only(np.sort(np.concatenate(kept)))


def _legs(game: Game, trace: Trace) -> Iterator[dict[str, Any]]:
    courses = [trace.sites[own] for own in trace.by_robot()]
    moves = np.vstack([np.column_stack([sites[:-1], sites[1:]]) for sites in courses])
    moves = moves[moves[:, 0] != moves[:, 1]]
    _, firsts, counts = np.unique(np.sort(moves), axis=0, return_index=True, return_counts=True)
    for k in counts.argsort()[-_MOST_LEGS:]:
        a, b = moves[firsts[k]].tolist()
        words = f"{game.names[a]} and {game.names[b]}: {counts[k] / counts.sum():.2%} of moves"
        yield {"from": a, "to": b, "use": round(float(counts[k] / counts.max()), 3), "words": words}
