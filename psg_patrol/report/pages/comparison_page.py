"""The comparison of all patrols, as one page."""

from __future__ import annotations

import io

from psg_patrol.game import BreakInScore, Game, Trace, idle_times
from psg_patrol.report import text
from psg_patrol.report.charging_text import stops_line, top_up_line
from psg_patrol.report.pages.markup import Html, data_address, document, note, scrolling, table, tag
from psg_patrol.report.pages.replay import replay_section
from psg_patrol.report.pages.side_by_side import side_by_side_data
from psg_patrol.report.plain_words import INTRUDERS, percent
from psg_patrol.report.plots import penalty_plot
from psg_patrol.report.text import figure
from psg_patrol.studies.comparison import Comparison, Standing


def verdict(comparison: Comparison) -> str:
    """The best choice, in a few sentences."""
    best, loop = comparison.best, comparison.ranking["tour"].score
    sentences = [
        f"Best: {best.settings}. It leaves the attacker {figure(best.score.payoff)}, "
        f"where the {_loop_name(comparison)} leaves {figure(loop.payoff)}."
    ]
    if isinstance(best.score, BreakInScore) and isinstance(loop, BreakInScore):
        sentences.append(
            f"Its capture chance is {percent(best.score.capture)} where it is least, and the "
            f"loop's {percent(loop.capture)}."
        )
    else:
        less, more = (figure(score.payoff) for score in best.if_wrong)
        sentences.append(
            f"If the real penalty is a quarter of the guess, it leaves {less}; if four times, "
            f"{more}."
        )
    if comparison.visibility != "tracking":
        sentences.append(
            "An attacker who sees which way the robot drives off gets "
            f"{figure(best.tracking.payoff)}."
        )
    return " ".join(sentences)


def comparison_page(comparison: Comparison, title: str, attacker: str, params_file: str) -> str:
    """The page, given a description of the ``attacker`` and the best choice's parameter file."""
    game, best, heading = comparison.game, comparison.best, f"Patrols for {title}"
    facts = f"The attacker has {attacker}. Weakest site: {text.attack_of(best.score)}."
    body = [
        tag("h1", heading),
        tag("p", "Lower payoffs are better: they are what an intruder gains.", class_="subtitle"),
        tag("div", tag("p", tag("strong", verdict(comparison))), tag("p", facts), class_="answer"),
        *_charging(comparison),
        tag("h2", f"The {_loop_name(comparison)} and the best patrol"),
        note(
            f"Both are simulated, each against an intruder who {INTRUDERS[comparison.visibility]}, "
            "knows its habits, and tries at every chance. Wider ways are used more often; point "
            "at one for its share. That helps an intruder too, so keep this page private."
        ),
        replay_section(game, [_loop_name(comparison).capitalize(), str(best.settings)]),
        *_chart(comparison),
        *_ranking(comparison),
        *closing_sections(game, comparison.trace, params_file),
    ]
    against = comparison.visibility, comparison.penalty, comparison.memory
    replay = side_by_side_data(game, best.settings, comparison.trace, *against)
    return document(heading, body, replay)


def closing_sections(game: Game, trace: Trace, params_file: str) -> list[Html]:
    """The best patrol's parameter file, and the idle times in its ``trace``."""
    idle = text.guarded(game, idle_times(game, trace))
    idle.sort(key=lambda site: -site.longest)
    launch = tag("code", "ros2 launch psg_patrol patrol.launch.py params_file:=patrol.yaml")
    return [
        tag("h2", "Parameter file for the best patrol"),
        scrolling("Parameter file", tag("pre", params_file)),
        note("Save it as patrol.yaml, and run ", launch, "."),
        tag("h2", "Idle times under the best patrol"),
        table("Idle times", *text.idle_table(idle)),
        note(
            f"From {len(trace):,} simulated visits. A random patrol's longest gap grows "
            "with the time that it runs."
        ),
    ]


def _loop_name(comparison: Comparison) -> str:
    return "top-up loop" if comparison.game.layout.battery else "fixed loop"


def _charging(comparison: Comparison) -> list[Html]:
    game = comparison.game
    if not game.layout.battery:
        return []
    return [
        note(
            "All patrols charge. The yardstick, listed as tour, is a fixed loop that charges a "
            f"little on every round: {top_up_line(game)}. In {len(comparison.trace):,} visits, "
            f"the best patrol makes {stops_line(game, comparison.trace)}."
        )
    ]


def _ranking(comparison: Comparison) -> list[Html]:
    standings = comparison.ranking.values()
    notes = [
        f"{standing.settings}, exactly: {text.solution_line(standing.settings.solution)}."
        for standing in standings
        if standing.settings.solution and not comparison.game.layout.battery
    ]
    if any(standing.score.too_short for standing in standings):
        notes.append("* Some site is visited so seldom that the payoff may be much higher.")
    notes += [f"{name} was left out: {reason}." for name, reason in comparison.left_out.items()]
    tracking = "Tracking is what an attacker gets who also sees which way the robot drives off."
    if comparison.game.has_break_ins:
        title, others = "Against break-ins", ("capture chance", "least at")
        lead = "A payoff is the site's weight times the chance of getting away."
    else:
        title, others = "At your penalty", ("at ¼ of it", "at 4 times")
        lead = "A penalty is a guess, so two columns show the same patrols at other real ones."
    header = ("patrol", "payoff", "95% interval", *others, "tracking", "best attack")
    rows = map(_row, standings)
    return [
        tag("h2", title),
        note(f"{lead} {tracking}"),
        table("Ranking", header, rows),
        *map(note, notes),
    ]


def _row(standing: Standing) -> list[object]:
    score = standing.score
    others = [figure(wrong.payoff) for wrong in standing.if_wrong]
    if isinstance(score, BreakInScore):
        others = [figure(score.capture), score.weakest]
    return [
        standing.settings,
        figure(score.payoff) + (" *" if score.too_short else ""),
        text.interval(score.low, score.high),
        *others,
        figure(standing.tracking.payoff),
        text.attack_of(score),
    ]


def _chart(comparison: Comparison) -> list[Html]:
    if not comparison.curves:
        return []
    loop_payoff = comparison.game.loop_payoff
    unit = loop_payoff or 1
    rows = [
        {
            "series": name,
            "penalty": point.penalty / unit,
            "payoff": point.score.payoff / unit,
            "payoff_error": (point.score.high - point.score.payoff) / unit,
        }
        for name, curve in comparison.curves.items()
        for point in curve
    ]
    image = io.BytesIO()
    penalty_plot(rows).savefig(image, format="svg", metadata={"Date": None})
    source = data_address("image/svg+xml", image.getvalue())
    whose = "your" if comparison.game.layout.battery else "its"
    description = "Each algorithm's payoff against the penalty"
    return [
        tag("h2", "Payoff against penalty"),
        scrolling("Chart", tag("img", alt=description, src=source)),
        note(
            f"Lower is better. One loop payoff is {figure(loop_payoff)}: what an attacker gathers "
            "in the worst gap of a fixed loop that never charges. Bars are 95% intervals. Each "
            f"point is tuned for {whose} penalty. A very random patrol can be worse than a "
            "simulation shows."
        ),
    ]
