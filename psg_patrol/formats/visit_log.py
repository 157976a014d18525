"""The visit log and the files beside it, which outlast restarts and power cuts."""

from __future__ import annotations

import csv
import io
import itertools
import os
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from psg_patrol.errors import PatrolError
from psg_patrol.formats.text.table import as_cell, from_cell
from psg_patrol.formats.trace_csv import LOG_HEADER

MISSES_ENDING = "misses.csv"
MISSES_HEADER = ("time", "site", "waypoint", "reason")
TEAM_LOG_HEADER = (*LOG_HEADER, "robot")
_BLOCK = 1 << 16
_ROWS_REMEMBERED = 5000


class Seen(NamedTuple):
    """A visit, with its publisher's ``run`` and its number in that run, or 0."""

    seconds: float
    site: str
    run: int = 0
    sequence: int = 0


def beside(log: Path, ending: str, robot: str = "") -> Path:
    """A file that belongs to the log, such as ``visits.misses.csv``, or to one robot in it."""
    ending = f"{robot}.{ending}" if robot else ending
    return log.with_name(f"{log.stem}.{ending}")


def permissions_like(log: Path) -> int:
    """Those for a new file that nobody may read who may not read the log."""
    try:
        return log.stat().st_mode & 0o666 | 0o600
    except OSError:
        return 0o666


def set_aside(path: Path) -> Path | None:
    """Keep a file as ``NAME.1.csv`` and so on, and return its new path."""
    if not path.is_file():
        return None
    names = (beside(path, f"{k}{path.suffix}") for k in itertools.count(1))
    with _writing(path):
        return path.rename(next(name for name in names if not name.exists()))


def last_rows(path: Path, header: Sequence[str], count: int) -> list[list[str]]:
    """Up to ``count`` whole rows from the end. A missing or foreign file has none."""
    return list(_rows(_last_lines(path, header, count), len(header)))


class LoggedVisits:
    """The latest visits that a log held when this was made, in the order in which they happened.

    They stay text until they are iterated over. A list of a whole window would leave the process
    20 MB larger for good, since Python cannot return the memory between the numbers that are kept.

    Args:
        robot: in a team's log, whose visits to take, from among the last ``count`` of all.
    """

    def __init__(self, path: Path, count: int, robot: str = "") -> None:
        self._header = TEAM_LOG_HEADER if robot else LOG_HEADER
        self._lines = (
            _own_lines(path, count, robot) if robot else _last_lines(path, LOG_HEADER, count)
        )

    def __iter__(self) -> Iterator[Seen]:
        for time, site, run, sequence, *_ in _rows(self._lines, len(self._header)):
            try:
                seen = Seen(float(time), from_cell(site), int(run), int(sequence))
            except ValueError:
                continue
            if -(2**31) <= seen.seconds < 2**32:
                yield seen


class Journal:
    """A CSV file that grows row by row. It goes on with an earlier one that has its header.

    Args:
        like: the log whose permissions a new file gets.

    Attributes:
        kept: where some other file at the same path went, or None.
    """

    def __init__(self, path: Path, header: Sequence[str], like: Path | None = None) -> None:
        self.path = path
        resumed = _begins_with(path, header)
        self.kept = None if resumed else set_aside(path)
        with _writing(path):
            if resumed:
                _cut_torn_line(path)
            elif like:
                path.touch(mode=permissions_like(like))
            self._stream = path.open("a", encoding="utf-8", newline="")
            self._rows = csv.writer(self._stream, lineterminator="\n")
            if not resumed:
                self.add(*header)
                self.save()
                _save_folder(path.parent)

    def add(self, *cells: object) -> None:
        """Add a row. Text is kept on one line."""
        with _writing(self.path):
            self._rows.writerow(_one_line(c) if isinstance(c, str) else c for c in cells)

    def save(self) -> None:
        """Put the rows on the disk itself."""
        with _writing(self.path):
            self._stream.flush()
            if self.path.is_file():
                os.fsync(self._stream.fileno())

    def close(self) -> None:
        """Close the file."""
        with suppress(OSError):  # `save` has reported this already
            self._stream.close()


class SideLog:
    """A file beside the log, which begins with its first row, and takes each row once.

    Publishers repeat their latest messages to a recorder that has started again, so rows are told
    apart by the column ``key``. A row whose key is 0 is known by all its cells.
    """

    def __init__(
        self, log: Path, ending: str, header: Sequence[str], key: str, robot: str = ""
    ) -> None:
        self._log, self._path, self._header = log, beside(log, ending, robot), header
        self._key_at = header.index(key)
        rows = last_rows(self._path, header, _ROWS_REMEMBERED)
        self._known = deque(map(self._key, rows), maxlen=_ROWS_REMEMBERED)

    def add(self, *cells: object) -> None:
        """Write a row through to the disk, unless it is there."""
        key = self._key([_one_line(c) if isinstance(c, str) else str(c) for c in cells])
        if key not in self._known:
            with closing(Journal(self._path, self._header, like=self._log)) as journal:
                journal.add(*cells)
                journal.save()
            self._known.append(key)

    def start_afresh(self) -> None:
        """Keep the rows so far under another name."""
        set_aside(self._path)

    def _key(self, row: list[str]) -> str:
        return ",".join(row) if row[self._key_at] == "0" else row[self._key_at]


def _last_lines(path: Path, header: Sequence[str], count: int) -> bytes:
    """Up to ``count`` lines from the end, without the header and without a torn last line."""
    if not _begins_with(path, header):
        return b""
    with path.open("rb") as stream:
        size = start = stream.seek(0, os.SEEK_END)
        lines = 0
        while start and lines <= count:
            end, start = start, stream.seek(max(0, start - _BLOCK))
            lines += stream.read(end - start).count(b"\n")
        stream.seek(start)
        for _ in range(max(1, lines - count)):
            stream.readline()
        text = stream.read(max(0, size - stream.tell()))
    return text[: text.rfind(b"\n") + 1]


def _own_lines(path: Path, count: int, robot: str) -> bytes:
    """A robot that has long stood still repeats old visits, so look back until there are any."""
    ending = f",{_one_line(robot)}\n".encode()
    while True:
        lines = _last_lines(path, TEAM_LOG_HEADER, count)
        own = b"".join(line for line in io.BytesIO(lines) if line.endswith(ending))
        if own or lines.count(b"\n") < count:
            return own
        count = 4 * count + 1


def _rows(lines: bytes, width: int) -> Iterator[list[str]]:
    for line in io.BytesIO(lines):
        text = line[:-1].decode(errors="replace")
        if min(text, default="") >= " " and len(row := next(csv.reader([text[:10_000]]))) == width:
            yield row


def _one_line(text: str) -> str:
    return as_cell("".join(" " if letter < " " else letter for letter in text))


def _begins_with(path: Path, header: Sequence[str]) -> bool:
    line = (",".join(header) + "\n").encode()
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(len(line)) == line
    return False


def _cut_torn_line(path: Path) -> None:
    """A power cut can leave half a row, or zeros, after the last line end."""
    with path.open("rb+") as stream:
        end = stream.seek(0, os.SEEK_END)
        while end:
            start = stream.seek(max(0, end - _BLOCK))
            if (found := stream.read(end - start).rfind(b"\n")) >= 0:
                stream.truncate(start + found + 1)
                return
            end = start


def _save_folder(folder: Path) -> None:
    with suppress(OSError):  # some file systems cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PatrolError(f"{path}: cannot be written: {error.strerror}") from None
