"""Teams' traces, and their payoffs by brute force."""

import itertools

import numpy as np

from psg_patrol.game import Trace


def merged(traces, delays=None, names=()):
    """One trace of several robots' own, each ``delays`` seconds late, while all are on patrol."""
    delays = delays or [0] * len(traces)
    times = np.concatenate([t.times + delay for t, delay in zip(traces, delays, strict=True)])
    sites = np.concatenate([trace.sites for trace in traces])
    robots = np.repeat(range(len(traces)), [len(trace) for trace in traces])
    order = np.argsort(times, kind="stable")
    order = order[times[order] <= min(t.times[-1] + d for t, d in zip(traces, delays, strict=True))]
    return Trace(times[order], sites[order], robots=robots[order], robot_names=names)


def gathered(game, site, horizon):
    rates = np.polyval(game.layout.sites[site].utility[::-1], np.arange(1, horizon + 1))
    return np.append(0, rates.cumsum())


def survivals(chain, site, horizon):
    """For each move and each slot of it: P(the robot is not at ``site`` within t more slots)."""
    moves = [(a, b, int(chain.steps[a, b])) for a, b in np.argwhere(chain.matrix)]
    away = np.ones((len(chain.sites), horizon + 1))  # from arriving in each state

    def on_a_move(end, left, t):
        return 1.0 if t < left else 0.0 if chain.sites[end] == site else away[end, t - left]

    for t in range(1, horizon + 1):
        away[:, t] = 0
        for start, end, slots in moves:
            away[start, t] += chain.matrix[start, end] * on_a_move(end, slots, t)
    ways = {(end, left) for _, end, slots in moves for left in range(1, slots + 1)}
    rows = [[on_a_move(end, left, t) for t in range(horizon + 1)] for end, left in ways]
    return np.unique(rows, axis=0)


def tracked_by_brute_force(game, chains, penalty, horizon=400):
    """The best of all sites, durations and moments, against independent robots with no dwell."""
    best = 0.0
    for site in game.utilities.targets:
        rates = np.diff(gathered(game, site, horizon))
        for rows in itertools.product(*(survivals(chain, site, horizon) for chain in chains)):
            safe = np.prod(rows, axis=0)
            best = max(best, ((rates * safe[:-1]).cumsum() - penalty * (1 - safe[1:])).max())
    return best


def escape_by_brute_force(game, chains):
    """The same for break-ins: the largest weight times the chance of not being caught."""
    return max(
        game.break_in_gains[site]
        * np.prod([survivals(c, site, slots)[:, -1].max() for c in chains])
        for site, slots in enumerate(game.break_in_slots.tolist())
    )


def longest_gaps(game, trace):
    """Each site's, from one robot's leaving to the next arrival, if the patrol repeats itself."""
    slots = game.to_slots(trace.times)
    between = [np.diff(slots[trace.sites == site]).max(initial=0) for site in range(game.size)]
    return np.maximum(1, between - game.travel.dwells)


def payoff_of_a_schedule(game, trace, penalty):
    """Against a patrol that repeats itself, the attacker picks a gap, and leaves in time or not."""
    gaps = longest_gaps(game, trace)
    totals = [gathered(game, site, gaps[site]) for site in game.utilities.targets]
    return max(max(total[-2], total[-1] - penalty) for total in totals)
