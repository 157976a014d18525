"""What ``minimax`` aimed for and what it achieved, as plain text."""

from __future__ import annotations

from collections.abc import Sequence

from psg_patrol.game import BreakInScore, Game, Penalty, Score, exact_score
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_phrase
from psg_patrol.report.text import figure
from psg_patrol.strategies import ALGORITHMS, Settings, Solution

_TRACKER = "a tracking attacker, who sees which way the robot leaves"


def aim_phrase(
    game: Game, settings: Settings, visibility: str, penalty: Penalty | float | str | None
) -> str:
    """The attacker that ``settings`` are tuned against. Only ``minimax`` plans for a range."""
    if game.has_break_ins:
        return f"visibility {visibility}, {break_in_phrase(game)}"
    least, largest = game.penalty_range(penalty)
    if least == largest or not ALGORITHMS[settings.algorithm].optimised:
        return text.attacker_phrase(game, visibility, penalty)
    phrase = f"visibility {visibility}, any penalty from {figure(least)} to {figure(largest)}"
    if penalty is None and game.layout.penalty is None:
        return f"{phrase} (none was given, so up to the loop payoff)"
    return phrase


def solution_lines(solution: Solution, tracked: Sequence[Score | BreakInScore] = ()) -> list[str]:
    """The solution's figures, with a row for each penalty if it was made for a range.

    Args:
        tracked: what a tracking attacker gets, for each of the solution's ``figures``.
    """
    lines = [text.solution_line(solution)]
    if solution.over_range:
        lines += _range_table(solution, tracked).splitlines()
    elif tracked and solution.visibility != "tracking":
        (score,) = tracked
        payoff = text.exact_payoff(score.payoff, score.high, solution.penalty)
        if isinstance(score, BreakInScore):
            payoff += f", at a capture chance of {figure(score.capture)}"
        lines.append(f"{_TRACKER}, gets {payoff}")
    return lines + _stays_note(solution)


def _stays_note(solution: Solution) -> list[str]:
    """Stays flatter the payoff of a ``full`` attacker, who could always act as a ``local`` one."""
    chain = solution.chain
    if solution.visibility != "full" or solution.capture or not chain.matrix.diagonal().any():
        return []
    local = exact_score(chain, "local", solution.penalty).payoff
    if local <= 1.001 * solution.high:
        return []
    return [
        f"the robot stays in place at times; one who waits for it to leave gets {figure(local)}"
    ]


def _range_table(solution: Solution, tracked: Sequence[Score | BreakInScore]) -> str:
    loop_payoff = solution.chain.game.loop_payoff or 1.0
    header = ["penalty", "payoff", "no patrol gets below"]
    rows = [
        [
            f"{figure(at.penalty)} ({at.penalty / loop_payoff:.3g}x)",
            text.exact_payoff(at.payoff, at.high, at.penalty),
            figure(at.lower_bound),
        ]
        for at in solution.over_range
    ]
    if tracked and solution.visibility != "tracking":
        header.append("a tracking attacker gets")
        for row, at, score in zip(rows, solution.over_range, tracked, strict=True):
            row.append(text.exact_payoff(score.payoff, score.high, at.penalty))
    return text.table(header, rows)
