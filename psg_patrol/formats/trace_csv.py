"""Traces as CSV: the header ``time,site``, then seconds at arrival and the site's name.

A team's trace also has the column ``robot``.
"""

from __future__ import annotations

import csv
import logging
import re
from array import array
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import IO

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.text.files import decoded, read_bytes
from psg_patrol.formats.text.table import Table, as_cell, from_cell
from psg_patrol.game import Game, Trace
from psg_patrol.game.trace import MAX_ROBOTS, order_of_a_team
from psg_patrol.values import user_path

LOG_HEADER = ("time", "site", "run", "sequence")
TEAM_LOG_HEADER = (*LOG_HEADER, "robot")
_ROWS_FOR_A_CLOCK_STEP = 10
"""If time goes back more often than once in so many rows, it is the rows that are out of order."""

_CHARACTERS_AT_A_TIME = 1 << 16
_LOG = logging.getLogger(__name__)


def read_trace(path: str | Path, game: Game) -> Trace:
    """Read the visits to ``game``'s sites, their ``run`` and ``robot``. Others are ignored."""
    with located(path):
        text = _whole_rows(user_path(path))
        return _plain_trace(text, game) or _any_trace(text, game, path)


def _plain_trace(text: str, game: Game) -> Trace | None:
    """Read a file as we write it, a column at a time, which is several times quicker.

    Returns None for any other file, and for one that calls for a message.
    """
    header = tuple(text[: text.find("\n")].split(",", len(LOG_HEADER)))
    if header not in (LOG_HEADER, LOG_HEADER[:2]) or '"' in text:
        return None
    times, sites, runs = array("d"), array("q"), array("q")
    site_of = cache(partial(_site_in, game))
    run_numbers: dict[str, int] = {}
    run_of = cache(partial(_run_in, run_numbers))
    try:
        for columns in _plain_columns(text, len(header)):
            times.fromlist(list(map(float, columns[0])))
            sites.fromlist(list(map(site_of, columns[1])))
            if header == LOG_HEADER:
                runs.fromlist(list(map(run_of, columns[2])))
        return Trace(times, sites, runs=runs or None)
    except (ValueError, PatrolError):
        return None


def _plain_columns(text: str, width: int) -> Iterator[list[list[str]]]:
    """The columns under the header, some rows at a time. A row of another width is a ValueError."""
    start, last = text.find("\n") + 1, len(text) - 1 if text.endswith("\n") else len(text)
    while start < last:
        end = text.find("\n", start + _CHARACTERS_AT_A_TIME, last)
        rows = text[start : last if end < 0 else end] + "\n"
        cells, count = rows.replace("\n", ",\n,").split(",")[:-1], rows.count("\n")
        if cells[width :: width + 1] != ["\n"] * count:
            raise ValueError("a row is not as wide as the header")
        yield [cells[column :: width + 1] for column in range(width)]
        start += len(rows)


def _any_trace(text: str, game: Game, path: str | Path) -> Trace:
    """Read any table, a row at a time."""
    table = Table(text, {"time", "site"}.issubset, "the columns time and site")
    time_at, site_at = (table.named_column(key, key) or 0 for key in ("time", "site"))
    run_at = table.keys.index("run") if "run" in table.keys else None
    robot_at = table.named_column("robot", "robot") if "robot" in table.keys else None
    times, sites, runs, robots = array("d"), array("q"), array("q"), array("q")
    robot_numbers: dict[str, int] = {}
    robot_of = cache(partial(_robot_in, robot_numbers))
    latest: dict[int, float] = {}
    site_of = cache(partial(_site_in, game))
    run_numbers: dict[str, int] = {}
    steps_back, first_step_back = 0, ""
    for line, cells in table.rows():
        try:
            time = table.number("time", cells[time_at])
            sites.append(site_of(cells[site_at]))
            robot = 0 if robot_at is None else robot_of(cells[robot_at])
        except PatrolError as error:
            raise PatrolError(f"line {line}: {error}") from None
        if time < latest.get(robot, time):
            steps_back += 1
            if not first_step_back:
                first_step_back = f"line {line}: time goes back from {latest[robot]} to {time}"
            latest.clear()
        latest[robot] = time
        times.append(time)
        robots.append(robot)
        if run_at is not None:
            runs.append(_run_in(run_numbers, cells[run_at]))
    trace = Trace(times, sites, runs=runs or None, may_go_back=True)
    if any(robot_numbers):
        names = list(robot_numbers)
        team = Trace(
            times, sites, runs=trace.runs, may_go_back=True, robots=robots, robot_names=names
        )
        trace = team.only(order_of_a_team(times, robots))
    if steps_back:
        is_log = set(LOG_HEADER) <= set(table.keys)
        if not is_log and steps_back * _ROWS_FOR_A_CLOCK_STEP > len(times):
            raise PatrolError(f"{first_step_back}; sort the rows")
        _LOG.warning(
            "%s: %s (%d such step(s) in all). That is taken for a clock that was set; if the "
            "rows are out of order instead, sort them",
            *(path, first_step_back, steps_back),
        )
    return trace


def _site_in(game: Game, cell: str) -> int:
    return game.index(from_cell(cell.strip()))


def _robot_in(numbers: dict[str, int], cell: str) -> int:
    """Robots are numbered in the order in which they appear. A lone one needs no name."""
    number = numbers.setdefault(from_cell(cell.strip()), len(numbers))
    if number and "" in numbers:
        raise PatrolError("some rows name a robot and others do not; name one in every row")
    if number >= MAX_ROBOTS:
        raise PatrolError(f"the column robot has over {MAX_ROBOTS} names; check the header")
    return number


def _run_in(numbers: dict[str, int], cell: str) -> int:
    """Runs are numbered in the order in which they appear."""
    return numbers.setdefault(cell.strip(), len(numbers))


def _whole_rows(path: Path) -> str:
    """The file's text. A recorder's log may end in half a row after a power cut."""
    data = read_bytes(path)
    is_of_a_team = data.startswith(f"{','.join(TEAM_LOG_HEADER)}\n".encode())
    if is_of_a_team or data.startswith(f"{','.join(LOG_HEADER)}\n".encode()):
        whole, _, rest = data.rpartition(b"\n")
        # Half a robot's name would pass for another robot.
        if rest and (is_of_a_team or not re.fullmatch(rb".*,\d+,\d+", rest)):
            _LOG.warning("%s: left out the last line, which is torn", path)
            data = whole
    return decoded(path, data)


def write_trace(stream: IO[str], game: Game, trace: Trace) -> None:
    """Write a whole trace."""
    rows, names = csv.writer(stream, lineterminator="\n"), [as_cell(name) for name in game.names]
    columns = {"time": trace.times.tolist(), "site": map(names.__getitem__, trace.sites.tolist())}
    if trace.robots is not None:
        robots = [as_cell(name) for name in trace.robot_names]
        columns["robot"] = map(robots.__getitem__, trace.robots.tolist())
    rows.writerow(columns)
    rows.writerows(zip(*columns.values(), strict=True))
