"""The node that records visits for ``psg-patrol score``, and misses and events beside them."""

from __future__ import annotations

from functools import partial

from psg_patrol.errors import PatrolError
from psg_patrol.formats.event_log import EVENTS_ENDING, EVENTS_HEADER
from psg_patrol.formats.trace_csv import LOG_HEADER
from psg_patrol.formats.visit_log import (
    MISSES_ENDING,
    MISSES_HEADER,
    TEAM_LOG_HEADER,
    Journal,
    Seen,
    SideLog,
    set_aside,
)
from psg_patrol.msg import PatrolEvent, WaypointResult
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.listener import ListenerNode
from psg_patrol.nodes.support.team_topics import of_robot
from psg_patrol.options.node_groups import LogOptions

_EVENT_SOURCES = 3


class RecorderNode(ListenerNode):
    """Adds ``visits`` to ``visit_log``, and failed waypoints and events to files beside it.

    A team has one log, with a column for the robot, and those other files for each robot.
    """

    options: LogOptions

    def __init__(self) -> None:
        super().__init__("recorder")
        path = self.options.log
        if path is None:
            raise PatrolError("visit_log is not set; give the file to record in")
        self._header = TEAM_LOG_HEADER if self.team else LOG_HEADER
        self._log = Journal(path, self._header)
        note = ""
        if [stream for stream in self.streams.values() if any(stream.take_all_logged())]:
            note = ", after those that it holds"
        if self._log.kept:
            note += f"; the file that was there is now {self._log.kept}"
        self.get_logger().info(f"recording visits in {path}{note}")
        self._side_logs: list[SideLog] = []
        for robot in self.robots:
            misses = SideLog(path, MISSES_ENDING, MISSES_HEADER, "waypoint", robot)
            events = SideLog(path, EVENTS_ENDING, EVENTS_HEADER, "id", robot)
            self._side_logs += [misses, events]
            depth = _EVENT_SOURCES * topics.EVENTS.depth
            of_robot(self, robot, topics.EVENTS).subscribe(self, partial(_add_event, events), depth)
            of_robot(self, robot, topics.WAYPOINT_RESULT).subscribe(
                self, partial(_add_miss, misses)
            )

    def on_visits(self, visits: list[Seen], robot: str) -> None:
        """Write the visits through to the disk."""
        for visit in visits:
            self._log.add(*(*visit, robot)[: len(self._header)])
        self._log.save()

    def on_time_reset(self) -> None:
        """Give the new simulation a file of its own."""
        self._log.close()
        self.get_logger().info(f"the earlier visits are now in {set_aside(self._log.path)}")
        self._log = Journal(self._log.path, self._header)
        for side_log in self._side_logs:
            side_log.start_afresh()

    def finish(self) -> None:
        """Close the file."""
        self._log.close()


def _add_miss(misses: SideLog, result: WaypointResult) -> None:
    if result.status == WaypointResult.FAILED:
        misses.add(messages.from_stamp(result.stamp), result.site, result.id, result.reason)


def _add_event(events: SideLog, event: PatrolEvent) -> None:
    events.add(messages.from_stamp(event.stamp), event.kind, event.site, event.detail, event.id)


NODE = RecorderNode
