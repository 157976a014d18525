"""Ruling out, with a few sums, the states from which no attack can beat a given payoff.

Trying every duration takes a sort of a state's delays, and few states deserve one. An attack that
is to beat a payoff must last until it has gathered more than that. It is then caught in every
sample in which the robot comes sooner. So each sample has a *best case*, whatever the duration:
all that is gathered until the robot comes, less the penalty if that is not enough.
"""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.game.scoring.ceiling import errors_for


def mean_may_beat(to_beat: float, states: Ints, gathered: Floats, penalty: float) -> Flags:
    """Mark, by their number, the states from which an attack may have a mean above ``to_beat``.

    Args:
        states: each sample's state.
        gathered: what each sample gathers until the robot comes.
    """
    surplus = _best_cases(to_beat, gathered, penalty)
    surplus -= to_beat
    return np.bincount(states, surplus) > 0


def ceiling_may_beat(
    to_beat: float,
    states: Ints,
    gathered: Floats,
    penalty: float,
    independent: Ints,
    imagined: float,
) -> Flags:
    """The same for an attack's upper confidence bound; see :func:`ceiling.upper_bound`.

    An attack pays the best cases, cut off at its prize, less the penalty in some share q of them.
    The cut raises neither their mean nor their deviation. The penalty M takes M q off the mean and
    adds at most M sqrt(q (1 - q)) to the deviation. For a bound that lies c deviations above the
    mean, that comes to at most M (sqrt(1 + c^2) - 1) / 2.

    Args:
        independent: for each state up to the largest, how many gaps its samples come from.
        imagined: what the imagined sample gathers.
    """
    if gathered.max() > imagined:  # the imagined sample would not be cut off like the others
        return np.ones(len(independent), dtype=bool)
    cases = _best_cases(to_beat, gathered, penalty)
    samples = np.maximum(1, np.bincount(states))
    mean = np.bincount(states, cases) / samples
    variance = np.bincount(states, np.square(cases, out=cases)) / samples - mean**2

    # The imagined sample counts for between 0 and 1. Each term takes the end that raises it.
    gaps = np.maximum(1, independent)
    share, spread = 1 / (gaps + 1), errors_for(gaps) / np.sqrt(gaps)
    deviation = np.sqrt(variance.clip(0) + share * (imagined - mean) ** 2)
    from_penalty = penalty * (np.sqrt(1 + spread**2) - 1) / 2
    may_beat: Flags = mean + share * (imagined - mean) + spread * deviation + from_penalty > to_beat
    return may_beat


def _best_cases(to_beat: float, gathered: Floats, penalty: float) -> Floats:
    cases: Floats = (gathered <= to_beat) * -float(penalty)
    cases += gathered
    return cases
