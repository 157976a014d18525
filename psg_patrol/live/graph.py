"""Which nodes make up a patrol, and with what parameters. Launch and ``sim`` both start these."""

from __future__ import annotations

import difflib
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from psg_patrol.errors import BAD_INPUT_STATUS, PatrolError, located, unknown
from psg_patrol.formats import yaml_tree as tree
from psg_patrol.formats.files import read_text
from psg_patrol.formats.params_file import Section, parse_params_file
from psg_patrol.game import VISIBILITIES
from psg_patrol.live import kinds, parameters
from psg_patrol.live.parameters import NODE_PARAMETERS, PARAMETERS, SITES_PARAMETERS, Values
from psg_patrol.live.roster import STATE_ENDING
from psg_patrol.live.visit_log import MISSES_ENDING, beside, set_aside
from psg_patrol.shipped import config_folder
from psg_patrol.strategies import ALGORITHMS
from psg_patrol.strategies.settings import DEFAULT_ALGORITHM
from psg_patrol.values import boolean, choice, user_path

_ROBOT_NODES = {
    "sim": ("sim_robot",),
    "kinematic": ("direct_driver", "kinematic_robot"),
    "gazebo": ("direct_driver",),
    "nav2": ("nav2_driver",),
    "direct": ("direct_driver",),
    "none": (),
}
BUILT_IN = ("sim", "kinematic")
_SIMULATED = (*BUILT_IN, "gazebo")
_ADVERSARIES = {f"adversary_{visibility}": visibility for visibility in VISIBILITIES}
_ALWAYS = ("planner", *_ADVERSARIES)
_EXECUTABLES = {
    **{name: name for name in NODE_PARAMETERS if name != "adversary"},
    **dict.fromkeys(_ADVERSARIES, "adversary"),
}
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
) -> list[NodeSpec]:
    """Work out and check every node's parameters, so that a mistake is reported just once.

    Args:
        overrides: parameters that take precedence over the file's.
        params_file: if empty, the algorithm's own file in the package.
        use_sim_time: if empty, what the file says, or else whether the robot is simulated.
        gpn_server: whether to start the inference server, which may instead run on another host.
        rviz: whether to publish markers even with a built-in robot.
    """
    movers = _ROBOT_NODES[choice("robot", robot, _ROBOT_NODES)]
    namespace = namespace.strip("/")
    namespace = "/" + (namespace and kinds.ros_name("namespace", namespace))
    overrides = {name: parameters.checked(name, value) for name, value in overrides.items()}
    own_file = config_folder() / f"{overrides.get('algorithm', DEFAULT_ALGORITHM)}.yaml"
    path = user_path(params_file) if params_file else own_file
    with located(path):
        from_file = _read(path, namespace)

    asked = {name: parameters.updated(values, overrides) for name, values in from_file.items()}
    served = boolean("gpn_server", gpn_server)
    _add_defaults(asked, robot, served, namespace)
    optional = {
        "recorder": asked["recorder"]["visit_log"],
        "markers": boolean("rviz", rviz) or robot not in BUILT_IN,
        "gpn_server": served,
    }
    nodes: dict[str, Values] = {}
    for name in (*_ALWAYS, *filter(optional.get, optional), *movers):
        sim_time = use_sim_time or asked[name].get("use_sim_time", robot in _SIMULATED)
        nodes[name] = parameters.complete(NODE_PARAMETERS[_EXECUTABLES[name]], asked[name])
        nodes[name]["use_sim_time"] = boolean("use_sim_time", sim_time)
    for name, visibility in _ADVERSARIES.items():
        nodes[name]["visibility"] = visibility
    if robot == "sim":
        nodes["sim_robot"]["listeners"] += len(_ADVERSARIES) + ("recorder" in nodes)
    _check(nodes, path)
    essential, simulated = ("planner", *movers), robot in _SIMULATED
    return [
        NodeSpec(name, _EXECUTABLES[name], namespace, values, name in essential, simulated)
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
    asked["kinematic_robot"].setdefault("stamped", asked["direct_driver"].get("stamped", False))
    log = asked["recorder"].get("visit_log") or planner.get("visit_log", "")
    if not log and robot in ("nav2", "direct"):
        home = user_path(os.environ.get("ROS_HOME") or "~/.ros") / "psg_patrol"
        name = Path(planner.get("sites") or "example").stem
        log = str(home / namespace.lstrip("/") / f"{name}_visits.csv")
    for values in asked.values():
        values["visit_log"] = log


def _read(path: Path, namespace: str) -> dict[str, Values]:
    """Each node's values in the file. Sections for other packages' nodes are passed over."""
    found: dict[str, Values] = {name: {} for name in _EXECUTABLES}
    used = False
    for section in parse_params_file(read_text(path)):
        last = section.pattern[-1]
        misspelt = last not in _EXECUTABLES and PARAMETERS.keys() & section.entries.keys()
        if misspelt and difflib.get_close_matches(last, _EXECUTABLES, cutoff=0.75):
            raise unknown("node", last, _EXECUTABLES)
        for name, values in found.items():
            if section.applies_to(f"{namespace.rstrip('/')}/{name}"):
                values.update(_section_values(section, name, path.parent))
                used = True
    if not used:
        raise PatrolError(f"has no section for our nodes in the namespace {namespace}; try '/**'")
    return found


def _section_values(section: Section, node: str, folder: Path) -> Values:
    known = tuple(PARAMETERS) if section.shared else NODE_PARAMETERS[_EXECUTABLES[node]]
    values = {}
    for name, entry in section.entries.items():
        if parameters.belongs_to_ros(name) and name != "use_sim_time":
            continue
        text = tree.text(entry, name)
        with tree.at(entry):
            choice("parameter", name, (*known, "use_sim_time"))
            value = (
                boolean(name, text) if name == "use_sim_time" else parameters.checked(name, text)
            )
        is_path = name in parameters.PATH_PARAMETERS and text
        values[name] = str(folder / user_path(text)) if is_path else value
    return values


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
