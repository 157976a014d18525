"""Which options each node has. Each becomes a ROS parameter."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.options.base import Options, option
from psg_patrol.options.driving import (
    DirectDriverOptions,
    KinematicRobotOptions,
    Nav2DriverOptions,
    SnapshotOptions,
    WheeledRobotOptions,
)
from psg_patrol.options.groups import (
    NetworkOptions,
)
from psg_patrol.options.node_groups import LogOptions
from psg_patrol.options.planning import PlannerOptions, SimRobotOptions
from psg_patrol.options.value_types import FLAG
from psg_patrol.options.watching import AdversaryOptions, MarkersOptions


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
    "snapshot": SnapshotOptions,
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
