"""Traces as CSV: the header ``time,site``, then seconds at arrival and the site's name."""

from __future__ import annotations

import csv
import math
from array import array
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.files import read_text
from psg_patrol.formats.table import Table
from psg_patrol.game import Game, Trace


def read_trace(path: str | Path, game: Game) -> Trace:
    """Read the visits to ``game``'s sites. Other columns are ignored."""
    with located(path):
        table = Table(read_text(Path(path)), {"time", "site"}.issubset, "the columns time and site")
        time_at, site_at = (table.named_column(key, key) or 0 for key in ("time", "site"))
        times, sites, latest = array("d"), array("q"), -math.inf
        for line, cells in table.rows():
            try:
                time = table.number("time", cells[time_at])
                if time < latest:
                    raise PatrolError(f"time goes back from {latest} to {time}; sort the rows")
                sites.append(game.index(cells[site_at].strip()))
            except PatrolError as error:
                raise PatrolError(f"line {line}: {error}") from None
            times.append(latest := time)
        return Trace(times, sites)


class TraceWriter:
    """Writes the header at once, and then visits as they come."""

    def __init__(self, stream: IO[str]) -> None:
        self._rows = csv.writer(stream, lineterminator="\n")
        self._rows.writerow(("time", "site"))

    def write(self, visits: Iterable[tuple[float, str]]) -> None:
        """Add (seconds, site name) pairs."""
        self._rows.writerows(visits)


def write_trace(stream: IO[str], game: Game, trace: Trace) -> None:
    """Write a whole trace."""
    names = map(game.names.__getitem__, trace.sites.tolist())
    TraceWriter(stream).write(zip(trace.times.tolist(), names, strict=True))
