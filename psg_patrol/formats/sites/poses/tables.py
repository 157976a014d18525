"""Finding the waypoints in a table, with or without a header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from psg_patrol.errors import PatrolError
from psg_patrol.floor.sites import require_room
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.poses.records import BARE, Collection, Record
from psg_patrol.formats.sites.poses.vocabulary import LABELS, Vocabulary, words_of
from psg_patrol.formats.text.numerals import is_number
from psg_patrol.formats.text.table import BareTable, Table, column_key
from psg_patrol.formats.text.yaml_tree import MAX_VALUES

_WANTED = "the columns x and y, or latitude and longitude"
_COMMENT = re.compile(r"^[ \t]*(#([ \t#].*)?|//.*)$", re.MULTILINE)
_REMARK = re.compile(r"(^sep=|(^|[ \t])(#(?!N/A|[A-Z/0]+[!?])|//)).*$", re.MULTILINE)
"""All that follows a ``#``, unless that begins a spreadsheet's error."""

_PLAIN_X = re.compile(r"x(_?[(\[]m[)\]]|_m)?")


def find_rows(text: str, vocabulary: Vocabulary, hints: Hints, notes: Notes) -> Collection:
    """The table's rows. Fields that are given in order take the place of any header."""
    for meaning, title in (("utility", hints.utility_column), ("name", hints.name_column)):
        if title:
            vocabulary.renames[column_key(title)] = meaning
    if hints.in_order:
        return _bare_rows(text, may_have_header=True)
    try:
        table = _with_header(text, vocabulary)
    except PatrolError as error:
        first = re.split(r"[\s,;|]+", _REMARK.sub("", text[:100_000]).strip().partition("\n")[0])
        if sum(is_number(cell.strip("\"'()[]")) for cell in first) < 2:
            raise PatrolError(
                f"{error}. Name the columns in order, as in --waypoint-fields name,x,y,yaw"
            ) from None
        return _bare_rows(text, may_have_header=False)
    for asked, default in ((hints.utility_column, "utility"), (hints.name_column, "name")):
        if asked:
            table.named_column(asked, default)
    titles = _titles(table, vocabulary)
    records = [
        Record(
            f"line {line}", "", {(title,): cell for title, cell in zip(titles, cells, strict=False)}
        )
        for line, cells in _rows(table)
    ]
    for title, written in zip(titles, table.titles, strict=True):
        if not written and not any(record.values[title,] for record in records):
            for record in records:
                del record.values[title,]
    source = Collection(records, is_table=True, number=table.number)
    _settle_names(source, table, titles, vocabulary, notes)
    return source


def _with_header(text: str, term: Vocabulary) -> Table:
    def is_header(keys: list[str]) -> bool:
        terms = [term((key,)) for key in keys[:1000]]
        xs, ys = ({t.owner for t in terms if t.role == axis} for axis in "xy")
        return bool(xs & ys) or {"lat", "lon"} <= {t.role for t in terms}

    try:
        table = Table(text, is_header, _WANTED)
    except PatrolError as error:
        lines = (line.lstrip("#% ").split() for line in text.split("\n", 30)[:30])
        header = next((cells for cells in lines if is_header(list(map(column_key, cells)))), None)
        if not header or any(len(cell) > 1 and cell[-1] in ",;:" for cell in header):
            raise
        last = text.strip().rpartition("\n")[2].split()
        if len(last) != len(header):  # it is a sentence, and no header
            raise error from None
        text = re.sub(r"^[#% ]+(?=[^\W\d])", "", text, count=1, flags=re.MULTILINE)
        text = _with_tabs(text)
        table = Table(text, is_header, _WANTED)
    head = text.split("\n", table.header_line)
    if len(head) > table.header_line and _COMMENT.search(head[-1]):
        return Table("\n".join([*head[:-1], _COMMENT.sub("", head[-1])]), is_header, _WANTED)
    return table


def _with_tabs(text: str) -> str:
    return "\n".join("\t".join(line.split()) for line in text.split("\n"))


def _titles(table: Table, term: Vocabulary) -> list[str]:
    """A title of its own for each column."""
    counts = Counter(table.keys)
    for key, count in counts.items():
        if count > 1 and term((key,)).role not in ("", "skip", "label", "pose"):
            raise PatrolError(
                f"has {count} columns called '{key}'; rename all but one, or name all columns in "
                "order, as in --waypoint-fields x,y,z,qx,qy,qz,qw"
            )
    return [
        title.lstrip("#% ") or title
        if title and counts[key] == 1
        else f"{title} (column {k})".strip()
        for k, (title, key) in enumerate(zip(table.titles, table.keys, strict=True), 1)
    ]


def _rows(table: Table) -> Iterator[tuple[int, list[str]]]:
    values = 0
    for count, (line, cells) in enumerate(table.rows(), 1):
        require_room(count)
        if (values := values + len(cells)) > MAX_VALUES:
            raise PatrolError(f"line {line}: has over {MAX_VALUES:,} values")
        yield line, [cell.strip() for cell in cells]


def _settle_names(
    source: Collection, table: Table, titles: list[str], term: Vocabulary, notes: Notes
) -> None:
    """With no column of names, the first spare column before the position gives them."""
    terms = [term((title,)) for title in titles]
    roles = [found.role for found in terms]
    source.only_name = "x" not in roles or any(map(_PLAIN_X.fullmatch, table.keys))
    if "name" in table.keys or any(found.given and found.role == "name" for found in terms):
        return
    if not source.only_name and any(t.role in ("name", "label") and not t.owner for t in terms):
        return
    axes = ("x", "y") if {"x", "y"} <= set(roles) else ("lat", "lon")
    for k in range(min(roles.index(axis) for axis in axes if axis in roles)):
        names = {record.values.get((titles[k],), "") for record in source.records} - {""}
        is_spare = roles[k] in ("", "name", "label", "pose", "frame") or terms[k].owner
        is_text = roles[k] != "floor" and not any(re.match(r"\W*\d", name) for name in names)
        if table.keys[k] and (is_spare or is_text) and not terms[k].given:
            if len(names) == len(source.records) > (roles[k] == "frame"):
                term.renames[column_key(titles[k])] = "name"
                if {"name", *LABELS}.isdisjoint(words_of(titles[k])):
                    notes.assume(f"'{titles[k]}' as the names (--name-column)")
            return


def _bare_rows(text: str, may_have_header: bool) -> Collection:
    text = _REMARK.sub("", text).replace("[", "").replace("]", "")
    if ";" not in text:  # a lone number in brackets is an accountant's negative one, and stays
        text = re.sub(r"\(([^(), \n]*[, ][^()\n]*)\)", r"\1", text)
    last = text.strip().rpartition("\n")[2]
    delimiter = next((mark for mark in ";\t|" if mark in last), "")
    if not delimiter and ("," not in last or re.search(r"\d +[-+\d]", last)):
        text, delimiter = _with_tabs(text), "\t"
    table = BareTable(text, delimiter or ",")
    records: list[Record] = []
    for line, cells in _rows(table):
        while cells and not cells[-1]:
            cells.pop()
        has_numbers = any(is_number(cell.replace(",", ".")) for cell in cells)
        if has_numbers or records or not may_have_header:
            records.append(Record(f"line {line}", "", {BARE: cells}))
    return Collection(records, is_table=True, number=table.number)
