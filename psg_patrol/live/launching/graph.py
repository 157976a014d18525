"""Which nodes make up a patrol, and with what parameters. Launch and ``sim`` both start these."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from psg_patrol.errors import BAD_INPUT_STATUS, PatrolError, located
from psg_patrol.formats.visit_log import MISSES_ENDING, beside, set_aside
from psg_patrol.live.launching.node_values import (
    ADVERSARIES,
    EXECUTABLES,
    ParentParameter,
    file_values,
    parent_values,
)
from psg_patrol.live.planning.site_availability import STATE_ENDING
from psg_patrol.options import parameters
from psg_patrol.options import value_types as kinds
from psg_patrol.options.parameters import NODE_PARAMETERS, SITES_PARAMETERS, Values
from psg_patrol.shipped import config_folder
from psg_patrol.strategies import ALGORITHMS
from psg_patrol.strategies.settings import DEFAULT_ALGORITHM
from psg_patrol.values import boolean, choice, user_path

_ROBOT_NODES = {
    "sim": ("sim_robot",),
    "kinematic": ("direct_driver", "kinematic_robot"),
    "gazebo": ("direct_driver", "gazebo_robot"),
    "nav2": ("nav2_driver",),
    "direct": ("direct_driver",),
    "none": (),
}
BUILT_IN = ("sim", "kinematic")
_SIMULATED = (*BUILT_IN, "gazebo")
_ALWAYS = ("planner", *ADVERSARIES)
_SIMULATED_WAIT = 600.0


@dataclass(frozen=True)
class NodeSpec:
    """One node to start.

    Attributes:
        essential: whether the patrol needs it.
        simulated: whether the patrol is of a simulated robot.
    """

    name: str
    executable: str
    namespace: str
    parameters: Values
    essential: bool
    simulated: bool

    @property
    def restartable(self) -> bool:
        """Whether to start it again after a crash. A simulated robot is the world itself."""
        return not self.name.endswith("_robot")

    def ends_patrol(self, status: int) -> bool:
        """A real patrol goes on without a misconfigured helper. A simulation has no reason to."""
        return self.essential or (self.simulated and status == BAD_INPUT_STATUS)


def patrol_graph(
    overrides: Values,
    params_file: str = "",
    namespace: str = "",
    robot: str = "sim",
    use_sim_time: str = "",
    gpn_server: str = "true",
    rviz: str = "false",
    pushed_namespace: str = "",
    parent_parameters: Iterable[ParentParameter] = (),
) -> list[NodeSpec]:
    """Work out and check every node's parameters, so that a mistake is reported just once.

    Args:
        overrides: parameters that take precedence over the file's.
        params_file: if empty, the algorithm's own file in the package.
        use_sim_time: if empty, what the file says, or else whether the robot is simulated.
        gpn_server: whether to start the inference server, which may instead run on another host.
        rviz: whether to publish markers even with a built-in robot.
        pushed_namespace: what a parent launch file puts in front of ``namespace``.
        parent_parameters: what it sets for all nodes. These rank between the file and overrides.
    """
    movers = _ROBOT_NODES[choice("robot", robot, _ROBOT_NODES)]
    namespace = namespace.strip("/")
    namespace = "/" + (namespace and kinds.ros_name("namespace", namespace))
    overrides = {name: parameters.checked(name, value) for name, value in overrides.items()}
    full_namespace = "/" + f"{pushed_namespace.strip('/')}{namespace}".strip("/")
    from_parent = parent_values(parent_parameters, full_namespace)
    algorithm = (from_parent["planner"] | overrides).get("algorithm", DEFAULT_ALGORITHM)
    path = user_path(params_file) if params_file else config_folder() / f"{algorithm}.yaml"
    with located(path):
        from_file = file_values(path, full_namespace)

    asked = {
        name: parameters.updated(parameters.updated(values, from_parent[name]), overrides)
        for name, values in from_file.items()
    }
    served = boolean("gpn_server", gpn_server)
    _add_defaults(asked, robot, served, full_namespace)
    optional = {
        "recorder": asked["recorder"]["visit_log"],
        "markers": boolean("rviz", rviz) or robot not in BUILT_IN,
        "gpn_server": served,
    }
    nodes: dict[str, Values] = {}
    for name in (*_ALWAYS, *filter(optional.get, optional), *movers):
        sim_time = use_sim_time or asked[name].get("use_sim_time", robot in _SIMULATED)
        nodes[name] = parameters.complete(NODE_PARAMETERS[EXECUTABLES[name]], asked[name])
        nodes[name]["use_sim_time"] = boolean("use_sim_time", sim_time)
    for name, visibility in ADVERSARIES.items():
        nodes[name]["visibility"] = visibility
    if robot == "sim":
        nodes["sim_robot"]["listeners"] += len(ADVERSARIES) + ("recorder" in nodes)
    _check(nodes, path)
    essential, simulated = ("planner", *movers), robot in _SIMULATED
    return [
        NodeSpec(name, EXECUTABLES[name], namespace, values, name in essential, simulated)
        for name, values in nodes.items()
    ]


def prepare_log(specs: list[NodeSpec]) -> None:
    """Call this before the nodes start. A simulation starts afresh; a real patrol goes on."""
    log = parameters.log_of(specs[0].parameters)
    if log and specs[0].simulated:
        for path in (log, beside(log, MISSES_ENDING), beside(log, STATE_ENDING)):
            set_aside(path)
    elif log:
        with suppress(OSError):  # the recorder says what is wrong
            log.parent.mkdir(parents=True, exist_ok=True)


def _add_defaults(asked: dict[str, Values], robot: str, served: bool, namespace: str) -> None:
    planner = asked["planner"]
    # Other algorithms leave the server asleep, without torch, in case of a switch to gpn_b.
    needs_server = ALGORITHMS[planner.get("algorithm", DEFAULT_ALGORITHM)].uses_network
    asked["gpn_server"].setdefault("preload", needs_server)
    # Waiting costs a built-in robot nothing, and a counted run should score just one strategy.
    counted = any(asked[name].get("max_visits") for name in _ROBOT_NODES[robot])
    if robot in BUILT_IN and (served if needs_server else counted):
        planner.setdefault("start_wait", _SIMULATED_WAIT)
    for name in ("kinematic_robot", "gazebo_robot"):
        asked[name].setdefault("stamped", asked["direct_driver"].get("stamped", False))
    log = asked["recorder"].get("visit_log") or planner.get("visit_log", "")
    if not log and robot in ("nav2", "direct"):
        home = user_path(os.environ.get("ROS_HOME") or "~/.ros") / "psg_patrol"
        name = Path(planner.get("sites") or "example").stem
        log = str(home / namespace.lstrip("/") / f"{name}_visits.csv")
    for values in asked.values():
        values["visit_log"] = log


def _check(nodes: dict[str, Values], path: Path) -> None:
    planner = nodes["planner"]
    for name, values in nodes.items():
        for key in SITES_PARAMETERS:
            if values.get(key, planner[key]) != planner[key]:
                raise PatrolError(f"{path}: planner and {name} differ in {key}; set it under '/**'")
    game = parameters.game_of(planner)
    parameters.settings_of(planner, game)
    # On a first run, this also compiles the tour search once, and not in every node at a time.
    game.tour()
