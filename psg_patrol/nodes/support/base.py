"""What all our nodes share: checked parameters, real-time timers, and an orderly end."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.signals import SignalHandlerOptions

from psg_patrol.errors import PatrolError, unknown
from psg_patrol.game import Game
from psg_patrol.nodes.support.rclpy_internals import parameter_overrides
from psg_patrol.nodes.support.signals import StopRequest
from psg_patrol.options.base import Options
from psg_patrol.options.groups import updated
from psg_patrol.options.node_groups import FleetOptions
from psg_patrol.options.nodes import NODE_OPTIONS, PARAMETERS, belongs_to_ros, checked

_LONGEST_GOODBYE = 3.0
"""Real seconds. ``ros2 launch`` follows SIGINT with SIGTERM after five."""


@contextmanager
def _starting_ros() -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        raise PatrolError(f"ROS 2 could not start: {' '.join(str(error).split())}") from None


@contextmanager
def ros_context(arguments: list[str]) -> Iterator[None]:
    """Start rclpy without its signal handlers, which would stop a node's last messages."""
    with _starting_ros():
        rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    try:
        yield
    finally:
        rclpy.try_shutdown()


class _ToRosLog(logging.Handler):
    def __init__(self, node: Node) -> None:
        super().__init__(logging.WARNING)
        self._logger = node.get_logger()

    def emit(self, record: logging.LogRecord) -> None:
        self._logger.warning(record.getMessage())


class PatrolNode(Node):
    """A node whose parameters are the options that :mod:`psg_patrol.options.nodes` gives it.

    Attributes:
        options: the checked parameters.
        team: the names of the robots, if there are several.
        stopping: set when the node is to end. It then spins until it has :meth:`settled`.
    """

    def __init__(self, executable: str) -> None:
        with _starting_ros():
            super().__init__(executable)
        logging.getLogger("psg_patrol").addHandler(_ToRosLog(self))
        self.stopping = False
        self._steady_clock = Clock(clock_type=ClockType.STEADY_TIME)
        self.options = self._declare(NODE_OPTIONS[executable])
        self.team = self.options.names if isinstance(self.options, FleetOptions) else ()
        self._unpublished = False
        self.add_on_set_parameters_callback(self._on_set_parameters)

    @property
    def is_simulated(self) -> bool:
        """Whether the node's clock is a simulation's."""
        return bool(self.get_parameter("use_sim_time").value)

    @property
    def robots(self) -> tuple[str, ...]:
        """Those of the team, or else the one robot, which has no name."""
        return self.team or ("",)

    def every(self, seconds: float, callback: Callable[[], None]) -> None:
        """Call back in real time, whatever the simulated clock does."""
        self.create_timer(seconds, callback, clock=self._steady_clock)

    def seconds(self) -> float:
        """The node's time, which is 0 until a simulated clock has been heard."""
        return float(self.get_clock().now().nanoseconds / 1e9)

    def visited_site(self, game: Game, name: str) -> int | None:
        """The number of the site that a visit names, or None, with a warning, if it is unknown."""
        try:
            return game.index(name)
        except PatrolError as error:
            self.get_logger().warning(f"ignored a visit: {error}", throttle_duration_sec=5)
            return None

    def reconfigure(self, options: Any) -> None:
        """Take up changed parameters, or raise :class:`PatrolError` to refuse them."""

    def adopt(self, options: Options) -> None:
        """Make ``options`` the node's parameters, for ROS too."""
        self.options, self._unpublished = options, True

    def settled(self) -> bool:
        """Whether a stopping node has nothing left to wait for."""
        return True

    def finish(self) -> None:
        """Do the last work, while messages can still be sent."""

    def run(self, stop: StopRequest) -> None:
        """Spin until the node is done or ``stop`` is set, and then end in good order."""
        executor = SingleThreadedExecutor()
        executor.add_node(self)
        try:
            while not (stop or self.stopping):
                executor.spin_once(timeout_sec=0.1)
                if self._unpublished:
                    self._publish_values()
            self.stopping = True
            deadline = time.monotonic() + _LONGEST_GOODBYE
            while not self.settled() and time.monotonic() < deadline:
                executor.spin_once(timeout_sec=0.05)
        finally:
            self.finish()
            executor.shutdown()
            self.destroy_node()

    def _declare(self, kind: type[Options]) -> Options:
        """Check what the node was given, and only then declare its parameters."""
        given = {}
        for name, value in parameter_overrides(self).items():
            # A file may give all nodes the same parameters, so those of our other nodes pass.
            if name in kind.declared():
                given[name] = checked(name, value)
            elif name not in PARAMETERS and not belongs_to_ros(name):
                raise unknown("parameter", name, kind.declared())
        options = kind.from_values(given)
        for name, value in options.as_values().items():
            descriptor = ParameterDescriptor(
                description=PARAMETERS[name].description,
                additional_constraints=PARAMETERS[name].type.allowed,
                read_only=not PARAMETERS[name].live,
                dynamic_typing=True,  # so that 5 will do for 5.0
            )
            self.declare_parameter(name, value, descriptor, ignore_override=True)
        return options

    def _on_set_parameters(self, changes: list[Parameter]) -> Any:
        values = self.options.as_values()
        try:
            asked = {c.name: checked(c.name, c.value) for c in changes if c.name in values}
            options = self.options.from_values(updated(values, asked))
            if options != self.options:
                self.reconfigure(options)
                self.adopt(options)
        except PatrolError as error:
            self.get_logger().warning(f"refused: {error}")
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _publish_values(self) -> None:
        """Show ROS the values that a change brought with it, such as an alpha that was reset."""
        self._unpublished = False
        self.set_parameters(
            [
                Parameter(name, value=value)
                for name, value in self.options.as_values().items()
                if self.get_parameter(name).value != value
            ]
        )
