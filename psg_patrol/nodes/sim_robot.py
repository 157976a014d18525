"""The built-in simulated robot, which owns ``/clock``."""

from __future__ import annotations

import time

from psg_patrol.errors import PatrolError
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.simulation.model_robot import MAX_LEAD, Listeners, SimulatedRobot
from psg_patrol.msg import Visit, VisitAck, Waypoint
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.clock_source import CLOCK_PERIOD, ClockSource
from psg_patrol.options.planning import SimRobotOptions

_TICK = 0.02
"""Real seconds between steps at a set speed-up. Without one, waypoints set the pace."""


class SimRobotNode(PatrolNode):
    """Drives to each ``waypoint``, and publishes ``visits`` no faster than they are read."""

    options: SimRobotOptions

    def __init__(self) -> None:
        super().__init__("sim_robot")
        self._game = shared_game(self.options)
        self._robot = SimulatedRobot(self._game, self.options.speedup)
        self._ticked = time.monotonic()
        self._listeners = Listeners(
            self.options.listeners, self.options.listener_timeout, self._ticked
        )
        self._run = time.time_ns()
        self._sequence = 0
        self._waypoint: Waypoint | None = None
        self._clock_out = ClockSource(self)
        self._visits = topics.VISITS.publisher(self)
        self._results = topics.WAYPOINT_RESULT.publisher(self)
        topics.WAYPOINT.subscribe(self, self._on_waypoint)
        topics.VISIT_ACKS.subscribe(self, self._on_ack)
        self.every(_TICK if self.options.speedup else CLOCK_PERIOD, self._tick)

    def settled(self) -> bool:
        """Whether every listener has every visit."""
        return self._listeners.lag(self._sequence) <= 0

    def finish(self) -> None:
        """Say how far the robot came."""
        hours = self._robot.seconds / 3600
        self.get_logger().info(f"made {self._sequence} visits in {hours:.1f} simulated hours")

    def _on_waypoint(self, waypoint: Waypoint) -> None:
        try:
            self._robot.goal = self._game.index(waypoint.site) if waypoint.site else None
        except PatrolError as error:
            self._report(waypoint, str(error))
            return
        self._waypoint = waypoint if waypoint.site else None
        self._drive()

    def _on_ack(self, ack: VisitAck) -> None:
        read = ack.sequence if ack.run == self._run else 0
        self._listeners.acknowledge(ack.listener, read, time.monotonic())
        self._drive()

    def _tick(self) -> None:
        now = time.monotonic()
        self._robot.let_pass(now - self._ticked)
        self._ticked = now
        for listener in self._listeners.drop_silent(now):
            self.get_logger().warning(f"no longer waiting for {listener}, which may lose visits")
        self._drive()
        self._clock_out.show(self._robot.seconds)

    def _drive(self) -> None:
        while not self.stopping and self._listeners.lag(self._sequence) < MAX_LEAD:
            if 0 < self.options.max_visits <= self._sequence:
                self.stopping = self.settled()
                return
            site = self._robot.drive()
            if self._robot.seconds > messages.END_OF_TIME:
                self.get_logger().warning("stopping: a ROS time stamp holds only 68 years")
                self.stopping = True
            if site is None or self.stopping:
                return
            self._sequence += 1
            stamp, name = messages.to_stamp(self._robot.seconds), self._game.names[site]
            self._visits.publish(
                Visit(stamp=stamp, site=name, run=self._run, sequence=self._sequence)
            )
            if self._robot.goal is None and self._waypoint:
                self._report(self._waypoint)
                self._waypoint = None

    def _report(self, waypoint: Waypoint, failure: str = "") -> None:
        seconds = self._robot.seconds
        self._results.publish(
            messages.waypoint_result(waypoint.id, waypoint.site, failure, seconds)
        )


NODE = SimRobotNode
