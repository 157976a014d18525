"""A node that must see every visit, and tells the source how far it has read."""

from __future__ import annotations

import time

from psg_patrol.formats.visit_log import Seen
from psg_patrol.live.simulation.model_robot import MAX_LEAD
from psg_patrol.msg import VisitAck
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.visit_stream import GATHER, VisitStream
from psg_patrol.options.node_groups import LogOptions

_ACK_PERIOD = 0.2
_QUIET = 0.5
"""Real seconds without a visit, after which a stopping node takes it that none is on its way."""


class ListenerNode(PatrolNode):
    """Passes each visit on once, in order, and acknowledges it only afterwards."""

    options: LogOptions

    def __init__(self, executable: str) -> None:
        super().__init__(executable)
        self._quiet_at: float | None = None
        self._unacknowledged = 0
        self._acks = topics.VISIT_ACKS.publisher(self)
        self.visits = VisitStream(
            self, self.options.log, self._receive, self._on_step_back, GATHER, self.history
        )
        self.every(_ACK_PERIOD, self._acknowledge)

    @property
    def history(self) -> int:
        """How many of the logged visits the node needs at the start."""
        return 0

    def on_visits(self, visits: list[Seen]) -> None:
        """Take in the next visits."""
        raise NotImplementedError

    def on_time_reset(self) -> None:
        """Start afresh, because the next visit is from a simulation that has started again."""
        raise NotImplementedError

    def settled(self) -> bool:
        """Whether the last visits have come in."""
        if self._quiet_at is None:
            self._quiet_at = time.monotonic() + _QUIET
        return time.monotonic() > self._quiet_at

    def _on_step_back(self) -> None:
        """A real clock that is set, or a small step of a simulated one, only ends a shift."""
        before, after = self.visits.order.step_back
        if self.is_simulated and after < before / 2:
            self.on_time_reset()

    def _receive(self, visits: list[Seen]) -> None:
        if visits:
            self.on_visits(visits)
            self._quiet_at = None
            self._unacknowledged += len(visits)

        if self._unacknowledged >= MAX_LEAD // 4:
            self._acknowledge()

    def _acknowledge(self) -> None:
        name, order, self._unacknowledged = self.get_fully_qualified_name(), self.visits.order, 0
        self._acks.publish(VisitAck(listener=name, run=order.run, sequence=order.sequence))
