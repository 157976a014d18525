"""Which nodes make up a patrol, and with what parameters. Launch and ``sim`` both start these."""

from __future__ import annotations

import difflib
import re
from dataclasses import dataclass
from pathlib import Path

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.formats import yaml_tree as tree
from psg_patrol.formats.files import read_text
from psg_patrol.formats.params_file import Section, parse_params_file
from psg_patrol.game import VISIBILITIES
from psg_patrol.live import parameters
from psg_patrol.live.parameters import NODE_PARAMETERS, PARAMETERS, SITES_PARAMETERS, Values
from psg_patrol.strategies import ALGORITHMS
from psg_patrol.strategies.settings import DEFAULT_ALGORITHM
from psg_patrol.values import boolean, choice

ROBOTS = ("sim", "none")
_ADVERSARIES = {f"adversary_{visibility}": visibility for visibility in VISIBILITIES}
_EXECUTABLES = {
    "planner": "planner",
    **dict.fromkeys(_ADVERSARIES, "adversary"),
    "recorder": "recorder",
    "gpn_server": "gpn_server",
    "sim_robot": "sim_robot",
}
_PATHS = ("sites", "strategy_file", "visit_log", "weights")
_SIMULATED_WAIT = 600.0


@dataclass(frozen=True)
class NodeSpec:
    """One node to start. The patrol ends when an ``essential`` one does."""

    name: str
    executable: str
    namespace: str
    parameters: Values
    essential: bool


def patrol_graph(
    config: Path,
    overrides: Values,
    params_file: str = "",
    namespace: str = "",
    robot: str = "sim",
    use_sim_time: str = "",
    gpn_server: str = "true",
) -> list[NodeSpec]:
    """Work out and check every node's parameters, so that a mistake is reported just once.

    Args:
        config: the package's folder of parameter files.
        overrides: parameters that take precedence over the file's.
        params_file: if empty, the algorithm's own file in ``config``.
        use_sim_time: if empty, what the file says, or else whether the robot is simulated.
        gpn_server: whether to start the inference server, which may instead run on another host.
    """
    choice("robot", robot, ROBOTS)
    namespace = _checked_namespace(namespace)
    overrides = {name: parameters.checked(name, value) for name, value in overrides.items()}
    own_file = config / f"{overrides.get('algorithm', DEFAULT_ALGORITHM)}.yaml"
    path = Path(params_file).expanduser() if params_file else own_file
    with located(path):
        from_file = _read(path, namespace)

    asked = {name: parameters.updated(values, overrides) for name, values in from_file.items()}
    served = boolean("gpn_server", gpn_server)
    # Other algorithms leave the server asleep, without torch, in case of a switch to gpn_b.
    algorithm = asked["planner"].get("algorithm", DEFAULT_ALGORITHM)
    needs_server = ALGORITHMS[algorithm].uses_network
    asked["gpn_server"].setdefault("preload", needs_server)
    # Simulated time stands still meanwhile, and a counted run should score just one strategy.
    if robot == "sim" and (served if needs_server else asked["sim_robot"].get("max_visits")):
        asked["planner"].setdefault("start_wait", _SIMULATED_WAIT)

    nodes: dict[str, Values] = {}
    for name, values in asked.items():
        sim_time = use_sim_time or values.get("use_sim_time", robot == "sim")
        nodes[name] = parameters.complete(NODE_PARAMETERS[_EXECUTABLES[name]], values)
        nodes[name]["use_sim_time"] = boolean("use_sim_time", sim_time)
    if not served:
        del nodes["gpn_server"]
    for name, visibility in _ADVERSARIES.items():
        nodes[name]["visibility"] = visibility
    if not nodes["recorder"]["visit_log"]:
        del nodes["recorder"]
    nodes["sim_robot"]["listeners"] += len(_ADVERSARIES) + ("recorder" in nodes)
    if robot != "sim":
        del nodes["sim_robot"]
    _check(nodes, config, path)
    return [
        NodeSpec(name, _EXECUTABLES[name], namespace, values, name in ("planner", "sim_robot"))
        for name, values in nodes.items()
    ]


def _checked_namespace(namespace: str) -> str:
    absolute = "/" + namespace.strip("/")
    if not re.fullmatch(r"/|(/[A-Za-z_][A-Za-z0-9_]*)+", absolute):
        raise PatrolError(
            f"namespace '{namespace}' is not a ROS name; use letters, digits and underscores, "
            "and do not start with a digit"
        )
    return absolute


def _read(path: Path, namespace: str) -> dict[str, Values]:
    """Each node's values in the file. Sections for other packages' nodes are passed over."""
    found: dict[str, Values] = {name: {} for name in _EXECUTABLES}
    used = False
    for section in parse_params_file(read_text(path)):
        last = section.pattern[-1]
        if last not in _EXECUTABLES and difflib.get_close_matches(last, _EXECUTABLES, cutoff=0.75):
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
        values[name] = str(folder / Path(text).expanduser()) if name in _PATHS and text else value
    return values


def _check(nodes: dict[str, Values], config: Path, path: Path) -> None:
    planner = nodes["planner"]
    for name, values in nodes.items():
        for key in SITES_PARAMETERS:
            if values.get(key, planner[key]) != planner[key]:
                raise PatrolError(f"{path}: planner and {name} differ in {key}; set it under '/**'")
    game = parameters.game_of(planner, config)
    parameters.settings_of(planner, game)
    # On a first run, this also compiles the tour search once, and not in every node at a time.
    game.tour()
