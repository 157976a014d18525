"""Start a patrol: the planner, the adversaries, and a robot's driver or a simulated robot."""

from __future__ import annotations

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument

from psg_patrol.nodes.support.launching.actions import (
    argument_values,
    declared_arguments,
    patrol_actions,
)
from psg_patrol.nodes.support.launching.scope import ScopedDescription


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments."""
    robot = DeclareLaunchArgument(
        "robot",
        default_value="sim",
        choices=["sim", "kinematic", "nav2", "direct", "none"],
        description="sim, kinematic: built in. nav2, direct: our drivers. none: your own node.",
    )
    return ScopedDescription([*declared_arguments(), robot], _actions)


def _actions(context: LaunchContext) -> list[Action]:
    return patrol_actions(context, argument_values(context, "robot")["robot"])[1]
