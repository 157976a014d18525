"""The node that records visits for ``psg-patrol score``, and misses and events beside them."""

from __future__ import annotations

from psg_patrol.errors import PatrolError
from psg_patrol.formats.event_log import EVENTS_ENDING, EVENTS_HEADER
from psg_patrol.formats.trace_csv import LOG_HEADER
from psg_patrol.formats.visit_log import (
    MISSES_ENDING,
    MISSES_HEADER,
    Journal,
    Seen,
    SideLog,
    set_aside,
)
from psg_patrol.msg import PatrolEvent, WaypointResult
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.listener import ListenerNode
from psg_patrol.options.node_groups import LogOptions

_EVENT_SOURCES = 3


class RecorderNode(ListenerNode):
    """Adds ``visits`` to ``visit_log``, and failed waypoints and events to files beside it."""

    options: LogOptions

    def __init__(self) -> None:
        super().__init__("recorder")
        path = self.options.log
        if path is None:
            raise PatrolError("visit_log is not set; give the file to record in")
        self._log = Journal(path, LOG_HEADER)
        note = ""
        if any(self.visits.take_all_logged()):
            note = ", after those that it holds"
        if self._log.kept:
            note += f"; the file that was there is now {self._log.kept}"
        self.get_logger().info(f"recording visits in {path}{note}")
        self._misses = SideLog(path, MISSES_ENDING, MISSES_HEADER, "waypoint")
        self._events = SideLog(path, EVENTS_ENDING, EVENTS_HEADER, "id")
        topics.EVENTS.subscribe(self, self._on_event, _EVENT_SOURCES * topics.EVENTS.depth)
        topics.WAYPOINT_RESULT.subscribe(self, self._on_result)

    def on_visits(self, visits: list[Seen]) -> None:
        """Write the visits through to the disk."""
        for visit in visits:
            self._log.add(*visit)
        self._log.save()

    def on_time_reset(self) -> None:
        """Give the new simulation a file of its own."""
        self._log.close()
        self.get_logger().info(f"the earlier visits are now in {set_aside(self._log.path)}")
        self._log = Journal(self._log.path, LOG_HEADER)
        self._misses.start_afresh()
        self._events.start_afresh()

    def finish(self) -> None:
        """Close the file."""
        self._log.close()

    def _on_result(self, result: WaypointResult) -> None:
        if result.status == WaypointResult.FAILED:
            seconds = messages.from_stamp(result.stamp)
            self._misses.add(seconds, result.site, result.id, result.reason)

    def _on_event(self, event: PatrolEvent) -> None:
        seconds = messages.from_stamp(event.stamp)
        self._events.add(seconds, event.kind, event.site, event.detail, event.id)


NODE = RecorderNode
