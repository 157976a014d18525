"""A score as the fields of a JSON object."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from psg_patrol.game import BreakInScore, Score
from psg_patrol.report.noise import below_local_note

ENDLESS = 1e300
"""Stands for an infinite payoff, which JSON lacks. Unlike null, it still compares as a number."""


def score_fields(score: Score) -> dict[str, Any]:
    """A score from a trace."""
    return payoff_fields(score) | {
        "after": score.after,
        "toward": score.toward,
        "too_short": score.too_short,
        "overdue": score.overdue,
        "at_least": score.at_least,
        "open_ended": math.isinf(score.high),
        "breaks": [asdict(gap) | {"seconds": gap.seconds} for gap in score.breaks],
    }


def break_in_fields(score: BreakInScore) -> dict[str, Any]:
    """A score for break-ins."""
    return payoff_fields(score) | {
        "after": score.after,
        "toward": score.toward,
        "capture": score.capture,
        "capture_low": score.capture_low,
        "capture_high": score.capture_high,
        "weakest": score.weakest,
        "captures": dict(score.captures),
        "too_short": score.too_short,
    }


def payoff_fields(score: Score | BreakInScore) -> dict[str, Any]:
    """The payoff and attack alone. An attack that goes on until caught has a duration of None."""
    return {
        "payoff": min(score.payoff, ENDLESS),
        "low": min(score.low, ENDLESS),
        "high": min(score.high, ENDLESS),
        "site": score.site,
        "duration": None if math.isinf(score.duration) else score.duration,
    }


def noise_fields(scores: Sequence[Score]) -> dict[str, Any]:
    """What the ``full`` score's object gains from the comparison with the ``local`` one."""
    note = below_local_note(scores)
    return {"below_local": bool(note), "note": note or None}
