"""Find the attacker's best payoff against a trace."""

from __future__ import annotations

import argparse
import json
import logging
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from multiprocessing.pool import ThreadPool
from typing import Any

from psg_patrol.cli.support import flags, hours, measured, team
from psg_patrol.cli.support.team_score import TeamMarks, warn_of_paces
from psg_patrol.errors import PatrolError, listing
from psg_patrol.formats import read_trace
from psg_patrol.game import ALL_VISIBILITIES, Game, IdleTimes, MeasuredTimes, Score, Trace
from psg_patrol.game.calibration import pace_warning
from psg_patrol.game.idleness import idle_times_on
from psg_patrol.game.scoring import examine, examine_break_ins
from psg_patrol.game.timeline import Timeline
from psg_patrol.options.commands import ScoreOptions
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_table, captures_table
from psg_patrol.report.charging_text import stops_line, top_up_line
from psg_patrol.report.noise import noise_notes
from psg_patrol.report.score_json import break_in_fields, noise_fields, score_fields
from psg_patrol.report.text import figure
from psg_patrol.strategies import Yardsticks, top_up_payoff, yardsticks
from psg_patrol.values import POSITIVE, whole_number

_LOG = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    parser.add_argument("trace", metavar="TRACE", help="A CSV file with the columns time,site.")
    flags.add_options(parser, ScoreOptions, only=["penalty", "memory", "break_after"])
    parser.add_argument("--visibility", help="Only this model: full, local, none or tracking.")
    parser.add_argument(
        "--from-arrival",
        action="store_true",
        help="The paper's rule: none starts at a random arrival, and local at stays too.",
    )
    parser.add_argument("--last", metavar="N", help="Score only the last N visits.")
    parser.add_argument("--until", metavar="SECONDS", help="No more visits came up to this time.")
    parser.add_argument("--idle", action="store_true", help="Add the idle times to the JSON.")
    parser.add_argument("--json", action="store_true", help="Print JSON.")
    team.add_robots(parser)
    measured.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    """Score the trace, and print the scores with the yardsticks and idle times."""
    options = flags.read(arguments, ScoreOptions)
    game = options.game()
    trace = read_trace(arguments.trace, game)
    game, robots = team.behind(game, trace, arguments)
    if arguments.last is not None:
        trace = trace.last(whole_number("last", arguments.last, POSITIVE))
    asked, break_after = options.penalty, options.break_after
    penalty, timeline = game.penalty(asked), Timeline(game, trace, arguments.until, break_after)
    rules = {"memory": options.memory, "from_arrival": arguments.from_arrival}
    visibilities = [options.visibility] if arguments.visibility else ALL_VISIBILITIES
    scores = _scores(timeline, visibilities, penalty, **rules)
    break_ins = []
    if game.has_break_ins:
        break_ins = [examine_break_ins(timeline, name, **rules).score for name in visibilities]
    exact = _measured(game, trace, scores, arguments, break_after)
    marks, idle = yardsticks(game), idle_times_on(timeline)
    _warn(game, scores, idle)
    team_marks = TeamMarks.of(game, robots, penalty) if robots else None
    if trace.is_of_a_team:
        warn_of_paces(game, trace, robots, break_after)
    elif warning := pace_warning(game, trace, break_after=break_after):
        _LOG.warning(warning)
    hours.warn_if_left_out(game)
    top_up = None if robots else _top_up_payoff(game)
    longest = max(text.guarded(game, idle), key=lambda site: site.longest)

    if not arguments.json:
        parts = [f"{len(trace)} visits, {text.penalty_phrase(game, asked)}"]
        parts.append(team_marks.table(scores) if team_marks else _score_table(scores, marks))
        if top_up is not None:
            parts[-1] += f"\n{_beside_the_top_up_loop(game, scores[0], penalty, **rules)}"
        if game.docks:
            parts[-1] += f"\n{stops_line(game, trace, break_after)}"
        if break_ins:
            parts += [break_in_table(game, break_ins), captures_table(break_ins)]
        if breaks := scores[0].breaks:
            gap = f"longest gap: {text.time_span(longest.longest)}, at {longest.site}"
            parts.append(f"{text.break_list(breaks)}\n{gap}")
        if exact:
            parts.append(str(exact))
        print(*parts, text.table(*text.idle_table(idle)), sep="\n\n")
        return 0
    least, largest = game.penalty_range(asked)
    if least < largest or (asked is None and game.layout.penalty is None):
        _LOG.warning(text.penalty_phrase(game, asked))
    facts: dict[str, Any] = {"penalty": penalty, "loop_payoff": marks.loop, "bgt_payoff": marks.bgt}
    facts["top_up_payoff"] = top_up
    facts["longest_gap"] = {"site": longest.site, "seconds": longest.longest}
    report: dict[str, Any] = {}
    for result in scores:
        fields = report[result.visibility] = score_fields(result) | facts
        fields["measured"] = exact.fields(result.visibility) if exact else None
        if team_marks:
            fields |= team_marks.fields(result)
    for found in break_ins:
        report[found.visibility]["break_in"] = break_in_fields(found)
    if {"full", "local"} <= set(report):
        report["full"] |= noise_fields(scores)
    if arguments.idle:
        report["idle"] = [asdict(site) for site in idle]
    print(json.dumps(report, indent=2))
    return 0


def _scores(
    timeline: Timeline, visibilities: Sequence[str], penalty: float, **rules: Any
) -> list[Score]:
    """Two at a time, from the last, which takes longest. Ctrl-C does not wait for this pool."""
    search = partial(examine, timeline, penalty=penalty, **rules)
    with ThreadPool(2) as pool:
        findings = pool.map(search, visibilities[::-1], chunksize=1)
    return [found.score for found in reversed(findings)]


def _top_up_payoff(game: Game) -> float | None:
    """None without a battery. One that is too small for the loop does not stop the scoring."""
    try:
        return top_up_payoff(game) if game.layout.battery else None
    except PatrolError as error:
        _LOG.warning("there is no top-up loop to compare with: %s", error)
        return None


def _beside_the_top_up_loop(
    game: Game, result: Score, penalty: float, memory: int, from_arrival: bool
) -> str:
    if from_arrival and result.visibility in ("local", "none"):
        return top_up_line(game)
    payoff = None if result.too_short or result.at_least else result.payoff
    return top_up_line(game, result.visibility, penalty, memory=memory, payoff=payoff)


def _measured(
    game: Game,
    trace: Trace,
    scores: list[Score],
    arguments: argparse.Namespace,
    break_after: float | None,
) -> measured.Measured | None:
    try:
        if trace.is_of_a_team:
            raise PatrolError("that is worked out for one robot, and the log is a team's")
        times = MeasuredTimes(game, trace, break_after=break_after)
    except PatrolError as error:
        if measured.names_a_strategy(arguments):
            _LOG.warning("no payoff under measured travel times: %s", error)
        return None
    return measured.measure(game, times, [result.visibility for result in scores], arguments)


def _warn(game: Game, scores: list[Score], idle: list[IdleTimes]) -> None:
    if any(result.too_short for result in scores):
        _LOG.warning(text.TOO_SHORT_WARNING)
    if scores[0].overdue:
        _LOG.warning(text.overdue_warning(scores[0].overdue))
    if breaks := scores[0].breaks:
        _LOG.warning("the trace has %d break(s); the payoffs are within its shifts", len(breaks))
    limits = game.to_seconds(game.idle_limits)
    if late := [
        site.site for site, limit in zip(idle, limits, strict=True) if site.longest > limit
    ]:
        _LOG.warning("max_idle was exceeded at %s", listing(late))


def _score_table(scores: list[Score], marks: Yardsticks) -> str:
    rows = [
        (
            result.visibility,
            text.payoff_phrase(result.payoff, result.too_short, result.at_least),
            text.interval(result.low, result.high),
            *(f"{result.payoff / mark:.2f}" if mark else "-" for mark in (marks.loop, marks.bgt)),
            text.attack_of(result),
        )
        for result in scores
    ]
    header = ("visibility", "payoff", "95% interval", "of loop", "of BGT", "best attack")
    table = "\n".join([text.table(header, rows), *noise_notes(scores)])
    return (
        f"{table}\n\nloop payoff {figure(marks.loop)}, BGT payoff "
        f"{figure(marks.bgt)}, lower bound under full visibility {figure(marks.lower_bound)}"
    )
