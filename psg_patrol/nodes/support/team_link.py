"""The planner's end of a team: heartbeats in and out, and the others' visits."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial

from psg_patrol.errors import listing
from psg_patrol.live.team.peers import PATROLLING, Beat, Peers
from psg_patrol.msg import Heartbeat, Visit
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.rclpy_internals import queued
from psg_patrol.nodes.support.team_topics import HEARTBEAT, beat_of, of_robot

_BEATS_IN_A_TIMEOUT = 8
_SIMULATED_QUIET = 10.0
"""Real seconds between lines on who charges, which a simulation may change very fast."""


class TeamLink:
    """Sends a heartbeat at each change, and several in each ``timeout``."""

    def __init__(
        self, node: PatrolNode, name: str, timeout: float, on_visit: Callable[[Visit], None]
    ) -> None:
        self._node, self._publisher = node, HEARTBEAT.publisher(node)
        others = [robot for robot in node.team if robot != name]
        self.peers = Peers(others, timeout)
        self._sent, self._due = Beat(), 0.0
        self._told, self._quiet_until = "", 0.0
        self._subscriptions = {}
        for robot in others:
            heartbeats = of_robot(node, robot, HEARTBEAT)
            self._subscriptions[robot] = heartbeats.subscribe(node, partial(self._hear, robot))
            of_robot(node, robot, topics.VISITS).subscribe(node, on_visit)

    @property
    def held(self) -> str:
        """The sites that the robot has claimed."""
        return listing(self._sent.share + self._sent.extra)

    def listen(self) -> None:
        """Take in the heartbeats that wait, so that a choice rests on the latest."""
        for robot, subscription in self._subscriptions.items():
            for message in queued(subscription, 1):
                self._hear(robot, message)

    def send(self, beat: Beat) -> None:
        """Publish the heartbeat, if it is news or is due."""
        if beat == self._sent and time.monotonic() < self._due:
            return
        self._sent, self._due = beat, time.monotonic() + self.peers.timeout / _BEATS_IN_A_TIMEOUT
        fields = {k: list(v) if isinstance(v, tuple) else v for k, v in beat._asdict().items()}
        self._publisher.publish(Heartbeat(**fields))
        if beat.state == PATROLLING:
            self._log(beat)

    def _hear(self, robot: str, message: Heartbeat) -> None:
        self.peers.hear(robot, beat_of(message))

    def _log(self, beat: Beat) -> None:
        line = f"holding {len(beat.share + beat.extra)} site(s): {self.held}"
        if line != self._told and time.monotonic() >= self._quiet_until:
            self._told = line
            self._node.get_logger().info(line)
            if self._node.is_simulated:
                self._quiet_until = time.monotonic() + _SIMULATED_QUIET
