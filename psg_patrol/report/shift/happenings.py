"""What else a shift's record holds, in plain words: summed up, and one by one."""

from __future__ import annotations

from collections import Counter

from psg_patrol.formats.event_log import EventKind
from psg_patrol.game.shifts import OFF
from psg_patrol.report.plain_words import counted, duration, how_often, in_a_row
from psg_patrol.report.shift.periods import Cover, State
from psg_patrol.report.shift.review import Review

_ROUTINE = (EventKind.TASK_DONE, EventKind.DOCKED, EventKind.UNDOCKED)
_COUNTED = {
    EventKind.TASK_FAILED: "A task failed",
    EventKind.DOCKING_FAILED: "Docking failed",
    EventKind.UNDOCKING_FAILED: "Undocking failed",
    EventKind.BATTERY_FAULT: "The battery reported a fault",
    EventKind.LANE_CLOSED: "A lane was closed",
    EventKind.RELOADED: "The sites file was loaded again",
}


def summary(review: Review) -> list[str]:
    """A sentence or two for each kind of thing that happened."""
    lines = [line for state in State if (line := _state_line(review, state))]
    if review.misses:
        sites = Counter(miss.site for miss in review.misses).most_common()
        where = in_a_row([f"{site} {how_often(count)}" for site, count in sites])
        lines.append(f"{review.robot.capitalize()} failed to reach {where}.")
    counts = Counter(event.kind for event in review.events)
    if done := counts[EventKind.TASK_DONE]:
        subject = "The robots" if review.robots else "The robot"
        lines.append(f"{subject} did {counted(done, 'task')}.")
    lines += [f"{what} {how_often(counts[k])}." for k, what in _COUNTED.items() if counts[k]]
    if settings := sum(gap.kind != OFF for gap in review.timeline.breaks):
        lines.append(
            f"The robot's clock was set {how_often(settings)}, so the times of day jump. How long "
            "the robot was away then is not known."
        )
    return [*lines, *review.flaws]


def diary(review: Review) -> list[tuple[float, str, str, str]]:
    """When, what, where and the details of each miss and event, but for the routine ones."""
    rows = [(miss.seconds, "not reached", miss.site, miss.reason) for miss in review.misses]
    rows += [
        (event.seconds, event.kind.replace("_", " "), event.site, event.detail)
        for event in review.events
        if event.kind not in _ROUTINE
    ]
    rows += [
        (period.start, "silent", "", f"no visit for {duration(period.end - period.start)}")
        for period in review.periods
        if period.state is State.SILENT
    ]
    return sorted(rows, key=lambda row: row[0])


def _state_line(review: Review, state: State) -> str:
    periods = [period for period in review.periods if period.state is state]
    if not periods:
        return ""
    if state is State.CLOSED:
        sites = dict.fromkeys(period.site for period in periods if period.site is not None)
        closed = {site: Cover(p for p in periods if p.site == site).seconds for site in sites}
        parts = [f"{review.game.names[site]} for {duration(t)}" for site, t in closed.items()]
        return f"Closed, and so not guarded: {in_a_row(parts)}."
    cover = Cover(periods)
    if len(cover.spans) == 1:
        extent = f"for {duration(cover.seconds)}, {review.clock.span_words(*cover.spans[0])}"
    else:
        extent = f"{how_often(len(cover.spans))}, for {duration(cover.seconds)} in all"
    line = f"{review.robot.capitalize()} was {state.value} {extent}."
    if state is State.OFF_DUTY:
        return f"{line} It guarded no site then."
    if state is State.SILENT:
        return f"{line} The log gives no reason: it may have been switched off, or stuck."
    return line
