"""The file beside the visit log that holds all else that happened in a shift."""

from __future__ import annotations

from enum import Enum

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
    OFF_DUTY = "off_duty"
    ON_DUTY = "on_duty"
    DOCKED = "docked"
    UNDOCKED = "undocked"
    DOCKING_FAILED = "docking_failed"
    BATTERY_FAULT = "battery_fault"
    TASK_DONE = "task_done"
    TASK_FAILED = "task_failed"
