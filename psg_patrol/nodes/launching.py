"""What our launch files share: their arguments, and the graph's nodes as launch actions."""

from __future__ import annotations

from launch import Action, LaunchContext
from launch.actions import DeclareLaunchArgument, Shutdown, TimerAction
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from psg_patrol.errors import BAD_INPUT_STATUS
from psg_patrol.live.graph import NodeSpec, patrol_graph, prepare_log
from psg_patrol.live.parameters import PARAMETERS, SITES_PARAMETERS
from psg_patrol.shipped import config_folder
from psg_patrol.values import boolean

_RESTART_DELAY = 2.0
_GRAPH_ARGUMENTS = {
    "params_file": "The parameter file. Unset: the algorithm's own, in the package's config.",
    "namespace": "The nodes' namespace.",
    "use_sim_time": "Whether to follow /clock. Unset: only with a simulated robot.",
    "gpn_server": "Whether to start the inference server here. Unset: true.",
    "rviz": "Whether to start RViz. Unset: false.",
}
_OVERRIDES = (
    *SITES_PARAMETERS,
    "algorithm",
    "strategy_file",
    "penalty",
    "speedup",
    "max_visits",
    "visit_log",
    "stamped",
)


def declared_arguments() -> list[Action]:
    """The arguments. Those that are set take precedence over the parameter file."""
    described = _GRAPH_ARGUMENTS | {name: PARAMETERS[name].description for name in _OVERRIDES}
    return [
        DeclareLaunchArgument(name, default_value="", description=description)
        for name, description in described.items()
    ]


def argument_values(context: LaunchContext, *names: str) -> dict[str, str]:
    """Those of the arguments that are set."""
    given = {name: LaunchConfiguration(name).perform(context) for name in names}
    return {name: value for name, value in given.items() if value}


def patrol_actions(context: LaunchContext, robot: str) -> tuple[list[NodeSpec], list[Action]]:
    """The graph that the arguments ask for, and the actions that run it."""
    overrides, asked = (
        argument_values(context, *names) for names in (_OVERRIDES, _GRAPH_ARGUMENTS)
    )
    specs = patrol_graph(overrides, robot=robot, **asked)
    prepare_log(specs)
    actions = [_node(spec) for spec in specs]
    if boolean("rviz", asked.get("rviz", False)):
        planner = specs[0].parameters
        actions.append(
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=relative_namespace(specs[0]),
                arguments=["-d", str(config_folder() / "patrol.rviz")],
                parameters=[{"use_sim_time": planner["use_sim_time"]}],
            )
        )
    return specs, actions


def relative_namespace(spec: NodeSpec) -> str | None:
    """The node's namespace in a form to which PushRosNamespace can add."""
    return spec.namespace.lstrip("/") or None


def _node(spec: NodeSpec) -> Node:
    def on_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
        if context.is_shutdown:
            return []
        if event.returncode not in (0, BAD_INPUT_STATUS) and spec.restartable:
            return [TimerAction(period=_RESTART_DELAY, actions=[_node(spec)])]
        return [Shutdown(reason=f"{spec.name} ended")] if spec.ends_patrol(event.returncode) else []

    parameters = {
        name: ParameterValue(value, value_type=type(value))
        for name, value in spec.parameters.items()
    }
    return Node(
        package="psg_patrol",
        executable=spec.executable,
        name=spec.name,
        namespace=relative_namespace(spec),
        parameters=[parameters],
        output="screen",
        on_exit=on_exit,
    )
