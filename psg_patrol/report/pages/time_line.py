"""The time line: a row for each site and for each state of the robot, which a script draws."""

from __future__ import annotations

import math
from typing import Any

from psg_patrol.formats.event_log import EventKind
from psg_patrol.report.pages.markup import Html, note, scrolling, tag
from psg_patrol.report.pages.replay import menu
from psg_patrol.report.plain_words import counted, duration, how_often
from psg_patrol.report.shift.periods import Cover, State, site_of
from psg_patrol.report.shift.review import Review
from psg_patrol.report.shift.waits import Waits

_MOST_ROWS_UNFOLDED = 30
_WINDOWS = (86_400, 28_800, 7200, 1800)
_MARKS: dict[str, str] = {
    EventKind.TASK_DONE: "task",
    EventKind.TASK_FAILED: "failure",
    EventKind.ALARM: "alarm",
}
_KEY = {
    "miss": "not reached",
    "task": "task done",
    "failure": "task failed",
    "alarm": "alarm",
}


def time_line_data(review: Review) -> dict[str, Any]:
    """The spans of each state, and for each site its marks, closed spans and longest wait."""
    sites: dict[int | None, dict[str, Any]] = {
        waits.site: {
            "longest": waits.longest_on_duty._asdict(),
            "closed": Cover(p for p in review.periods if p.site == waits.site).spans,
            "marks": {},
        }
        for waits in review.waits
    }
    marks = [(event.site, _MARKS.get(event.kind), event.seconds) for event in review.events]
    marks += [(miss.site, "miss", miss.seconds) for miss in review.misses]
    numbers = {name: site_of(review.game, name) for name in {name for name, _, _ in marks}}
    for name, mark, seconds in marks:
        if mark and numbers[name] in sites:
            sites[numbers[name]]["marks"].setdefault(mark, []).append(round(seconds, 1))
    return {"states": {state: cover.spans for state, cover in _states(review)}, "sites": sites}


def time_line_section(review: Review, data: dict[str, Any]) -> Html:
    """The rows, with their figures as text. ``data`` is from :func:`time_line_data`."""
    titles = (tag("th", title, scope="col") for title in ("Site", "Visits", "Longest wait"))
    axis = tag("th", tag("canvas", id="axis", role="img", aria_label="Time"), class_="track")
    rows = [_state_row(state, cover) for state, cover in _states(review)]
    rows += [_site_row(review, waits) for waits in review.waits]
    lines = tag("table", tag("thead", tag("tr", *titles, axis)), tag("tbody", *rows), id="lines")
    windows = {0: "the whole shift"} | {w: duration(w) for w in _WINDOWS if w < review.end}

    key = {"waits": "time since the last visit", "longest": "longest wait"}
    if review.game.has_idle_limits:
        key["promise"] = "promise"
    if any(period.state in (State.OFF_DUTY, State.CLOSED) for period in review.periods):
        key["excused"] = "off duty or closed"
    shown = {mark for site in data["sites"].values() for mark in site["marks"]}
    key |= {mark: text for mark, text in _KEY.items() if mark in shown}
    entries = (tag("li", tag("canvas", data_sample=mark), text) for mark, text in key.items())
    is_long = len(rows) > _MOST_ROWS_UNFOLDED
    return tag(
        "div",
        note(
            "The weakest site comes first. Each tooth is one wait, and drops at a visit; each row "
            "has its own height. Choose a name to replay its longest wait.",
            f" The list scrolls, and has all {len(review.waits)} sites." if is_long else "",
        ),
        tag("div", menu("Show", windows), tag("ul", *entries, class_="key"), class_="choices"),
        scrolling("Time line", lines, class_="long-list" if is_long else ""),
    )


def _states(review: Review) -> list[tuple[str, Cover]]:
    covers = (
        (state.value, Cover(period for period in review.periods if period.state is state))
        for state in State
        if state is not State.CLOSED
    )
    return [(state, cover) for state, cover in covers if cover.spans]


def _state_row(state: str, cover: Cover) -> Html:
    return tag(
        "tr",
        tag("th", f"Robot {state}", scope="row"),
        tag("td", f"{len(cover.spans):,}\N{MULTIPLICATION SIGN}"),
        tag("td", duration(cover.seconds), tag("small", "in all")),
        _track(f"When the robot was {state}"),
        data_state=state,
    )


def _site_row(review: Review, waits: Waits) -> Html:
    name, wait = review.game.names[waits.site], waits.longest_on_duty
    remarks = []
    if waits.times_late:
        late = f"late {how_often(waits.times_late)}; {duration(waits.promised)} promised"
        remarks.append(tag("small", late, class_="late"))
    elif math.isfinite(waits.promised):
        remarks.append(tag("small", f"{duration(waits.promised)} promised"))
    if waits.longest.seconds > wait.seconds:
        remarks.append(tag("small", f"{duration(waits.longest.seconds)} with time off"))
    when = review.clock.span_words(wait.start, wait.end)
    return tag(
        "tr",
        tag("th", tag("button", name, type="button", data_replay=waits.site), scope="row"),
        tag("td", f"{waits.visits:,}"),
        tag("td", duration(wait.seconds), *remarks),
        _track(f"{counted(waits.visits, 'visit')}, with the longest wait {when}"),
        data_site=waits.site,
    )


def _track(description: str) -> Html:
    return tag("td", tag("canvas", role="img", aria_label=description), class_="track")
