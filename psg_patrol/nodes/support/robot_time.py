"""The planner's time, and its leave for a simulated clock to run while the robot stands."""

from __future__ import annotations

from psg_patrol.msg import WakeUp
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode


class RobotTime:
    """A simulated robot stamps its messages exactly, while its clock may tick only now and then."""

    def __init__(self, node: PatrolNode) -> None:
        self._node, self._is_simulated = node, node.is_simulated
        self._wake_ups = topics.WAKE_UPS.publisher(node)
        self._stamps: dict[str, float] = {}
        self._clock = 0.0
        self._granted = 0, 0.0

    def now(self) -> float:
        """The node's time, or in a simulation any later one that the robot has told."""
        before, self._clock = self._clock, self._node.seconds()
        if self._clock < before:
            self._stamps.clear()
        return max([self._clock, *self._stamps.values()])

    def heard(self, source: str, stamp: float) -> float:
        """Note a message's stamp, and return the time that it stands for."""
        if not (self._is_simulated and stamp > 0):
            return self.now()
        self._stamps[source] = stamp
        return stamp

    def let_run(self, until: float | None, waypoint: int) -> None:
        """Let the clock run once the waypoint is done. On a real robot, nobody is told."""
        if not self._is_simulated or until is None:
            return
        last_waypoint, last_until = self._granted
        if waypoint != last_waypoint or until < last_until or self.now() >= last_until - 1e-6:
            self._granted = waypoint, until
            self._wake_ups.publish(WakeUp(until=messages.to_stamp(until), waypoint=waypoint))
