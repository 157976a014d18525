"""The options of each node. Each becomes a ROS parameter."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from psg_patrol.options.base import UNSET, Options, option
from psg_patrol.options.groups import (
    AttackerOptions,
    NetworkOptions,
    SeedOptions,
    ShiftOptions,
    SitesOptions,
    StrategyOptions,
)
from psg_patrol.options.value_types import COUNT, FLAG, POSE, ROS_NAME, TEXT, number_in, whole_in
from psg_patrol.values import POSITIVE, Range, user_path


@dataclass(frozen=True)
class LogOptions(Options):
    """For the recorder, and for every node that goes on from its log."""

    visit_log: str = option(
        UNSET, TEXT, "The CSV file of visits, which a restart goes on from.", is_path=True
    )

    @property
    def log(self) -> Path | None:
        """The visit log, if there is one."""
        return user_path(self.visit_log) if self.visit_log else None


@dataclass(frozen=True)
class PlannerOptions(SitesOptions, StrategyOptions, AttackerOptions, SeedOptions, LogOptions):
    """For the planner."""

    retry_after: float = option(
        30.0, number_in(Range(0.1, 1e5)), "Real seconds until a missed site is first tried again."
    )
    gpn_timeout: float = option(
        5.0, number_in(Range(0.1, 3600)), "Real seconds until a request for tours is repeated."
    )
    start_wait: float = option(
        0.0, number_in(Range(0, 3600)), "Real seconds to wait for minimax or gpn_b at the start."
    )


@dataclass(frozen=True)
class AdversaryOptions(SitesOptions, AttackerOptions, ShiftOptions, LogOptions):
    """For an adversary."""

    window: int = option(
        100_000, whole_in(Range(2, 1e7)), "How many of the latest visits are scored."
    )
    score_period: float = option(1.0, number_in(Range(0.01, 3600)), "Real seconds between scores.")


@dataclass(frozen=True)
class VisitSourceOptions(SitesOptions):
    """For every node that publishes visits."""

    max_visits: int = option(0, COUNT, "Stop after this many visits. 0: never.")


@dataclass(frozen=True)
class SpeedupOptions(Options):
    """For the built-in robots."""

    speedup: float = option(
        2000.0, number_in(Range(0, 1e9)), "Simulated seconds in a real one. 0: as fast as possible."
    )


@dataclass(frozen=True)
class SimRobotOptions(VisitSourceOptions, SpeedupOptions):
    """For the robot that drives exactly as the model says."""

    listeners: int = option(0, whole_in(Range(0, 100)), "Adversaries and recorders to wait for.")
    listener_timeout: float = option(
        10.0, number_in(Range(0.5, 3600)), "Real seconds until a silent listener is left behind."
    )


@dataclass(frozen=True)
class CommandOptions(Options):
    """For both ends of ``cmd_vel``."""

    stamped: bool = option(False, FLAG, "Whether cmd_vel is TwistStamped, and not Twist.")


@dataclass(frozen=True)
class WheeledRobotOptions(CommandOptions):
    """For the simulated robots that obey ``cmd_vel``."""

    command_timeout: float = option(
        0.5,
        number_in(Range(0.05, 60)),
        "Simulated seconds without a command until the robot stops by itself.",
    )


@dataclass(frozen=True)
class KinematicRobotOptions(SitesOptions, SpeedupOptions, WheeledRobotOptions):
    """For the built-in robot with wheels."""


@dataclass(frozen=True)
class DriverOptions(VisitSourceOptions):
    """For both drivers."""

    leg_timeout: float | None = option(
        None, number_in(POSITIVE), "Seconds for one drive. Unset: 60 and five times the model's."
    )
    max_speed: float | None = option(
        None,
        number_in(POSITIVE),
        "In m/s. A pose that moves faster has jumped. Unset: three times speed.",
    )
    max_uncertainty: float = option(
        2.0, number_in(POSITIVE), "The largest standard deviation of a pose that is trusted, in m."
    )


@dataclass(frozen=True)
class Nav2DriverOptions(DriverOptions):
    """For the driver that sends goals to Nav2."""

    base_frame: str = option("base_link", TEXT, "The robot's frame in tf. Empty: use no tf.")
    behavior_tree: str = option(
        UNSET, TEXT, "The tree that each goal names, as Nav2 finds it. Unset: Nav2's default."
    )
    action: str = option("navigate_to_pose", ROS_NAME, "The navigation action's name.")
    action_type: str = option("nav2_msgs/action/NavigateToPose", TEXT, "That action's type.")
    goal_timeout: float = option(
        5.0, number_in(Range(0.1, 3600)), "Real seconds until a silent server is asked again."
    )
    retries: int = option(1, whole_in(Range(0, 100)), "How often a goal that failed is sent again.")


@dataclass(frozen=True)
class DirectDriverOptions(DriverOptions, CommandOptions):
    """For the driver that steers by itself."""

    turn_rate: float = option(1.5, number_in(Range(0.01, 20)), "The fastest turn, in rad/s.")
    pose_timeout: float = option(
        0.5,
        number_in(Range(0.05, 60)),
        "Seconds without fresh odometry until the robot is stopped.",
    )
    stall_timeout: float = option(
        3.0, number_in(Range(0.5, 3600)), "Seconds without progress until the robot backs off."
    )
    odom_origin: str | None = option(
        None, POSE, "Where odometry's origin lies among the sites. Unset: it is in their frame."
    )


@dataclass(frozen=True)
class MarkersOptions(SitesOptions, LogOptions):
    """For the node that draws in RViz."""


@dataclass(frozen=True)
class GpnServerOptions(NetworkOptions):
    """For the inference server."""

    preload: bool = option(True, FLAG, "Whether to load the network before the first request.")


NODE_OPTIONS: dict[str, type[Options]] = {
    "planner": PlannerOptions,
    "adversary": AdversaryOptions,
    "sim_robot": SimRobotOptions,
    "kinematic_robot": KinematicRobotOptions,
    "gazebo_robot": WheeledRobotOptions,
    "nav2_driver": Nav2DriverOptions,
    "direct_driver": DirectDriverOptions,
    "markers": MarkersOptions,
    "recorder": LogOptions,
    "gpn_server": GpnServerOptions,
}
"""By the name of the executable."""

PARAMETERS = {
    name: declaration
    for options in NODE_OPTIONS.values()
    for name, declaration in options.declared().items()
}
"""Those of all nodes."""


def checked(name: str, value: object) -> object:
    """A parameter's value in its proper type."""
    return PARAMETERS[name].checked(name, value)


def belongs_to_ros(name: str) -> bool:
    """Whether ROS itself gives every node this parameter."""
    return name.split(".")[0] in ("use_sim_time", "start_type_description_service", "qos_overrides")
