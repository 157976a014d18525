"""A trace file that grows visit by visit, and never overwrites an earlier one."""

from __future__ import annotations

import itertools
from contextlib import suppress
from pathlib import Path

from psg_patrol.errors import PatrolError
from psg_patrol.formats.trace_csv import TraceWriter


class VisitLog:
    """Starts a trace at ``path``. A file already there is kept as ``NAME.1.csv``, and so on.

    Attributes:
        kept: where the earlier file went, or None.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.kept: Path | None = None
        try:
            if path.is_file():
                names = (
                    path.with_name(f"{path.stem}.{k}{path.suffix}") for k in itertools.count(1)
                )
                self.kept = path.rename(next(name for name in names if not name.exists()))
            self._stream = path.open("w", encoding="utf-8", newline="", buffering=1)
            self._writer = TraceWriter(self._stream)
        except OSError as error:
            raise self._failure(error) from None

    def add(self, seconds: float, site: str) -> None:
        """Write one visit through to the operating system."""
        try:
            self._writer.write([(seconds, site)])
        except OSError as error:
            raise self._failure(error) from None

    def close(self) -> None:
        """Close the file."""
        with suppress(OSError):  # every line is flushed, so `add` has reported this already
            self._stream.close()

    def _failure(self, error: OSError) -> PatrolError:
        return PatrolError(f"{self.path}: the visit log cannot be written: {error.strerror}")
