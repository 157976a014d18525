"""The built-in simulated robot, which owns ``/clock``."""

from __future__ import annotations

import time

from psg_patrol.errors import PatrolError
from psg_patrol.formats.event_log import EventKind
from psg_patrol.game import Game
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.simulation.model_robot import MAX_LEAD, Listeners, SimulatedRobot
from psg_patrol.msg import Arrival, Visit, VisitAck, WakeUp, Waypoint
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.clock_source import CLOCK_PERIOD, ClockSource
from psg_patrol.nodes.support.events import Events
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.options.planning import SimRobotOptions

_TICK = 0.02
"""Real seconds between steps at a set speed-up. Without one, waypoints set the pace."""

_RELOAD_PATIENCE = 3.0
"""Real seconds for which a waypoint at an unknown site waits for the reload that brings it."""


class SimRobotNode(PatrolNode):
    """Drives to each ``waypoint``, and publishes ``visits`` no faster than they are read."""

    options: SimRobotOptions

    def __init__(self) -> None:
        super().__init__("sim_robot")
        self._game = shared_game(self.options)
        self._robot = SimulatedRobot(self._game, self.options.speedup, self.options.start_charge)
        self._ticked = time.monotonic()
        self._listeners = Listeners(
            self.options.listeners, self.options.listener_timeout, self._ticked
        )
        self._run = time.time_ns()
        self._sequence = 0
        self._waypoint: Waypoint | None = None
        self._held: Waypoint | None = None
        self._held_until = 0.0
        self._clock_out = ClockSource(self)
        self._visits = topics.VISITS.publisher(self)
        self._results = topics.WAYPOINT_RESULT.publisher(self)
        self._arrivals, self._events = topics.ARRIVALS.publisher(self), Events(self)
        self._battery = topics.battery(self.options.battery_topic).publisher(self)
        self._dock, self._latest_id, self._wake_up = "", 0, WakeUp()
        self._battery_due = 0.0
        topics.WAYPOINT.subscribe(self, self._on_waypoint)
        topics.WAKE_UPS.subscribe(self, self._on_wake_up)
        follow_reloads(self, self.options, self._on_reload)
        topics.VISIT_ACKS.subscribe(self, self._on_ack)
        self.every(_TICK if self.options.speedup else CLOCK_PERIOD, self._tick)

    def settled(self) -> bool:
        """Whether every listener has every visit."""
        return self._listeners.lag(self._sequence) <= 0

    def finish(self) -> None:
        """Say how far the robot came."""
        hours = self._robot.seconds / 3600
        self.get_logger().info(f"made {self._sequence} visits in {hours:.1f} simulated hours")
        if self._game.layout.battery:
            self.get_logger().info(f"the lowest charge was {self._robot.lowest:.1%}")

    def _on_waypoint(self, waypoint: Waypoint) -> None:
        self._latest_id = waypoint.id
        self._held, self._held_until = waypoint, time.monotonic() + _RELOAD_PATIENCE
        self._take_waypoint()
        self._drive()

    def _take_waypoint(self) -> None:
        if (waypoint := self._held) is None:
            return
        try:
            self._robot.goal = self._game.index(waypoint.site) if waypoint.site else None
            self._waypoint = waypoint if waypoint.site else None
        except PatrolError as error:
            if time.monotonic() < self._held_until:
                return
            self._report(waypoint, str(error))
        self._held = None

    def _on_wake_up(self, wake_up: WakeUp) -> None:
        self._wake_up = wake_up
        self._drive()

    def _on_reload(self, game: Game) -> None:
        self._game = game
        self._robot.change_game(game)
        if self._waypoint and self._robot.goal is None:
            self._report(self._waypoint, "the site is no longer in the sites file")
            self._waypoint = None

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
        self._take_waypoint()
        self._drive()
        self._clock_out.show(self._robot.seconds)
        if now >= self._battery_due:
            self._publish_battery()
        if self._robot.is_flat:
            self.get_logger().error("the battery is flat, so the robot has stopped", once=True)

    def _drive(self) -> None:
        robot, is_current = self._robot, self._wake_up.waypoint == self._latest_id
        robot.wake_at = messages.from_stamp(self._wake_up.until) if is_current else 0.0
        while not self.stopping and self._listeners.lag(self._sequence) < MAX_LEAD:
            if 0 < self.options.max_visits <= self._sequence:
                self.stopping = self.settled()
                return
            before = robot.seconds
            if self._dock and robot.goal is not None and self._game.names[robot.goal] != self._dock:
                self._events.tell(EventKind.UNDOCKED, self._dock, seconds=before)
                self._dock = ""
            site = robot.drive()
            if robot.seconds > messages.END_OF_TIME:
                self.get_logger().warning("stopping: a ROS time stamp holds only 68 years")
                self.stopping = True
            if site is not None or before < robot.wake_at == robot.seconds:
                self._publish_battery()  # the planner decides at once, and needs it
            if site is None or self.stopping:
                return
            self._visit(self._game.names[site])

    def _visit(self, name: str) -> None:
        self._sequence += 1
        stamp = messages.to_stamp(self._robot.seconds)
        self._visits.publish(Visit(stamp=stamp, site=name, run=self._run, sequence=self._sequence))
        if self._robot.is_docked and not self._dock:
            self._dock = name
            self._events.tell(EventKind.DOCKED, name, seconds=self._robot.seconds)
        if self._robot.goal is None and (waypoint := self._waypoint):
            if not self._robot.is_docked and self._arrivals.get_subscription_count():
                arrival = Arrival(stamp=stamp, id=waypoint.id, site=name, pose=waypoint.pose)
                self._arrivals.publish(arrival)
            self._report(waypoint)
            self._waypoint = None

    def _publish_battery(self) -> None:
        robot, self._battery_due = self._robot, time.monotonic() + CLOCK_PERIOD
        if self._game.layout.battery:
            self._battery.publish(
                messages.battery_state(robot.level, robot.is_docked, robot.seconds)
            )

    def _report(self, waypoint: Waypoint, failure: str = "") -> None:
        seconds = self._robot.seconds
        self._results.publish(
            messages.waypoint_result(waypoint.id, waypoint.site, failure, seconds)
        )


NODE = SimRobotNode
