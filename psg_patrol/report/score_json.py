"""A score as the fields of a JSON object."""

from __future__ import annotations

import math
from typing import Any

from psg_patrol.game import Score


def score_fields(score: Score) -> dict[str, Any]:
    """An attack that goes on until it is caught has a duration of None."""
    return {
        "payoff": score.payoff,
        "low": score.low,
        "high": score.high,
        "site": score.site,
        "duration": None if math.isinf(score.duration) else score.duration,
        "after": score.after,
        "too_short": score.too_short,
        "overdue": score.overdue,
    }
