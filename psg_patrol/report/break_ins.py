"""Break-in scores as plain text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from psg_patrol.game import BreakInScore, Game
from psg_patrol.report import text
from psg_patrol.report.text import figure


def break_in_phrase(game: Game) -> str:
    """How long break-ins take."""
    return text.break_ins_of(*game.break_in_span)


def break_in_line(score: BreakInScore) -> str:
    """A score in one line. An exact one has no interval."""
    line = f"capture chance {figure(score.capture)}"
    if score.capture_low < score.capture_high:
        line += f" ({text.interval(score.capture_low, score.capture_high)})"
    line += f", least at {score.weakest}; payoff {figure(score.payoff)}: {_attack(score)}"
    return f"{line} [too few visits yet]" if score.too_short else line


def break_in_table(game: Game, scores: Iterable[Any], exact: bool = False) -> str:
    """A row for each score, which may be the library's or an adversary's message."""

    def cell(value: float, low: float, high: float, too_short: bool) -> str:
        if exact and low == high:
            return figure(value)
        return f"{text.payoff_phrase(value, too_short, False)} ({text.interval(low, high)})"

    rows = [
        (
            score.visibility,
            cell(score.capture, score.capture_low, score.capture_high, score.too_short),
            score.weakest,
            cell(score.payoff, score.low, score.high, score.too_short),
            _attack(score),
        )
        for score in scores
    ]
    header = ("visibility", "capture chance", "least at", "payoff", "best break-in")
    kind = "exact" if exact else "with 95% intervals"
    return f"{break_in_phrase(game)}, {kind}:\n{text.table(header, rows)}"


def captures_table(scores: Sequence[BreakInScore]) -> str:
    """Each site's least capture chance, under each visibility."""
    header = ("capture chance at", *(score.visibility for score in scores))
    rows = [(site, *(figure(s.captures[site]) for s in scores)) for site in scores[0].captures]
    return text.table(header, rows)


def _attack(score: Any) -> str:
    return text.attack_of(score) if score.site else "every break-in is caught"
