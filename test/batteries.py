"""Games with a battery, and a replay of their traces that shares no code with the patrols."""

from dataclasses import replace

import numpy as np

from helpers import point_game
from psg_patrol.floor.battery import Battery, Dock
from psg_patrol.game import Game, Site


def on_battery(game, docks, *battery, **changes):
    sites = [Site(f"dock{k}", x, y, dock=Dock()) for k, (x, y) in enumerate(docks)]
    battery = Battery(*battery) if battery else None
    return Game(
        replace(game.layout, sites=[*game.layout.sites, *sites], battery=battery, **changes)
    )


def square(*battery, docks=((0, 30),), utilities=None, **changes):
    """Four sites on a loop of 160 s. A dock at 0, 30 lies on it."""
    game = point_game([(0, 0), (40, 0), (40, 40), (0, 40)], utilities)
    return on_battery(game, docks, *battery, **changes)


def levels_on_docking(game, trace):
    """The level each time that charging begins, and that on reaching a dock after the last row."""
    battery, slot, level, lows = game.layout.battery, game.layout.slot, 1.0, []
    for start, end, seconds in zip(
        trace.sites, trace.sites[1:], np.diff(trace.times), strict=False
    ):
        assert game.travel.legs[start, end] > 0
        driving = slot * (game.travel.legs[start, end] + game.travel.dwells[start])
        if start in game.docks:
            assert seconds - driving >= battery.docking - 1e-6
            level -= battery.docking / 2 / battery.runs
            lows.append(level)
            level = min(1, level + (seconds - driving - battery.docking) / battery.charges)
            level -= battery.docking / 2 / battery.runs
        else:
            assert abs(seconds - driving) < 1e-6
        level -= driving / battery.runs
    last = trace.sites[-1]
    home = 0 if last in game.docks else slot * game.travel.slots[last, game.docks].min()
    return np.array([*lows, level - (home + battery.docking / 2) / battery.runs])


def longest_idle(game, trace):
    """By site, in seconds, with the waits before its first visit and after its last."""
    longest = []
    for site, dwell in enumerate(game.to_seconds(game.travel.dwells)):
        times = np.concatenate([[-dwell], trace.times[trace.sites == site], trace.times[-1:]])
        longest.append(np.diff(times).max() - dwell)
    return np.array(longest)
