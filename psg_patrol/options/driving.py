"""The options of the drivers, and of the simulated robots that they steer."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.options.base import UNSET, Options, option
from psg_patrol.options.groups import SitesOptions
from psg_patrol.options.node_groups import (
    BatteryOptions,
    FleetOptions,
    SimulatedBatteryOptions,
    SpeedupOptions,
    VisitSourceOptions,
)
from psg_patrol.options.value_types import FLAG, POSE, ROS_NAME, TEXT, number_in, one_of, whole_in
from psg_patrol.values import POSITIVE, Range


@dataclass(frozen=True)
class CommandOptions(Options):
    """For both ends of ``cmd_vel``."""

    stamped: bool = option(False, FLAG, "Whether cmd_vel is TwistStamped, and not Twist.")


@dataclass(frozen=True)
class WheeledRobotOptions(SitesOptions, SimulatedBatteryOptions, CommandOptions, FleetOptions):
    """For the simulated robots that obey ``cmd_vel``."""

    command_timeout: float = option(
        0.5,
        number_in(Range(0.05, 60)),
        "Simulated seconds without a command until the robot stops by itself.",
    )


@dataclass(frozen=True)
class KinematicRobotOptions(WheeledRobotOptions, SpeedupOptions):
    """For the built-in robot with wheels."""


@dataclass(frozen=True)
class DriverOptions(VisitSourceOptions, BatteryOptions):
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
    dock_retries: int = option(
        2, whole_in(Range(0, 100)), "How often docking that failed is tried again."
    )
    charge_timeout: float = option(
        30.0,
        number_in(Range(0.1, 3600)),
        "Seconds at a charger's pose, with no docking server, until the charge must have begun.",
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
    docking: str = option(
        "auto",
        one_of(("auto", "server", "pose")),
        "Whether to use the docking server, or drive to the dock's pose. auto: the server if any.",
    )
    docking_server_wait: float = option(
        30.0,
        number_in(Range(0, 3600)),
        "Real seconds for which Nav2 must run without a docking server, for auto to do without.",
    )


@dataclass(frozen=True)
class DirectDriverOptions(DriverOptions, CommandOptions, FleetOptions):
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
class SnapshotOptions(Options):
    """For the example task, which saves a camera's image."""

    image_folder: str = option(
        UNSET, TEXT, "Where images are saved. Unset: ~/.ros/psg_patrol/images.", is_path=True
    )
    compressed: bool = option(
        False, FLAG, "Whether to read a CompressedImage on image/compressed, in place of image."
    )
    image_timeout: float = option(
        5.0, number_in(Range(0.1, 3600)), "Real seconds to wait for a fresh image."
    )
