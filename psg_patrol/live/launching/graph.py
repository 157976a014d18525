"""Which nodes make up a patrol, and with what parameters. Launch and ``sim`` both start these."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.event_log import EVENTS_ENDING
from psg_patrol.formats.visit_log import MISSES_ENDING, beside, set_aside
from psg_patrol.game import Game
from psg_patrol.live.launching import cues
from psg_patrol.live.launching.node_spec import NodeSpec as NodeSpec
from psg_patrol.live.launching.node_spec import options_of as options_of
from psg_patrol.live.launching.node_values import (
    ADVERSARIES,
    EXECUTABLES,
    ParentParameter,
    file_values,
    parent_values,
)
from psg_patrol.live.launching.team_graph import team_graph, without_team
from psg_patrol.live.planning.state_file import STATE_ENDING
from psg_patrol.live.shared_game import home_folder, shared_game
from psg_patrol.options.base import Values
from psg_patrol.options.groups import SitesOptions, updated
from psg_patrol.options.node_groups import FleetOptions
from psg_patrol.options.nodes import NODE_OPTIONS, checked
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.options.value_types import ros_name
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
_SIMULATED_WAIT = 600.0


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
    tracking_adversary: str = "",
    member: str = "",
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
        tracking_adversary: whether to start a fourth adversary. If empty, it is started for a
            patrol that is planned against it, as a team's is. Programs count on three scores
            otherwise.
        member: in a team, the one robot whose nodes to start. If empty, all are started.
    """
    choice("robot", robot, _ROBOT_NODES)
    parent_parameters = list(parent_parameters)

    def graph_in(inner: str, more: Values) -> list[NodeSpec]:
        return _one_graph(
            overrides | more,
            params_file,
            f"{namespace.strip('/')}/{inner}",
            robot,
            use_sim_time,
            gpn_server,
            rviz,
            pushed_namespace,
            parent_parameters,
            tracking_adversary,
        )

    specs = graph_in("", {})
    names = options_of(specs, "planner", PlannerOptions).names
    if (last := f"{pushed_namespace}/{namespace}".strip("/").rpartition("/")[2]) in names:
        raise PatrolError(
            f"the team's namespace ends in '{last}', which is added for that robot; "
            f"leave it out, and start that robot alone with member:={last}"
        )
    if names:
        return team_graph(specs, graph_in, member)
    specs = without_team(specs, member)
    planner = options_of(specs, "planner", PlannerOptions)
    planner.settings(shared_game(planner))
    return specs


def _one_graph(
    overrides: Values,
    params_file: str,
    namespace: str,
    robot: str,
    use_sim_time: str,
    gpn_server: str,
    rviz: str,
    pushed_namespace: str,
    parent_parameters: Iterable[ParentParameter],
    tracking_adversary: str,
) -> list[NodeSpec]:
    movers = _ROBOT_NODES[robot]
    namespace = namespace.strip("/")
    namespace = "/" + ros_name("namespace", namespace) if namespace else "/"
    overrides = {name: checked(name, value) for name, value in overrides.items()}
    full_namespace = "/" + f"{pushed_namespace.strip('/')}{namespace}".strip("/")
    from_parent = parent_values(parent_parameters, full_namespace)
    algorithm = (from_parent["planner"] | overrides).get("algorithm", DEFAULT_ALGORITHM)
    path = user_path(params_file) if params_file else config_folder() / f"{algorithm}.yaml"
    with located(path):
        from_file = file_values(path, full_namespace)

    asked = {
        name: updated(updated(values, from_parent[name]), overrides)
        for name, values in from_file.items()
    }
    served = boolean("gpn_server", gpn_server)
    _add_defaults(asked, robot, served, full_namespace)
    names = ["planner", *ADVERSARIES]
    is_team = bool(FleetOptions.from_values(asked["planner"]).names)
    is_tracked = is_team or asked["planner"].get("visibility") == "tracking"
    if not boolean("tracking_adversary", tracking_adversary or is_tracked):
        names.remove("adversary_tracking")
    if asked["recorder"]["visit_log"]:
        names.append("recorder")
    if boolean("rviz", rviz) or robot not in BUILT_IN:
        names.append("markers")
    if served:
        names.append("gpn_server")
    names += movers
    _add_roles(asked, names)
    options = {name: NODE_OPTIONS[EXECUTABLES[name]].from_values(asked[name]) for name in names}
    environments = cues.environments(_awaited_cues(asked, names))
    simulated = robot in _SIMULATED
    specs = [
        NodeSpec(
            name,
            EXECUTABLES[name],
            namespace,
            options[name],
            boolean("use_sim_time", use_sim_time or asked[name].get("use_sim_time", simulated)),
            environments.get(name, {}),
            essential=name in ("planner", *movers),
            simulated=simulated,
        )
        for name in names
    ]
    _check(specs, path)
    return specs


def game_of(specs: list[NodeSpec]) -> Game:
    """The game that the nodes will play."""
    return shared_game(options_of(specs, "planner", PlannerOptions))


def prepare_log(specs: list[NodeSpec]) -> None:
    """Call this before the nodes start. A simulation starts afresh; a real patrol goes on."""
    planner = options_of(specs, "planner", PlannerOptions)
    log = planner.log
    if log and specs[0].simulated:
        set_aside(log)
        for ending in (MISSES_ENDING, STATE_ENDING, EVENTS_ENDING):
            for robot in planner.members:
                set_aside(beside(log, ending, robot))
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
        name = Path(planner.get("sites") or "example").stem
        log = str(home_folder() / namespace.lstrip("/") / f"{name}_visits.csv")
    for values in asked.values():
        values["visit_log"], values["robots"] = log, planner.get("robots", "")


def _add_roles(asked: dict[str, Values], names: list[str]) -> None:
    """Set what follows from the graph itself."""
    for name, visibility in ADVERSARIES.items():
        asked[name]["visibility"] = visibility
    listeners = [name for name in names if name in (*ADVERSARIES, "recorder")]
    asked["sim_robot"]["listeners"] = asked["sim_robot"].get("listeners", 0) + len(listeners)


def _awaited_cues(asked: dict[str, Values], names: list[str]) -> dict[str, str]:
    """For each node that can start later, what it waits for. A counted run may be over too soon."""
    awaited = {}
    if not (asked["planner"].get("start_wait") or any(asked[n].get("max_visits") for n in names)):
        awaited = {name: cues.UNDER_WAY for name in names if name in (*ADVERSARIES, "markers")}
    if "gpn_server" in names and not asked["gpn_server"]["preload"]:
        awaited["gpn_server"] = cues.TOURS_WANTED
    return awaited


def _check(specs: list[NodeSpec], path: Path) -> None:
    planner = options_of(specs, "planner", PlannerOptions)
    for spec in specs:
        for key in SitesOptions.declared():
            if getattr(spec.options, key, getattr(planner, key)) != getattr(planner, key):
                raise PatrolError(
                    f"{path}: planner and {spec.name} differ in {key}; set it under '/**'"
                )
