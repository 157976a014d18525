"""Sentences about charging: the top-up loop, and a patrol's stops at the docks."""

from __future__ import annotations

import numpy as np

from psg_patrol.game import Game, Penalty, Trace
from psg_patrol.game.shifts import find_breaks, model_seconds, within_shifts
from psg_patrol.report.text import figure
from psg_patrol.strategies import top_up_loop, top_up_payoff, top_up_score


def top_up_line(
    game: Game,
    visibility: str | None = None,
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
    payoff: float | None = None,
) -> str:
    """The yardstick of a game with a battery; for a ``visibility``, what that attacker gets.

    Args:
        payoff: what he gets against another patrol, to compare with.
    """
    loop = top_up_loop(game)
    seconds, charging = game.to_seconds([loop.steps.sum(), loop.charges.sum()]).tolist()
    line = f"the top-up loop takes {figure(seconds)} s, {figure(charging)} s of them charging, and "
    if visibility is None:
        most = top_up_payoff(game)
        line += f"gives away {figure(most)}"
        if not game.loop_payoff:
            return line
        return f"{line}, or {most / game.loop_payoff:.2f} loop payoffs"
    given = top_up_score(game, visibility, penalty, memory).payoff
    line += f"gives a {'blind' if visibility == 'none' else visibility} attacker {figure(given)}"
    if payoff is None or not given:
        return line
    return f"{line}; this patrol gives him {payoff / given:.2f} of that"


def stops_line(game: Game, trace: Trace, break_after: float | None = None) -> str:
    """How often a trace stops at a dock, and for how long, docking included."""
    if trace.is_of_a_team:
        each = trace.of_each_robot().items()
        return "\n".join(f"{name}: {stops_line(game, own, break_after)}" for name, own in each)
    steps = np.diff(trace.times)
    in_shift = within_shifts(trace, find_breaks(game, trace, break_after))
    moves = np.flatnonzero(in_shift & np.isin(trace.sites[:-1], game.docks))
    if not len(moves) or not steps[in_shift].any():
        return "no stop at a dock"
    stays = (steps[moves] - model_seconds(game, trace.sites[moves], trace.sites[moves + 1])).clip(0)
    return (
        f"{len(stays)} stop(s) at a dock, of {figure(stays.mean())} s on average and "
        f"{figure(stays.max())} s at most: {stays.sum() / steps[in_shift].sum():.0%} of the time"
    )
