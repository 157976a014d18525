"""Traces as CSV: the header ``time,site``, then seconds at arrival and the site's name."""

from __future__ import annotations

import csv
import logging
import math
import re
from array import array
from pathlib import Path
from typing import IO

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.files import decoded, read_bytes
from psg_patrol.formats.table import Table, as_cell, from_cell
from psg_patrol.game import Game, Trace
from psg_patrol.values import user_path

LOG_HEADER = ("time", "site", "run", "sequence")


def read_trace(path: str | Path, game: Game) -> Trace:
    """Read the visits to ``game``'s sites. Other columns are ignored."""
    with located(path):
        table = Table(
            _whole_rows(user_path(path)),
            {"time", "site"}.issubset,
            "the columns time and site",
        )
        time_at, site_at = (table.named_column(key, key) or 0 for key in ("time", "site"))
        times, sites, latest = array("d"), array("q"), -math.inf
        known: dict[str, int] = {}
        for line, cells in table.rows():
            try:
                time = table.number("time", cells[time_at])
                if time < latest:
                    raise PatrolError(f"time goes back from {latest} to {time}; sort the rows")
                if (cell := cells[site_at]) not in known:
                    known[cell] = game.index(from_cell(cell.strip()))
                sites.append(known[cell])
            except PatrolError as error:
                raise PatrolError(f"line {line}: {error}") from None
            times.append(latest := time)
        return Trace(times, sites)


def _whole_rows(path: Path) -> str:
    """The file's text. A recorder's log may end in half a row after a power cut."""
    data = read_bytes(path)
    if data.startswith(f"{','.join(LOG_HEADER)}\n".encode()):
        whole, _, rest = data.rpartition(b"\n")
        if rest and not re.fullmatch(rb".*,\d+,\d+", rest):
            logging.getLogger(__name__).warning("%s: left out the last line, which is torn", path)
            data = whole
    return decoded(path, data)


def write_trace(stream: IO[str], game: Game, trace: Trace) -> None:
    """Write a whole trace."""
    rows, names = csv.writer(stream, lineterminator="\n"), [as_cell(name) for name in game.names]
    rows.writerow(LOG_HEADER[:2])
    cells = map(names.__getitem__, trace.sites.tolist())
    rows.writerows(zip(trace.times.tolist(), cells, strict=True))
