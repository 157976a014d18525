"""How much any attack could pay, given how little a trace shows.

The held-out interval is for the one attack that was found, and on a short trace a better one
stays hidden. So every attack gets an upper confidence bound from the whole trace. The best
attack's own bound is among them, which makes the largest a bound on the best payoff.

A few samples can all miss a long absence, however small their variance. Each attack therefore
gets one more, imagined sample, in which the robot stays away for longer than it ever did.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.scoring.durations import doubt
from psg_patrol.game.scoring.student import t_quantile
from psg_patrol.game.scoring.tally import Tally
from psg_patrol.game.timeline import ENOUGH_GAPS, Timeline

FEWEST_ABSENCES = 3
"""With fewer than this at some site with utility, nothing supports a finite upper bound."""


def unseen_gap(timeline: Timeline, site: int) -> int:
    """A gap that the site may well have, though the trace is too short to hold one."""
    absences = timeline.absences(site)
    if not len(absences):
        absences = timeline.gaps[site]
    longest = max(int(absences.max()), int(timeline.open_gaps[site]))
    return longest + math.ceil(max(float(absences.mean()), float(absences.std())))


def imagined_weight(repeats: Ints | int) -> Floats:
    """What an imagined sample counts for, if the most extreme real one came so many times.

    A patrol that seldom skips a site looks like a fixed loop for many rounds.
    """
    return doubt(np.maximum(1, np.asarray(repeats) - ENOUGH_GAPS))


def errors_for(samples: Ints | int) -> Floats:
    """The standard errors from a mean of so many samples, and the imagined one, to its bound."""
    return t_quantile(np.maximum(samples, 1))


def upper_bound(
    tally: Tally, independent: Ints, gathered: Callable[[Ints], Floats], penalty: float, unseen: int
) -> float:
    """The largest upper bound over the tally's states and all durations.

    Args:
        independent: for each of the tally's states, how many gaps its samples come from.
        gathered: H of the site under attack.
        unseen: the imagined delay.
    """
    imagined = imagined_weight(tally.count[tally.lasts])
    share = imagined / (independent + imagined)
    spread = errors_for(independent) / np.sqrt(independent + imagined)

    def bound(moments: tuple[Floats, Floats], prize: Floats, groups: Ints | slice) -> float:
        """``prize`` is what the imagined attack pays, and no attack can pay more."""
        mean, square = moments
        mean = mean + share[groups] * (prize - mean)
        variance = square + share[groups] * (prize**2 - square) - mean**2
        return float(np.minimum(mean + spread[groups] * np.sqrt(variance.clip(0)), prize).max())

    return max(
        bound(tally.unlimited(gathered, penalty), gathered(np.array(unseen)), slice(None)),
        bound(tally.limited(gathered, penalty), gathered(tally.delay - 1), tally.group),
    )
