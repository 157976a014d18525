"""Start a patrol: planner, gpn_server, three adversaries and, by default, a simulated robot."""

from __future__ import annotations

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown, TimerAction
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from psg_patrol.errors import BAD_INPUT_STATUS
from psg_patrol.live.graph import ROBOTS, NodeSpec, patrol_graph
from psg_patrol.live.parameters import PARAMETERS
from psg_patrol.nodes.base import config_folder

RESTART_DELAY = 2.0
GRAPH_ARGUMENTS = {
    "params_file": "The parameter file. Unset: the algorithm's own, in the package's config.",
    "namespace": "The nodes' namespace.",
    "use_sim_time": "Whether to follow /clock. Unset: only with the simulated robot.",
    "gpn_server": "Whether to start the inference server here. Unset: true.",
}
OVERRIDES = (
    "sites",
    "utility_column",
    "algorithm",
    "strategy_file",
    "penalty",
    "max_idle",
    "speedup",
    "max_visits",
    "visit_log",
)


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments. Those that are set take precedence over the parameter file."""
    described = GRAPH_ARGUMENTS | {name: PARAMETERS[name].description for name in OVERRIDES}
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value="", description=description)
                for name, description in described.items()
            ),
            DeclareLaunchArgument(
                "robot",
                default_value="sim",
                choices=list(ROBOTS),
                description="sim: the built-in robot. none: your own node follows the waypoints.",
            ),
            OpaqueFunction(function=_nodes),
        ]
    )


def _nodes(context: LaunchContext) -> list[Action]:
    def values(*names: str) -> dict[str, str]:
        given = {name: LaunchConfiguration(name).perform(context) for name in names}
        return {name: value for name, value in given.items() if value}

    specs = patrol_graph(config_folder(), values(*OVERRIDES), **values(*GRAPH_ARGUMENTS, "robot"))
    simulated = values("robot")["robot"] == "sim"
    return [_node(spec, simulated) for spec in specs]


def _node(spec: NodeSpec, simulated: bool) -> Node:
    def on_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
        if context.is_shutdown:
            return []
        # A real patrol goes on without a misconfigured helper. A simulation has no reason to.
        if spec.essential or (simulated and event.returncode == BAD_INPUT_STATUS):
            return [Shutdown(reason=f"{spec.name} ended")]
        crashed = event.returncode not in (0, BAD_INPUT_STATUS)
        return (
            [TimerAction(period=RESTART_DELAY, actions=[_node(spec, simulated)])] if crashed else []
        )

    parameters = {
        name: ParameterValue(value, value_type=type(value))
        for name, value in spec.parameters.items()
    }
    return Node(
        package="psg_patrol",
        executable=spec.executable,
        name=spec.name,
        namespace=spec.namespace.lstrip("/") or None,  # relative, so PushRosNamespace works
        parameters=[parameters],
        output="screen",
        on_exit=on_exit,
    )
