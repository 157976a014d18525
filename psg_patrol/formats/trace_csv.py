"""Traces as CSV: the header ``time,site``, then seconds at arrival and the site's name."""

from __future__ import annotations

import csv
import logging
import re
from array import array
from pathlib import Path
from typing import IO

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.text.files import decoded, read_bytes
from psg_patrol.formats.text.table import Table, as_cell, from_cell
from psg_patrol.game import Game, Trace
from psg_patrol.values import user_path

LOG_HEADER = ("time", "site", "run", "sequence")
_ROWS_FOR_A_CLOCK_STEP = 10
"""If time goes back more often than once in so many rows, it is the rows that are out of order."""

_LOG = logging.getLogger(__name__)


def read_trace(path: str | Path, game: Game) -> Trace:
    """Read the visits to ``game``'s sites, and their ``run``. Other columns are ignored."""
    with located(path):
        table = Table(
            _whole_rows(user_path(path)),
            {"time", "site"}.issubset,
            "the columns time and site",
        )
        time_at, site_at = (table.named_column(key, key) or 0 for key in ("time", "site"))
        run_at = table.keys.index("run") if "run" in table.keys else None
        times, sites, runs = array("d"), array("q"), array("q")
        known: dict[str, int] = {}
        run_numbers: dict[str, int] = {}
        steps_back, first_step_back = 0, ""
        for line, cells in table.rows():
            try:
                time = table.number("time", cells[time_at])
                if (cell := cells[site_at]) not in known:
                    known[cell] = game.index(from_cell(cell.strip()))
                sites.append(known[cell])
            except PatrolError as error:
                raise PatrolError(f"line {line}: {error}") from None
            if times and time < times[-1]:
                steps_back += 1
                if not first_step_back:
                    first_step_back = f"line {line}: time goes back from {times[-1]} to {time}"
            times.append(time)
            if run_at is not None:
                runs.append(run_numbers.setdefault(cells[run_at].strip(), len(run_numbers)))
        trace = Trace(times, sites, runs=runs or None, may_go_back=True)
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


def _whole_rows(path: Path) -> str:
    """The file's text. A recorder's log may end in half a row after a power cut."""
    data = read_bytes(path)
    if data.startswith(f"{','.join(LOG_HEADER)}\n".encode()):
        whole, _, rest = data.rpartition(b"\n")
        if rest and not re.fullmatch(rb".*,\d+,\d+", rest):
            _LOG.warning("%s: left out the last line, which is torn", path)
            data = whole
    return decoded(path, data)


def write_trace(stream: IO[str], game: Game, trace: Trace) -> None:
    """Write a whole trace."""
    rows, names = csv.writer(stream, lineterminator="\n"), [as_cell(name) for name in game.names]
    rows.writerow(LOG_HEADER[:2])
    cells = map(names.__getitem__, trace.sites.tolist())
    rows.writerows(zip(trace.times.tolist(), cells, strict=True))
