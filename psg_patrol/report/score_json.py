"""A score as the fields of a JSON object."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from psg_patrol.game import Score
from psg_patrol.report.noise import below_local_note


def score_fields(score: Score) -> dict[str, Any]:
    """JSON has no infinity, so an endless duration and an interval's open end are None."""
    return {
        "payoff": score.payoff,
        "low": score.low,
        "high": _finite(score.high),
        "site": score.site,
        "duration": _finite(score.duration),
        "after": score.after,
        "too_short": score.too_short,
        "overdue": score.overdue,
        "at_least": score.at_least,
        "breaks": [asdict(gap) | {"seconds": gap.seconds} for gap in score.breaks],
    }


def exact_fields(score: Score) -> dict[str, Any]:
    """The payoff and attack alone, for a score that does not come from the log's own gaps."""
    payoffs = {key: _finite(getattr(score, key)) for key in ("payoff", "low", "high")}
    return payoffs | {"site": score.site, "duration": _finite(score.duration)}


def noise_fields(scores: Sequence[Score]) -> dict[str, Any]:
    """What the ``full`` score's object gains from the comparison with the ``local`` one."""
    note = below_local_note(scores)
    return {"below_local": bool(note), "note": note or None}


def _finite(value: float) -> float | None:
    return None if math.isinf(value) else value
