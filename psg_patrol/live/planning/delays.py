"""How the robot keeps up with the model, allowing for tasks and for stops at docks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from psg_patrol.game import Game, Trace

_SPARE_SECONDS, _SLOWEST = 20, 2
"""A waypoint is overdue after so many seconds, and so many times the model's."""


def task_seconds(game: Game, site: int | None) -> float:
    """The longest that a site's task holds the robot."""
    task = None if site is None else game.layout.sites[site].task
    return task.timeout if task else 0.0


def task_seconds_to_dock(game: Game, docks: Sequence[int]) -> float:
    """The longest that tasks hold the robot at any site, and on its way to the nearest dock."""
    seconds = [task_seconds(game, site) for site in range(game.size)]
    if not any(seconds):
        return 0.0
    nearest = np.array(docks)[game.travel.slots[:, docks].argmin(axis=1)].tolist()
    return max(
        seconds[site] + sum(seconds[stop] for stop in game.travel.route(site, nearest[site]))
        for site in range(game.layout.site_count)
    )


def seconds_allowed(game: Game, start: int | None, end: int) -> float:
    """How long after it was sent a waypoint is overdue. Without a ``start``, the way may be any."""
    trips = game.to_seconds(game.travel.slots[:, end])
    expected = float(trips.max() if start is None else trips[start])
    if battery := game.layout.battery:
        expected += battery.docking * sum(site in game.docks for site in (start, end))
    return _SPARE_SECONDS + _SLOWEST * expected + task_seconds(game, start)


def driven(game: Game, visits: Sequence[tuple[float, int]]) -> Trace:
    """The visits, with no time for the moves that say nothing of the pace of travel."""
    times, sites = (np.array(column) for column in zip(*visits, strict=True))
    is_dock = sites >= game.layout.site_count
    has_task = np.array([game.layout.sites[site].task is not None for site in sites.tolist()])
    moves = np.where((is_dock | has_task)[:-1] | is_dock[1:], 0, np.diff(times))
    return Trace(np.concatenate([[0], moves.clip(0).cumsum()]), sites)
