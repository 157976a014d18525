"""One built-in robot's end of its topics."""

from __future__ import annotations

import time
from collections.abc import Callable

from psg_patrol.errors import PatrolError
from psg_patrol.formats.event_log import EventKind
from psg_patrol.game import Game, Robot, robot_game
from psg_patrol.live.simulation.model_robot import Listeners, SimulatedRobot
from psg_patrol.msg import Arrival, Visit, VisitAck, WakeUp, Waypoint
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.clock_source import CLOCK_PERIOD
from psg_patrol.nodes.support.events import Events
from psg_patrol.nodes.support.team_topics import of_robot
from psg_patrol.options.planning import SimRobotOptions

_RELOAD_PATIENCE = 3.0
"""Real seconds for which a waypoint at an unknown site waits for the reload that brings it."""


class ModelLink:
    """Gives ``robot`` its waypoints, calls ``drive`` at each message, and publishes what it does.

    Args:
        member: which robot of a team it is.

    Attributes:
        sequence: how many visits it has made.
    """

    def __init__(
        self,
        node: PatrolNode,
        game: Game,
        options: SimRobotOptions,
        member: Robot | None,
        drive: Callable[[], None],
    ) -> None:
        self._member, self._drive, name = member, drive, member.name if member else ""
        self._game = robot_game(game, member) if member else game
        self.robot = SimulatedRobot(self._game, options.speedup, options.start_charge)
        self.listeners = Listeners(options.listeners, options.listener_timeout, time.monotonic())
        self._run, self.sequence = time.time_ns(), 0
        self._waypoint: Waypoint | None = None
        self._held: Waypoint | None = None
        self._held_until = self._battery_due = self._before = 0.0
        self._visits = of_robot(node, name, topics.VISITS).publisher(node)
        self._results = of_robot(node, name, topics.WAYPOINT_RESULT).publisher(node)
        self._arrivals = of_robot(node, name, topics.ARRIVALS).publisher(node)
        self._battery = of_robot(node, name, topics.battery(options.battery_topic)).publisher(node)
        self._events = Events(node, name)
        self._dock, self._latest, self._wake_up = "", Waypoint(), WakeUp()
        of_robot(node, name, topics.WAYPOINT).subscribe(node, self._on_waypoint)
        of_robot(node, name, topics.WAKE_UPS).subscribe(node, self._on_wake_up)
        of_robot(node, name, topics.VISIT_ACKS).subscribe(node, self._on_ack)

    @property
    def lag(self) -> int:
        """How many visits the slowest listener has yet to read."""
        return self.listeners.lag(self.sequence)

    @property
    def is_halted(self) -> bool:
        """Whether the planner has told the robot to stop, and not until when."""
        return bool(self._latest.id and not self._latest.site and not self.robot.wake_at)

    def take_waypoint(self) -> None:
        """Make the latest waypoint the goal, once its site is known."""
        if (waypoint := self._held) is None:
            return
        try:
            self.robot.goal = self._game.index(waypoint.site) if waypoint.site else None
            self._waypoint = waypoint if waypoint.site else None
        except PatrolError as error:
            if time.monotonic() < self._held_until:
                return
            self._report(waypoint, str(error))
        self._held = None

    def reload(self, game: Game) -> None:
        """Take up a changed sites file."""
        self._game = robot_game(game, self._member) if self._member else game
        self.robot.change_game(self._game)
        if self._waypoint and self.robot.goal is None:
            self._report(self._waypoint, "the site is no longer in the sites file")
            self._waypoint = None

    def set_off(self) -> None:
        """Call this before the robot drives."""
        robot, is_current = self.robot, self._wake_up.waypoint == self._latest.id
        robot.wake_at = messages.from_stamp(self._wake_up.until) if is_current else 0.0
        self._before = robot.seconds
        if self._dock and robot.goal is not None and self._game.names[robot.goal] != self._dock:
            self._events.tell(EventKind.UNDOCKED, self._dock, seconds=robot.seconds)
            self._dock = ""

    def has_driven(self, site: int | None) -> None:
        """Call this afterwards, with the site that it has reached."""
        if site is not None or self._before < self.robot.wake_at == self.robot.seconds:
            self._publish_battery()  # the planner decides at once, and needs it
        if site is not None:
            self._visit(self._game.names[site])

    def show_battery(self) -> None:
        """Publish the battery's state, if that is due."""
        if time.monotonic() >= self._battery_due:
            self._publish_battery()

    def _on_waypoint(self, waypoint: Waypoint) -> None:
        self._latest = waypoint
        self._held, self._held_until = waypoint, time.monotonic() + _RELOAD_PATIENCE
        self.take_waypoint()
        self._drive()

    def _on_wake_up(self, wake_up: WakeUp) -> None:
        self._wake_up = wake_up
        self._drive()

    def _on_ack(self, ack: VisitAck) -> None:
        read = ack.sequence if ack.run == self._run else 0
        self.listeners.acknowledge(ack.listener, read, time.monotonic())
        self._drive()

    def _visit(self, name: str) -> None:
        self.sequence += 1
        stamp = messages.to_stamp(self.robot.seconds)
        self._visits.publish(Visit(stamp=stamp, site=name, run=self._run, sequence=self.sequence))
        if self.robot.is_docked and not self._dock:
            self._dock = name
            self._events.tell(EventKind.DOCKED, name, seconds=self.robot.seconds)
        if self.robot.goal is None and (waypoint := self._waypoint):
            if not self.robot.is_docked and self._arrivals.get_subscription_count():
                arrival = Arrival(stamp=stamp, id=waypoint.id, site=name, pose=waypoint.pose)
                self._arrivals.publish(arrival)
            self._report(waypoint)
            self._waypoint = None

    def _publish_battery(self) -> None:
        robot, self._battery_due = self.robot, time.monotonic() + CLOCK_PERIOD
        if self._game.layout.battery:
            self._battery.publish(
                messages.battery_state(robot.level, robot.is_docked, robot.seconds)
            )

    def _report(self, waypoint: Waypoint, failure: str = "") -> None:
        seconds = self.robot.seconds
        self._results.publish(
            messages.waypoint_result(waypoint.id, waypoint.site, failure, seconds)
        )
