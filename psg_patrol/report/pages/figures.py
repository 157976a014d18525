"""The end of the shift report, for an engineer: the figures that ``psg-patrol score`` gives."""

from __future__ import annotations

from collections.abc import Mapping

from psg_patrol.game import BreakInScore, Score
from psg_patrol.game.idleness import idle_times_on
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_phrase
from psg_patrol.report.noise import noise_notes
from psg_patrol.report.pages.markup import Html, note, table, tag
from psg_patrol.report.shift.review import Review
from psg_patrol.report.team_text import attack_on_a_team
from psg_patrol.report.text import figure
from psg_patrol.studies.loop_baseline import AnyScore, LoopBaseline


def figures_section(review: Review) -> Html:
    """The payoffs and idle times, folded away."""
    game, scores = review.game, review.scores
    parts = [
        note(
            "These are the figures of psg-patrol score. A payoff is what the best attack gains on "
            f"average, less a penalty of {figure(review.penalty)} when it is caught. The loop "
            f"payoff is {figure(game.loop_payoff)}."
        ),
        _payoffs("Payoffs", review, scores),
    ]
    remarks = noise_notes(list(scores.values()))
    if any(score.too_short for score in scores.values()):
        remarks.append(text.TOO_SHORT_WARNING)
    parts += [note(f"Note: {remark}.") for remark in remarks]
    if game.has_break_ins:
        parts.append(note(f"Against {break_in_phrase(game)}, which have no penalty:"))
        parts.append(_payoffs("Break-ins", review, review.whole))
    if review.on_duty != review.whole:
        parts += [
            note(
                "The plain words go by these instead. They run to the end of the record, and "
                "leave out the waits in which a site was closed or the patrol off duty."
            ),
            _payoffs("Payoffs on duty", review, review.on_duty),
        ]
    idle = text.guarded(game, idle_times_on(review.timeline))
    parts.append(table("Idle times", *text.idle_table(idle)))
    return tag("details", tag("summary", "Figures for an engineer"), *parts)


def _payoffs(name: str, review: Review, scores: Mapping[str, AnyScore]) -> Html:
    rows = [_cells(score, review.loop) for score in scores.values()]
    return table(name, list(rows[0]), [list(row.values()) for row in rows])


def _cells(score: AnyScore, baseline: LoopBaseline) -> dict[str, str]:
    """A row, by the titles of its columns."""
    at_least = isinstance(score, Score) and score.at_least
    cells = {
        "visibility": score.visibility,
        "payoff": text.payoff_phrase(score.payoff, score.too_short, at_least),
        "95% interval": text.interval(score.low, score.high),
    }
    if type(loop := baseline.score(score.visibility)) is type(score):
        cells[baseline.name] = figure(loop.payoff)
    if isinstance(score, BreakInScore):
        cells |= {"capture chance": figure(score.capture), "least at": score.weakest}
    return cells | {"best attack": attack_on_a_team(score)}
