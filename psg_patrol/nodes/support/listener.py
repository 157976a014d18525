"""A node that must see every visit, and tells the source how far it has read."""

from __future__ import annotations

import time
from functools import partial

from psg_patrol.formats.visit_log import Seen
from psg_patrol.live.simulation.model_robot import MAX_LEAD
from psg_patrol.msg import VisitAck
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.team_topics import of_robot
from psg_patrol.nodes.support.visit_stream import GATHER, VisitStream
from psg_patrol.options.node_groups import LogOptions

_ACK_PERIOD = 0.2
_QUIET = 0.5
"""Real seconds without a visit, after which a stopping node takes it that none is on its way."""


class ListenerNode(PatrolNode):
    """Passes each visit on once, in its robot's order, and acknowledges it only afterwards.

    Attributes:
        streams: by the robot's name, which is empty without a team.
    """

    options: LogOptions

    def __init__(self, executable: str) -> None:
        super().__init__(executable)
        self._quiet_at: float | None = None
        self._unacknowledged = 0
        self._acks = {r: of_robot(self, r, topics.VISIT_ACKS).publisher(self) for r in self.robots}
        self.streams = {robot: self._stream(robot) for robot in self.robots}
        self.every(_ACK_PERIOD, self._acknowledge)

    @property
    def history(self) -> int:
        """How many of the logged visits the node needs at the start."""
        return 0

    def on_visits(self, visits: list[Seen], robot: str) -> None:
        """Take in a robot's next visits."""
        raise NotImplementedError

    def on_time_reset(self) -> None:
        """Start afresh, because the next visit is from a simulation that has started again."""
        raise NotImplementedError

    def settled(self) -> bool:
        """Whether the last visits have come in."""
        if self._quiet_at is None:
            self._quiet_at = time.monotonic() + _QUIET
        return time.monotonic() > self._quiet_at

    def _stream(self, robot: str) -> VisitStream:
        receive, step_back = partial(self._receive, robot), partial(self._on_step_back, robot)
        gather = GATHER / len(self.robots)
        return VisitStream(self, self.options.log, receive, step_back, gather, self.history, robot)

    def _on_step_back(self, robot: str) -> None:
        """A real clock that is set, or a small step of a simulated one, only ends a shift."""
        before, after = self.streams[robot].order.step_back
        if self.is_simulated and after < before / 2:
            self.on_time_reset()
            for other in self.streams.keys() - {robot}:
                self.streams[other].order.forget_time()

    def _receive(self, robot: str, visits: list[Seen]) -> None:
        if visits:
            self.on_visits(visits, robot)
            self._quiet_at = None
            self._unacknowledged += len(visits)

        if self._unacknowledged >= MAX_LEAD // 4:
            self._acknowledge()

    def _acknowledge(self) -> None:
        name, self._unacknowledged = self.get_fully_qualified_name(), 0
        for robot, acks in self._acks.items():
            order = self.streams[robot].order
            acks.publish(VisitAck(listener=name, run=order.run, sequence=order.sequence))
