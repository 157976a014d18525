"""What our launch files share: their arguments, and the graph's nodes as launch actions."""

from __future__ import annotations

from ament_index_python.packages import PackageNotFoundError, get_package_prefix
from launch import Action, LaunchContext
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from psg_patrol.errors import PatrolError
from psg_patrol.live.launching.graph import NodeSpec, game_of, patrol_graph, prepare_log
from psg_patrol.live.launching.launch_arguments import OWN_NAMES, transform_remaps
from psg_patrol.live.launching.node_spec import watchers_namespace
from psg_patrol.nodes.support.launching.processes import Processes
from psg_patrol.options.groups import SitesOptions
from psg_patrol.options.nodes import PARAMETERS, belongs_to_ros
from psg_patrol.shipped import config_folder
from psg_patrol.values import boolean

_GRAPH_ARGUMENTS = {
    "params_file": "The parameter file. Unset: the algorithm's own, in the package's config.",
    "namespace": "The nodes' namespace.",
    "use_sim_time": "Whether to follow /clock. Unset: only with a simulated robot.",
    "gpn_server": "Whether to start the inference server here. Unset: true.",
    "tracking_adversary": "Whether to start it. Unset: for a team, or if visibility is that.",
    "member": "The one robot of the team to start here. Unset: all.",
    "rviz": "Whether to start RViz. Unset: false.",
}
_READ_TF = ("nav2_driver", "direct_driver")
_OVERRIDES = (
    *SitesOptions.declared(),
    "robots",
    "algorithm",
    "strategy_file",
    "penalty",
    "visibility",
    "speedup",
    "max_visits",
    "visit_log",
    "stamped",
    "behavior_tree",
    "battery_topic",
    "start_charge",
    "start_time",
)


def declared_arguments() -> list[Action]:
    """The arguments. Those that are set take precedence over the parameter file."""
    described = _GRAPH_ARGUMENTS | {name: PARAMETERS[name].description for name in _OVERRIDES}
    for name, own_name in OWN_NAMES.items():
        described[own_name] = f"Takes the place of {name}, which Nav2 reads too."
    described["end_launch"] = "Whether the patrol's end also ends all else. Unset: false."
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
    specs = asked_graph(context, robot)
    return specs, graph_actions(context, specs, processes_of(context, specs))


def asked_graph(context: LaunchContext, robot: str) -> list[NodeSpec]:
    """The graph that the arguments and the parent launch file ask for."""
    return patrol_graph(
        argument_values(context, *_OVERRIDES),
        robot=robot,
        pushed_namespace=context.launch_configurations.get("ros_namespace", ""),
        parent_parameters=context.launch_configurations.get("global_params", ()),
        **argument_values(context, *_GRAPH_ARGUMENTS),
    )


def processes_of(context: LaunchContext, specs: list[NodeSpec]) -> Processes:
    """The keeper of the graph's processes."""
    return Processes(specs, _flag(context, "end_launch"))


def graph_actions(
    context: LaunchContext, specs: list[NodeSpec], processes: Processes
) -> list[Action]:
    """The actions that run the graph, and RViz if that is asked for."""
    table = context.launch_configurations
    remapped = [source for source, _ in table.get("ros_remaps", ())]

    def remaps_in(namespace: str) -> list[tuple[str, str]]:
        return transform_remaps(table.get("ros_namespace", "") + namespace, remapped)

    nodes = [
        _node(spec, processes, remaps_in(spec.namespace) if spec.name in _READ_TF else [])
        for spec in specs
    ]
    actions = [GroupAction([OpaqueFunction(function=_drop_parent_parameters), *nodes])]
    if _flag(context, "rviz"):
        actions.append(_rviz(specs, processes, remaps_in(watchers_namespace(specs))))
    prepare_log(specs)
    return actions


def relative_namespace(spec: NodeSpec) -> str | None:
    """The node's namespace in a form to which PushRosNamespace can add."""
    return spec.namespace.lstrip("/") or None


def require_package(name: str, purpose: str) -> None:
    """Refuse to start without a package that most robots do not need."""
    try:
        get_package_prefix(name)
    except PackageNotFoundError:
        apt_name = f"ros-$ROS_DISTRO-{name.replace('_', '-')}"
        raise PatrolError(f"{purpose} needs the package {name}; install {apt_name}") from None


def _flag(context: LaunchContext, name: str) -> bool:
    return boolean(name, context.launch_configurations.get(name) or False)


def _drop_parent_parameters(context: LaunchContext) -> None:
    """The graph has taken ours from among them, and a node would refuse those of others."""
    table = context.launch_configurations
    table["global_params"] = [
        item
        for item in table.get("global_params", ())
        if isinstance(item, tuple) and belongs_to_ros(item[0])
    ]


def _node(spec: NodeSpec, processes: Processes, remaps: list[tuple[str, str]]) -> Action:
    parameters = {
        name: ParameterValue(value, value_type=type(value))
        for name, value in spec.parameters.items()
    }
    return processes.node(
        spec.key,
        Node,
        package="psg_patrol",
        executable=spec.executable,
        name=spec.name,
        namespace=relative_namespace(spec),
        parameters=[parameters],
        remappings=remaps,
        additional_env=spec.environment or None,
        output="screen",
    )


def _rviz(specs: list[NodeSpec], processes: Processes, remaps: list[tuple[str, str]]) -> Action:
    require_package("rviz2", "rviz:=true")
    planner, frame = specs[0], game_of(specs).layout.frame
    return processes.companion(
        "rviz",
        Node,
        needed=False,
        package="rviz2",
        executable="rviz2",
        namespace=watchers_namespace(specs).lstrip("/") or None,
        arguments=["-d", str(config_folder() / "patrol.rviz"), "-f", frame],
        parameters=[{"use_sim_time": planner.use_sim_time}],
        remappings=remaps,
    )
