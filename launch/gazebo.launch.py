"""Patrol in Gazebo: a world made from the sites and the map, and the direct driver."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, LogInfo, RegisterEventHandler
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from psg_patrol.formats.worlds.gazebo_releases import Release
from psg_patrol.formats.worlds.sdf_world import CLOCK_TOPIC, command_topic, pose_topic, write_world
from psg_patrol.live.launching.graph import game_of, options_of
from psg_patrol.live.simulation.gazebo_setup import find_release, tether, transport_environment
from psg_patrol.live.simulation.starting_places import starting_places
from psg_patrol.nodes.support.launching.actions import (
    argument_values,
    asked_graph,
    declared_arguments,
    graph_actions,
    processes_of,
    relative_namespace,
    require_package,
)
from psg_patrol.nodes.support.launching.scope import ScopedDescription
from psg_patrol.options.node_groups import SpeedupOptions
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.values import boolean


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments."""
    gui = DeclareLaunchArgument("gui", default_value="true", description="Whether to show Gazebo.")
    gazebo = DeclareLaunchArgument(
        "gazebo", default_value="auto", description="Which Gazebo: auto, harmonic or fortress."
    )
    return ScopedDescription([*declared_arguments(), gui, gazebo], _actions)


def _actions(context: LaunchContext) -> list[Action]:
    asked = argument_values(context, "gui", "gazebo", "speedup")
    shown = boolean("gui", asked.get("gui"))
    release = find_release(asked.get("gazebo", "auto"))
    require_package("ros_gz_bridge", "gazebo.launch.py")
    specs = asked_graph(context, "gazebo")

    folder = tempfile.TemporaryDirectory(prefix="psg_patrol_")
    world = Path(folder.name) / "patrol.sdf"
    speedup = SpeedupOptions.from_values({"speedup": 1} | asked).speedup
    game, planner = game_of(specs), options_of(specs, "planner", PlannerOptions)
    team = starting_places(game, planner.team) if planner.names else None
    write_world(game, world, release, speedup, team)

    processes, transport = processes_of(context, specs), transport_environment(os.environ)
    shared = {"needed": True, "additional_env": transport, "output": "screen"}
    # As one command, Gazebo would fork the two into process groups that launch cannot reach.
    programs = {"gazebo": ["-s", "-r", str(world)]}
    if shown:
        programs["gazebo_gui"] = ["-g"]
    gazebo = [
        processes.companion(
            name, ExecuteProcess, name=name, cmd=[*tether(), *release.command, *flags], **shared
        )
        for name, flags in programs.items()
    ]
    bridges = [
        processes.companion(
            f"{spec.robot}.bridge" if spec.robot else "bridge",
            Node,
            package="ros_gz_bridge",
            executable="parameter_bridge",
            exec_name="bridge",
            prefix=" ".join(tether()),
            namespace=relative_namespace(spec),
            arguments=_bridged(release, spec.robot),
            remappings=_bridge_remaps(context, spec.robot),
            **shared,
        )
        for spec in specs
        if spec.name == "gazebo_robot"
    ]
    return [
        LogInfo(msg=f"Gazebo's partition is {transport['GZ_PARTITION']}"),
        RegisterEventHandler(OnShutdown(on_shutdown=lambda event, context: folder.cleanup())),
        *gazebo,
        *bridges,
        *graph_actions(context, specs, processes),
    ]


def _bridged(release: Release, robot: str) -> list[str]:
    """``[`` is from Gazebo to ROS, and ``]`` the other way."""
    return [
        f"{CLOCK_TOPIC}@rosgraph_msgs/msg/Clock[{release.message_prefix}.Clock",
        f"{pose_topic(robot)}@nav_msgs/msg/Odometry[{release.message_prefix}.Odometry",
        f"{command_topic(robot)}@geometry_msgs/msg/Twist]{release.message_prefix}.Twist",
    ]


def _bridge_remaps(context: LaunchContext, robot: str) -> list[tuple[str, str]]:
    """ROS remaps a name only once, so follow the parent's remaps here. Its first one counts."""
    parents = dict(reversed(context.launch_configurations.get("ros_remaps", [])))
    names = {
        CLOCK_TOPIC: "gazebo_clock",
        pose_topic(robot): "odom",
        command_topic(robot): "gazebo_cmd_vel",
    }
    return [(topic, parents.get(name, name)) for topic, name in names.items()]
