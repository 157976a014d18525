"""A study's folder: finished tasks, so that it can resume, and its tables as CSV."""

from __future__ import annotations

import csv
import hashlib
import json
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.formats.text.files import replacing
from psg_patrol.studies.experiments import Row, Task


class Results:
    """Keeps each task's rows under a fingerprint of all that they depend on."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            (folder / "tasks").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise PatrolError(f"{folder}: cannot be written: {error.strerror}") from None

    def load(self, task: Task) -> list[Row] | None:
        """The task's rows, or None if it has not been done."""
        try:
            rows: list[Row] = json.loads(self._path(task).read_bytes())
        except (OSError, ValueError):
            return None
        return rows

    def save(self, task: Task, rows: list[Row]) -> None:
        """Keep a finished task's rows."""
        with replacing(self._path(task)) as stream:
            json.dump(rows, stream)

    def write_table(self, name: str, rows: list[Row]) -> None:
        """Write ``name``.csv."""
        with replacing(self.folder / f"{name}.csv") as stream:
            writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)

    def _path(self, task: Task) -> Path:
        fingerprint = hashlib.sha256(repr(task).encode()).hexdigest()[:10]
        return self.folder / "tasks" / f"{task.name}-{fingerprint}.json"


def summarised(experiment: str, rows: list[Row]) -> list[Row]:
    """Means over the runs with their standard errors. Payoffs and EMR are in loop payoffs."""
    if experiment == "tradeoff":
        measures = {"entropy": lambda row: row["entropy"], "emr": _in_loops("emr")}
        return _means(rows, ("series", "alpha"), measures)
    keys = ("series", "sites", "degree", "visibility", "penalty")
    return _means(rows, keys, {"payoff": _in_loops("payoff")})


def _in_loops(column: str) -> Callable[[Row], float]:
    return lambda row: float(row[column] / row["loop_payoff"])


def _means(
    rows: list[Row], keys: Sequence[str], measures: dict[str, Callable[[Row], float]]
) -> list[Row]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[key] for key in keys)].append(row)
    summary = []
    for labels, members in groups.items():
        summary.append(dict(zip(keys, labels, strict=True)))
        for name, measure in measures.items():
            values = np.array([measure(row) for row in members])
            error = values.std(ddof=1) / math.sqrt(len(values))
            summary[-1] |= {
                name: float(f"{values.mean():.5g}"),
                f"{name}_error": float(f"{error:.3g}"),
            }
    return summary
