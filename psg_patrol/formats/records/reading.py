"""Reading a shift's record: a trace with the files beside it, or else a bag."""

from __future__ import annotations

import glob
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.sites import name_key
from psg_patrol.formats.event_log import EVENTS_ENDING, EVENTS_HEADER, Event, EventKind, read_events
from psg_patrol.formats.records.record import Miss, ShiftRecord
from psg_patrol.formats.records.rosbag import is_bag, read_bag
from psg_patrol.formats.text.files import decoded, read_bytes
from psg_patrol.formats.text.table import Table, from_cell
from psg_patrol.formats.trace_csv import LOG_HEADER, TEAM_LOG_HEADER, read_trace
from psg_patrol.formats.visit_log import MISSES_ENDING, MISSES_HEADER, beside
from psg_patrol.game import Game, Trace
from psg_patrol.game.trace import MAX_TIME
from psg_patrol.values import Range, number, user_path

_HEADERS = tuple(
    f"{','.join(header)}\n".encode()
    for header in (LOG_HEADER, LOG_HEADER[:2], TEAM_LOG_HEADER, MISSES_HEADER, EVENTS_HEADER)
)
_WHOLE_MISS = re.compile(r'[^,]*,([^",]*|".*"),\d+,([^",\0\ufffd]*|"([^"]|"")*")')
"""Only its reason may be cut short."""

_CUT_OFF = "The file of {} seems cut off in its last line, so one of them may be missing."
_OF_ONE_ROBOT = (
    *(EventKind.PAUSED, EventKind.RESUMED, EventKind.PARKED, EventKind.RELEASED),
    *(EventKind.DOCKED, EventKind.UNDOCKED, EventKind.ALARM, EventKind.ALARM_ENDED),
    *(EventKind.SITE_CLOSED, EventKind.SITE_OPENED),
)
"""These begin or end a state that says nothing of a team, whose other robots cover."""


def read_record(path: str | Path, game: Game, namespace: str | None = None) -> ShiftRecord:
    """Read a visit log with its misses and events, a planned trace, or a rosbag2 recording.

    Args:
        namespace: the patrol to read, if a bag holds several.
    """
    path = user_path(path)
    if is_bag(path):
        with located(path):
            record = read_bag(path, game, namespace)
    elif namespace is not None:
        raise PatrolError(f"{path}: is no bag, and so has no namespaces; leave that option out")
    else:
        record = _from_tables(path, game)
    return replace(record, flaws=[*record.flaws, *_strangers(record, game)])


def files_of(path: str | Path) -> list[Path]:
    """All that :func:`read_record` may read."""
    path = user_path(path)
    if path.is_dir():
        return [file for file in path.iterdir() if file.suffix != ".html"]
    endings = MISSES_ENDING, EVENTS_ENDING
    of_robots = (path.parent.glob(f"{glob.escape(path.stem)}.*.{ending}") for ending in endings)
    return [path, *(beside(path, ending) for ending in endings), *itertools.chain(*of_robots)]


def _from_tables(path: Path, game: Game) -> ShiftRecord:
    flaws = [_CUT_OFF.format("visits")] if _torn_line(path) else []
    trace = _visits(path, game)
    if not trace.is_of_a_team:
        return ShiftRecord(trace, *_side_files(path, "", flaws), flaws)
    events: list[Event] = []
    misses: list[Miss] = []
    for robot in filter(str.isidentifier, trace.robot_names):
        own_events, own_misses = _side_files(path, robot, flaws)
        events += [event for event in own_events if event.kind not in _OF_ONE_ROBOT]
        misses += own_misses
    return ShiftRecord(trace, sorted(events), sorted(misses), flaws)


def _side_files(log: Path, robot: str, flaws: list[str]) -> tuple[list[Event], list[Miss]]:
    """One robot's events and misses. What is wrong with their files is added to ``flaws``."""
    of_events, of_misses = beside(log, EVENTS_ENDING, robot), beside(log, MISSES_ENDING, robot)
    files = {"misses": of_misses, "events": of_events}
    flaws += [_CUT_OFF.format(what) for what, file in files.items() if _torn_line(file)]
    events = read_events(of_events) if _has_content(of_events) else []
    misses = _misses(of_misses) if _has_content(of_misses) else []
    _require_times(of_events, events)
    _require_times(of_misses, misses)
    return events, misses


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _torn_line(path: Path) -> int:
    """The last line's number, if it lacks the line end that we always write; else 0."""
    if not path.is_file():  # a pipe can be read only once
        return 0
    with located(path):
        data = read_bytes(path)
    is_ours = data.startswith(_HEADERS)
    return data.count(b"\n") + 1 if is_ours and not data.endswith(b"\n") else 0


def _visits(path: Path, game: Game) -> Trace:
    try:
        return read_trace(path, game)
    except PatrolError as error:
        if f": line {_torn_line(path)}: " not in str(error):
            raise
        raise PatrolError(f"{error}. That last line seems to be cut off; delete it") from None


def _misses(path: Path) -> list[Miss]:
    misses, may_be_torn = [], _torn_line(path)
    with located(path):
        data = read_bytes(path)
        whole, _, last = data.rpartition(b"\n")
        is_torn = may_be_torn and not _WHOLE_MISS.fullmatch(last.decode(errors="replace"))
        text = decoded(path, whole if is_torn else data)
        table = Table(text, {"time", "site"}.issubset, "the columns time and site")
        for line, cells in table.rows():
            row = {k: from_cell(cell.strip()) for k, cell in zip(table.keys, cells, strict=True)}
            with located(f"line {line}"):
                seconds = table.number("time", row["time"])
            misses.append(Miss(seconds, row["site"], row.get("reason", "")))
    return misses


def _require_times(path: Path, entries: Sequence[Event | Miss]) -> None:
    with located(path):
        for entry in entries:
            number("time, in seconds,", entry.seconds, Range(-MAX_TIME, MAX_TIME))


def _strangers(record: ShiftRecord, game: Game) -> Iterator[str]:
    kinds = {event.kind for event in record.events} - {kind.value for kind in EventKind}
    if kinds:
        yield f"Events of an unknown kind are only listed: {listing(sorted(kinds), 5)}."
    known = {"", *map(name_key, game.names)}
    named = {miss.site for miss in record.misses} | {event.site for event in record.events}
    if strangers := sorted(name for name in named if name_key(name) not in known):
        yield f"Misses or events name places that are not in the sites file: {listing(strangers)}."
