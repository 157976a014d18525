"""Delimited text, as spreadsheets save it: any common separator, a title, and decimal commas."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Callable, Iterator

from psg_patrol.errors import PatrolError, listing, unknown
from psg_patrol.formats.text.numerals import plain_minus
from psg_patrol.values import LARGEST, number

_DELIMITERS = ",;\t|"
_LINES_BEFORE_HEADER = 30
_FORMULA = re.compile(r"'*[-=+@]")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def as_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    """The reverse of :func:`as_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def column_key(title: str) -> str:
    """A column's title in lower case, with ``_`` between its words."""
    return re.sub(r"[\s_-]+", "_", title.strip().casefold())


class Table:
    """The rows under the first line for whose column keys ``is_header`` holds.

    Args:
        wanted: what the header should hold, for the message if there is none.
    """

    def __init__(self, text: str, is_header: Callable[[list[str]], bool], wanted: str) -> None:
        self._stream = io.StringIO(text)
        self._decimal_mark = ""
        for line_number, line in enumerate(itertools.islice(self._stream, _LINES_BEFORE_HEADER), 1):
            for delimiter in _DELIMITERS:
                titles = next(
                    csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True)
                )
                if is_header([column_key(title) for title in titles]):
                    self.titles = [title.strip() for title in titles]
                    self.keys = [column_key(title) for title in titles]
                    self._delimiter, self.header_line = delimiter, line_number
                    return
        first = text.strip().partition("\n")[0][:80]
        raise PatrolError(f"found no header with {wanted}; the file begins with {first!r}")

    def column(self, matches: Callable[[str], object], what: str) -> int | None:
        """The one column whose key ``matches``, or None."""
        found = [k for k, key in enumerate(self.keys) if matches(key)]
        if len(found) > 1:
            titles = listing(f"'{self.titles[k]}'" for k in found)
            raise PatrolError(f"the columns {titles} could each be the {what}; rename all but one")
        return found[0] if found else None

    def named_column(self, asked: str, default: str) -> int | None:
        """The column that a user asked for, which must be there; or else ``default``, if it is."""
        found = self.column(column_key(asked or default).__eq__, default)
        if asked and found is None:
            raise unknown("column", asked, self.titles)
        return found

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row that is not blank, with its line number, and as wide as the header."""
        reader = csv.reader(self._stream, delimiter=self._delimiter, skipinitialspace=True)
        width = len(self.keys)
        try:
            for cells in reader:
                line = self.header_line + reader.line_num
                if len(cells) != width and width:
                    if "".join(cells[width:]).strip():
                        raise PatrolError(
                            f"line {line}: has {len(cells)} values, but the header has {width}; "
                            f"put quotes around a value that contains {self._delimiter!r}"
                        )
                    cells += [""] * (width - len(cells))
                if (cells and cells[0].strip()) or "".join(cells).strip():
                    yield line, cells
        except csv.Error as error:
            line = self.header_line + reader.line_num
            raise PatrolError(
                f"line {line}: {error}; look for a quote that is not closed"
            ) from None

    def number(self, name: str, cell: str) -> float:
        """Read a cell with a decimal point or a decimal comma. A file may not mix the two."""
        if self._decimal_mark != "," and "," not in cell:  # the common case, kept quick
            try:
                if -LARGEST <= (value := float(cell)) <= LARGEST:
                    self._decimal_mark = "." if "." in cell else self._decimal_mark
                    return value
            except ValueError:
                pass
        cell = plain_minus(cell)
        mark = "," if "," in cell else "." if "." in cell else ""
        if mark and mark != self._decimal_mark:
            unclear = mark == "," and self._delimiter != ";" and _THOUSANDS.fullmatch(cell.strip())
            if self._decimal_mark or unclear or ("." in cell and "," in cell):
                raise PatrolError(
                    f"{name} {cell!r} is ambiguous; use one decimal mark throughout the file, "
                    "and no thousands separators"
                )
            self._decimal_mark = mark
        return number(name, cell.replace(",", ".") if cell.count(",") == 1 else cell)


class BareTable(Table):
    """Rows with no header, each as wide as it is written."""

    def __init__(self, text: str, delimiter: str) -> None:
        self._stream, self._delimiter, self._decimal_mark = io.StringIO(text), delimiter, ""
        self.titles, self.keys, self.header_line = [], [], 0
