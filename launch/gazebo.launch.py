"""Patrol in Gazebo Harmonic: a world made from the sites and the map, and the direct driver."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sdf_world import COMMAND_TOPIC, POSE_TOPIC, format_world
from psg_patrol.live.parameters import game_of
from psg_patrol.nodes.launching import (
    argument_values,
    declared_arguments,
    patrol_actions,
    relative_namespace,
)
from psg_patrol.values import boolean


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments."""
    gui = DeclareLaunchArgument("gui", default_value="true", description="Whether to show Gazebo.")
    return LaunchDescription([*declared_arguments(), gui, OpaqueFunction(function=_actions)])


def _actions(context: LaunchContext) -> list[Action]:
    if not shutil.which("gz"):
        raise PatrolError("gz was not found; install Gazebo Harmonic and ros_gz_bridge")
    headless = [] if boolean("gui", argument_values(context, "gui").get("gui")) else ["-s"]
    specs, patrol = patrol_actions(context, "gazebo")
    driver = next(spec for spec in specs if spec.name == "direct_driver")
    folder = tempfile.TemporaryDirectory(prefix="psg_patrol_")
    world = Path(folder.name) / "patrol.sdf"
    world.write_text(format_world(game_of(driver.parameters)), encoding="utf-8")
    twist = "TwistStamped" if driver.parameters["stamped"] else "Twist"
    return [
        ExecuteProcess(
            cmd=["gz", "sim", "-r", *headless, str(world)], output="screen", on_exit=Shutdown()
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=relative_namespace(driver),
            arguments=[  # "[" is from Gazebo to ROS, and "]" the other way
                "/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock",
                f"{POSE_TOPIC}@nav_msgs/msg/Odometry[gz.msgs.Odometry",
                f"{COMMAND_TOPIC}@geometry_msgs/msg/{twist}]gz.msgs.Twist",
            ],
            remappings=[(POSE_TOPIC, "odom"), (COMMAND_TOPIC, "cmd_vel")],
            output="screen",
            on_exit=Shutdown(),
        ),
        RegisterEventHandler(OnShutdown(on_shutdown=lambda event, context: folder.cleanup())),
        *patrol,
    ]
