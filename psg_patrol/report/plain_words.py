"""Times, counts and attacks, for a reader who has not heard of the game."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from psg_patrol.studies.loop_baseline import AnyScore

_UNITS = (("d", 86_400), ("h", 3600), ("min", 60), ("s", 1))

INTRUDERS = {
    "tracking": "sees where the robot is, and which way it drives off",
    "full": "sees where the robot is",
    "local": "watches one site",
    "none": "cannot see the robot",
}


_INTRUDERS_OF_A_TEAM = INTRUDERS | {
    "tracking": "sees where each robot is and which way it drives off",
    "full": "sees each robot arrive",
    "none": "cannot see the robots",
}


def intruder_words(visibility: str, is_team: bool) -> str:
    """What the intruder sees, to follow "who"."""
    return (_INTRUDERS_OF_A_TEAM if is_team else INTRUDERS)[visibility]


def robot_words(is_team: bool) -> str:
    """For a sentence about whichever robot it was."""
    return "a robot" if is_team else "the robot"


def duration(seconds: float) -> str:
    """A length of time in its two largest units, such as ``12 min 30 s``."""
    if seconds < 10:
        return f"{round(seconds, 2):g} s"
    for (large, large_length), (small, small_length) in itertools.pairwise(_UNITS):
        whole, rest = divmod(round(seconds / small_length), large_length // small_length)
        if round(seconds) >= large_length:
            return f"{whole} {large} {rest} {small}" if rest else f"{whole} {large}"
    return f"{round(seconds)} s"


def counted(count: int, noun: str) -> str:
    """Such as ``1 visit`` and ``1,200 visits``."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def how_often(count: int) -> str:
    """Such as ``once`` and ``3 times``."""
    return {1: "once", 2: "twice"}.get(count, f"{count:,} times")


def in_a_row(items: Sequence[str], most: int = 3) -> str:
    """Such as ``a, b, c and 4 more``."""
    if len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def percent(share: float) -> str:
    """A share, in whole percent."""
    return f"{100 * share:,.0f}%"


def plan_words(score: AnyScore, is_team: bool = False) -> str:
    """What the intruder does, in a sentence."""
    if score.attack is None:
        return "No break-in pays, so the intruder stays away."
    robot = f"robot '{score.robot}'" if score.robot else robot_words(is_team)
    if not score.after:
        start = f"enters {score.site} at any moment"
    elif list(score.after) == [score.site]:
        start = f"enters {score.site} as {robot} leaves it"
    else:
        start = f"enters {score.site} when {robot} reaches {', then '.join(score.after)}"
    if score.toward:
        start += f" and makes for {score.toward}"
    if math.isinf(score.duration):
        return f"The intruder {start}, and stays until caught."
    return f"The intruder {start}, and is gone after {duration(score.duration)}."
