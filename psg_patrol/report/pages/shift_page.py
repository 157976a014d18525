"""The shift report: one page for whoever is in charge of a site."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.formats.records.reading import files_of, read_record
from psg_patrol.formats.text.files import replacing
from psg_patrol.game import Game
from psg_patrol.report.pages import runs
from psg_patrol.report.pages.figures import figures_section
from psg_patrol.report.pages.markup import Html, document, note, table, tag
from psg_patrol.report.pages.replay import replay_section
from psg_patrol.report.pages.scene import scene_data
from psg_patrol.report.pages.time_line import time_line_data, time_line_section
from psg_patrol.report.plain_words import counted, duration
from psg_patrol.report.shift import happenings
from psg_patrol.report.shift.answers import Answer, answers
from psg_patrol.report.shift.clock import FIRST_DATE
from psg_patrol.report.shift.review import Review, review_shift
from psg_patrol.values import user_path

_MOST_DIARY_ROWS = 500
_PRIVATE = (
    "This page shows where the robot went, and where it was weak. Pass it only to people whom you "
    "trust. It holds neither the patrol's chances nor a seed, but its habits can be learned from "
    "past routes."
)


def write_report(
    game: Game, log: str | Path, output: str | Path, title: str = "", **attacker: Any
) -> Review:
    """Write the page for a log, a trace or a bag. ``attacker`` is for :func:`review_shift`."""
    require_other_file(user_path(output), log)
    review = review_shift(game, read_record(log, game), **attacker)
    with replacing(user_path(output)) as stream:
        stream.write(shift_page(review, title))
    return review


def require_other_file(output: Path, log: str | Path) -> None:
    """Refuse to write a page over the record that it is made from."""
    if output.exists() and any(file.exists() and output.samefile(file) for file in files_of(log)):
        raise PatrolError(f"{output}: is part of the log; write to another file")


def shift_page(review: Review, title: str = "") -> str:
    """The page's text. ``title`` names the place."""
    heading, lines = f"Patrol report: {title}" if title else "Patrol report", time_line_data(review)
    promise, weakest, loop = answers(review)
    replay = tag("button", "Replay it", type="button", data_replay=review.waits[0].site)
    cards = _card(promise), _card(weakest, replay), _card(loop, *_bars(review))
    body = [
        tag("h1", heading),
        tag("p", _subtitle(review), class_="subtitle"),
        tag("div", *cards, class_="answers"),
        *_what_else(review),
        tag("p", _PRIVATE, class_="private"),
        tag("h2", "Replay"),
        note(
            "The visits are the log's. The intruders are not real: a simulated one, who "
            f"{review.intruder}, has studied this log and tries at every chance."
        ),
        replay_section(review.game, [""], review.loop.name),
        tag("h2", "Each site through the shift"),
        time_line_section(review, lines),
        *_diary(review),
        figures_section(review),
    ]
    data = {
        "scene": scene_data(review.game, [review.trace], review.loop.worst),
        "runs": [_run(review)],
        "end": review.end,
        "clock": {"steps": review.clock.steps, "firstDate": FIRST_DATE},
        "lines": lines,
        "loopName": review.loop.name,
    }
    return document(heading, body, data)


def _subtitle(review: Review) -> str:
    visits, sites = counted(len(review.trace), "visit"), counted(len(review.waits), "site")
    if review.robots:
        visits += f" by {counted(len(review.trace.by_robot()), 'robot')}"
    when = review.clock.span_words(0, review.end)
    zone = review.clock.zone
    return f"{visits} to {sites} in {duration(review.end)}, {when}{f' ({zone})' if zone else ''}"


def _card(answer: Answer, *extras: Html) -> Html:
    return tag(
        "section",
        tag("h2", answer.question),
        tag("p", answer.short, class_="short"),
        tag("p", _units_kept(" ".join(answer.sentences))),
        *extras,
        class_=f"answer {answer.tone}",
    )


def _units_kept(words: str) -> str:
    """No line may break between a number and its unit."""
    return re.sub(r"(?<=\d) (?=(?:d|h|min|s)\b)", "\N{NO-BREAK SPACE}", words)


def _bars(review: Review) -> list[Html]:
    ours, loop = review.best_plan(review.visibility), review.loop.score(review.visibility)
    if ours.too_short or not loop.payoff:
        return []
    most = max(ours.payoff, loop.payoff)
    bars = (
        tag("label", name, tag("meter", value=f"{score.payoff / most:.3f}"), class_="bar")
        for name, score in (("this shift", ours), (review.loop.name, loop))
    )
    return [tag("small", "What the intruder gains"), *bars]


def _what_else(review: Review) -> list[Html]:
    lines = happenings.summary(review)
    if not lines:
        return []
    items = (tag("li", _units_kept(line)) for line in lines)
    return [tag("h2", "What else happened"), tag("ul", *items, id="else")]


def _diary(review: Review) -> list[Html]:
    entries = happenings.diary(review)
    if not entries:
        return []
    rows = [(review.clock.words(when), *rest) for when, *rest in entries[-_MOST_DIARY_ROWS:]]
    count = f"{len(rows)}" if len(rows) == len(entries) else f"last {len(rows)} of {len(entries):,}"
    events = table("Events", ("When", "What", "Where", "Details"), rows)
    return [tag("details", tag("summary", f"Misses and events, one by one ({count})"), events)]


def _run(review: Review) -> dict[str, Any]:
    game, loop, best = review.game, review.loop, review.best_plan(review.visibility)
    attacks_data = partial(runs.attacks_data, game, worst=loop.worst, is_team=bool(review.robots))
    return {
        "robots": runs.robots_data(game, review.trace.with_times(review.clock.visits)),
        "attacks": {
            runs.BEST_PLAN: attacks_data(best, review.tries(best)),
            runs.LOOP_TRICK: attacks_data(loop.trick, review.trick_tries),
        },
    }
