"""What an adversary tells the operator. The ``score`` topic has every figure; the log has news."""

from __future__ import annotations

import math
from typing import NamedTuple

from psg_patrol.game import Score
from psg_patrol.report import text

_SCORE_PAUSE = 600.0
_ALARM_PAUSE = 60.0
_REMINDER_PAUSE = 3600.0
_CHANGE = 0.25


class Line(NamedTuple):
    """A line for the log."""

    text: str
    is_warning: bool = False


class Bulletin:
    """Picks what is new from each score. A healthy patrol gets one line, once it can be scored."""

    def __init__(self) -> None:
        self._told: Score | None = None
        self._told_at = -math.inf
        self._breaks: set[tuple[float, float]] = set()
        self._breaks_at = -math.inf
        self._overdue: set[str] = set()
        self._overdue_at = -math.inf

    def expect_change(self) -> None:
        """Tell the next score that can be trusted, since the earlier one no longer holds."""
        self._told, self._told_at = None, -math.inf

    def news(self, score: Score, visits: int, now: float) -> list[Line]:
        """The lines that ``score`` calls for. ``now`` is in real seconds."""
        lines = self._on_breaks(score, now), self._on_overdue(score, now)
        return [line for line in (*lines, self._on_payoff(score, visits, now)) if line]

    def _on_breaks(self, score: Score, now: float) -> Line | None:
        new = [gap for gap in score.breaks if (gap.start, gap.end) not in self._breaks]
        if not new or now < self._breaks_at + _ALARM_PAUSE:
            return None
        self._breaks, self._breaks_at = {(gap.start, gap.end) for gap in score.breaks}, now
        count = "a break" if len(new) == 1 else f"{len(new)} breaks, the latest"
        return Line(f"left out of the score: {count}: {text.break_phrase(new[-1])}")

    def _on_overdue(self, score: Score, now: float) -> Line | None:
        if not score.overdue:
            had_any, self._overdue = bool(self._overdue), set()
            return Line("no site is overdue any more") if had_any else None
        pause = _REMINDER_PAUSE if self._overdue.issuperset(score.overdue) else _ALARM_PAUSE
        if now < self._overdue_at + pause:
            return None
        self._overdue, self._overdue_at = set(score.overdue), now
        return Line(text.overdue_warning(score.overdue), is_warning=True)

    def _on_payoff(self, score: Score, visits: int, now: float) -> Line | None:
        if score.too_short or score.growing or now < self._told_at + _SCORE_PAUSE:
            return None
        if told := self._told:
            is_noise = score.low <= told.high and told.low <= score.high
            if is_noise or math.isclose(score.payoff, told.payoff, rel_tol=_CHANGE):
                return None
        self._told, self._told_at = score, now
        return Line(f"{visits} visits, {text.score_line(score)}")
