"""Few rows of a table that between them cover many of its columns."""

from __future__ import annotations

from typing import Any

import numpy as np


def few_rows(table: Any, needed: int, most: int) -> list[int]:
    """Rows of a sparse table of flags that cover ``needed`` columns, or as many as can be.

    Rows are taken greedily. Then one after another is dropped, for as long as exchanges make up
    for it. Of equal rows, the first is taken. If ``most`` are far too few, more are returned as
    soon as that shows.
    """
    cover = _Cover(table)
    while cover.covered < needed and cover.gains.any():
        cover.add(int(cover.gains.argmax()))
        if len(cover.rows) > 1.5 * most:
            return cover.rows
    needed = min(needed, cover.covered)
    enough = list(cover.rows)
    while len(enough) > 1:
        cover.drop(min(cover.rows, key=cover.loss))
        cover.exchange(until=needed)
        if cover.covered < needed:
            break
        enough = list(cover.rows)
    cover.become(enough)
    cover.exchange(until=table.shape[1])
    return cover.rows


class _Cover:
    """``gains`` holds, for each row, how many more columns it would cover."""

    def __init__(self, table: Any) -> None:
        self._by_row, self._by_column = table.tocsr(), table.tocsc()
        self._counts = np.zeros(table.shape[1], dtype=int)
        self.gains = np.diff(self._by_row.indptr).astype(int)
        self.rows: list[int] = []
        self.covered = 0

    def add(self, row: int) -> None:
        self.rows.append(row)
        self._count(row, 1)

    def drop(self, row: int) -> None:
        self.rows.remove(row)
        self._count(row, -1)

    def become(self, rows: list[int]) -> None:
        for row in sorted(set(self.rows) - set(rows)):
            self.drop(row)
        for row in sorted(set(rows) - set(self.rows)):
            self.add(row)

    def loss(self, row: int) -> int:
        """How many columns only this row covers."""
        return int(np.count_nonzero(self._counts[self._columns(row)] == 1))

    def exchange(self, until: int) -> None:
        """Replace each row in turn with the best, until none improves or so many are covered."""
        in_vain = 0
        while in_vain < len(self.rows) and self.covered < until:
            before = self.covered
            self.drop(self.rows[0])
            self.add(int(self.gains.argmax()))
            in_vain = 0 if self.covered > before else in_vain + 1

    def _columns(self, row: int) -> Any:
        return self._by_row.indices[self._by_row.indptr[row] : self._by_row.indptr[row + 1]]

    def _count(self, row: int, change: int) -> None:
        columns = self._columns(row)
        before = self._counts[columns]
        self._counts[columns] += change
        turned = columns[np.minimum(before, before + change) == 0]
        self.covered += change * len(turned)
        rivals = self._by_column[:, turned].indices
        self.gains -= change * np.bincount(rivals, minlength=len(self.gains))
