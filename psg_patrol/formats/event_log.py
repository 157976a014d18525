"""The file beside the visit log that holds all else that happened in a shift."""

from __future__ import annotations

import logging
import re
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from psg_patrol.errors import located
from psg_patrol.formats.text.files import decoded, read_bytes
from psg_patrol.formats.text.table import Table, from_cell

EVENTS_ENDING = "events.csv"
EVENTS_HEADER = ("time", "kind", "site", "detail", "id")


class EventKind(str, Enum):
    """What an event tells. A reader must pass over kinds that it does not know."""

    PAUSED = "paused"
    RESUMED = "resumed"
    SITE_CLOSED = "site_closed"
    SITE_OPENED = "site_opened"
    LANE_CLOSED = "lane_closed"
    LANE_OPENED = "lane_opened"
    RELOADED = "reloaded"
    ALARM = "alarm"
    ALARM_ENDED = "alarm_ended"
    PARKED = "parked"
    RELEASED = "released"
    OFF_DUTY = "off_duty"
    ON_DUTY = "on_duty"
    DOCKED = "docked"
    UNDOCKED = "undocked"
    DOCKING_FAILED = "docking_failed"
    UNDOCKING_FAILED = "undocking_failed"
    BATTERY_FAULT = "battery_fault"
    TASK_DONE = "task_done"
    TASK_FAILED = "task_failed"


class Event(NamedTuple):
    """One row. ``kind`` equals an :class:`EventKind`, unless a later release wrote it."""

    seconds: float
    kind: str
    site: str = ""
    detail: str = ""


def read_events(path: Path) -> list[Event]:
    """The events in the order in which they were recorded. A missing file has none."""
    if not path.exists():
        return []
    with located(path):
        table = Table(_whole_rows(path), {"time", "kind"}.issubset, "the columns time and kind")
        events = []
        for line, cells in table.rows():
            row = dict(zip(table.keys, cells, strict=True))
            with located(f"line {line}"):
                seconds = table.number("time", row["time"])
            words = (from_cell(row.get(key, "").strip()) for key in EVENTS_HEADER[1:4])
            events.append(Event(seconds, *words))
        return events


def _whole_rows(path: Path) -> str:
    """A power cut can leave half a row, or zeros, after the last line end."""
    data = read_bytes(path)
    if data.startswith(f"{','.join(EVENTS_HEADER)}\n".encode()):
        whole, _, rest = data.rpartition(b"\n")
        if rest and not re.fullmatch(rb'([^,]*,){3}([^",]*|".*"),\d+', rest):
            logging.getLogger(__name__).warning("%s: left out the last line, which is torn", path)
            data = whole
    return decoded(path, data)
