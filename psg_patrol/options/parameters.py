"""Every node parameter, declared once: its default, its description, and its check."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from psg_patrol.floor.sites import RADIUS_RANGE, SLOT_RANGE, VISIT_RADIUS_RANGE
from psg_patrol.formats import load_game, read_strategy
from psg_patrol.game import VISIBILITIES, Game
from psg_patrol.game.attack import MEMORY_RANGE
from psg_patrol.options import value_types as kinds
from psg_patrol.strategies import ALGORITHMS, BACKBONES, Settings
from psg_patrol.strategies.settings import AUTO, DEFAULT_ALGORITHM, OPTION_DEFAULTS
from psg_patrol.values import NOT_NEGATIVE, POSITIVE, Range, user_path

UNSET = ""
"""ROS parameters have no null, so empty text stands for "not given"."""

Values = dict[str, Any]


@dataclass(frozen=True)
class Parameter:
    """One parameter. A ``live`` one may be changed while its node runs."""

    default: Any
    kind: kinds.Kind
    description: str
    live: bool = False


_COUNT = Range(0, 1e18)

PARAMETERS = {
    "sites": Parameter(
        UNSET, kinds.TEXT, "The sites file, or example, office or small. Unset: example."
    ),
    "speed": Parameter(
        UNSET, kinds.number_in(POSITIVE), "The robot's speed in m/s. Unset: the file's, or 1."
    ),
    "turn_time": Parameter(
        UNSET,
        kinds.number_in(NOT_NEGATIVE),
        "What a turn at a site costs, in s. Unset: the file's, or 0.",
    ),
    "slot": Parameter(
        UNSET, kinds.number_in(SLOT_RANGE), "The unit of time in s. Unset: the file's, or 1."
    ),
    "max_idle": Parameter(
        UNSET,
        kinds.number_in(POSITIVE),
        "Seconds that a site without its own limit may stay unvisited.",
    ),
    "map": Parameter(
        UNSET, kinds.TEXT, "A Nav2 map's YAML file. Unset: the sites file's, or none."
    ),
    "keepout": Parameter(
        UNSET, kinds.TEXT, "A keep-out mask's YAML file. Unset: the sites file's."
    ),
    "radius": Parameter(
        UNSET, kinds.number_in(RADIUS_RANGE), "The robot's radius in m. Unset: the file's, or 0.25."
    ),
    "visit_radius": Parameter(
        UNSET,
        kinds.number_in(VISIT_RADIUS_RANGE),
        "How near is a visit, in m. Unset: the file's, or 1.",
    ),
    "utility_column": Parameter(
        UNSET, kinds.TEXT, "The CSV column with the utilities. Unset: utility."
    ),
    "name_column": Parameter(UNSET, kinds.TEXT, "The CSV column with the names. Unset: name."),
    "algorithm": Parameter(
        DEFAULT_ALGORITHM, kinds.one_of(ALGORITHMS), "The algorithm.", live=True
    ),
    "alpha": Parameter(AUTO, kinds.ALPHA, "How random the patrol is.", live=True),
    "backbone": Parameter(
        AUTO, kinds.one_of((AUTO, *BACKBONES)), "How sites are grouped.", live=True
    ),
    "weighted_skip": Parameter(
        False, kinds.FLAG, "Whether tsp_b skips heavy sites less.", live=True
    ),
    "no_stay": Parameter(
        False, kinds.FLAG, "Whether min_kemeny and max_entropy must always move on.", live=True
    ),
    "budget": Parameter(AUTO, kinds.BUDGET, "Seconds that minimax optimises for.", live=True),
    "strategy_file": Parameter(
        UNSET, kinds.TEXT, "A saved minimax strategy. Unset: optimise at the start.", live=True
    ),
    "penalty": Parameter(
        UNSET, kinds.PENALTY, "The cost of being caught. Unset: the file's, or 0.5x.", live=True
    ),
    "visibility": Parameter("full", kinds.one_of(VISIBILITIES), "What the attacker sees."),
    "memory": Parameter(1, kinds.whole_in(MEMORY_RANGE), "Visits that a full attacker remembers."),
    "seed": Parameter(
        UNSET, kinds.whole_in(_COUNT), "Makes the patrol repeatable, and so predictable."
    ),
    "window": Parameter(
        100_000, kinds.whole_in(Range(2, 1e7)), "How many of the latest visits are scored."
    ),
    "break_after": Parameter(
        UNSET,
        kinds.number_in(POSITIVE),
        "Seconds without a visit that end a shift. Unset: from the travel times.",
    ),
    "score_period": Parameter(
        1.0, kinds.number_in(Range(0.01, 3600)), "Real seconds between scores."
    ),
    "speedup": Parameter(
        2000.0,
        kinds.number_in(Range(0, 1e9)),
        "Simulated seconds in a real one. 0: as fast as possible.",
    ),
    "max_visits": Parameter(0, kinds.whole_in(_COUNT), "Stop after this many visits. 0: never."),
    "listeners": Parameter(
        0, kinds.whole_in(Range(0, 100)), "Adversaries and recorders to wait for."
    ),
    "listener_timeout": Parameter(
        10.0,
        kinds.number_in(Range(0.5, 3600)),
        "Real seconds until a silent listener is left behind.",
    ),
    "visit_log": Parameter(
        UNSET, kinds.TEXT, "The CSV file of visits, which a restart goes on from."
    ),
    "retry_after": Parameter(
        30.0,
        kinds.number_in(Range(0.1, 1e5)),
        "Real seconds until a missed site is first tried again.",
    ),
    "leg_timeout": Parameter(
        UNSET,
        kinds.number_in(POSITIVE),
        "Seconds for one drive. Unset: 60 and five times the model's.",
    ),
    "max_speed": Parameter(
        UNSET,
        kinds.number_in(POSITIVE),
        "In m/s. A pose that moves faster has jumped. Unset: three times speed.",
    ),
    "max_uncertainty": Parameter(
        2.0,
        kinds.number_in(POSITIVE),
        "The largest standard deviation of a pose that is trusted, in m.",
    ),
    "base_frame": Parameter("base_link", kinds.TEXT, "The robot's frame in tf. Empty: use no tf."),
    "behavior_tree": Parameter(
        UNSET, kinds.TEXT, "The tree that each goal names, as Nav2 finds it. Unset: Nav2's default."
    ),
    "action": Parameter("navigate_to_pose", kinds.ROS_NAME, "The navigation action's name."),
    "action_type": Parameter("nav2_msgs/action/NavigateToPose", kinds.TEXT, "That action's type."),
    "goal_timeout": Parameter(
        5.0, kinds.number_in(Range(0.1, 3600)), "Real seconds until a silent server is asked again."
    ),
    "retries": Parameter(
        1, kinds.whole_in(Range(0, 100)), "How often a goal that failed is sent again."
    ),
    "stamped": Parameter(False, kinds.FLAG, "Whether cmd_vel is TwistStamped, and not Twist."),
    "turn_rate": Parameter(1.5, kinds.number_in(Range(0.01, 20)), "The fastest turn, in rad/s."),
    "pose_timeout": Parameter(
        0.5,
        kinds.number_in(Range(0.05, 60)),
        "Seconds without fresh odometry until the robot is stopped.",
    ),
    "stall_timeout": Parameter(
        3.0,
        kinds.number_in(Range(0.5, 3600)),
        "Seconds without progress until the robot backs off.",
    ),
    "command_timeout": Parameter(
        0.5,
        kinds.number_in(Range(0.05, 60)),
        "Simulated seconds without a command until the robot stops by itself.",
    ),
    "odom_origin": Parameter(
        UNSET,
        kinds.POSE,
        "Where odometry's origin lies among the sites. Unset: it is in their frame.",
    ),
    "gpn_timeout": Parameter(
        5.0,
        kinds.number_in(Range(0.1, 3600)),
        "Real seconds until a request for tours is repeated.",
    ),
    "start_wait": Parameter(
        0.0,
        kinds.number_in(Range(0, 3600)),
        "Real seconds to wait for minimax or gpn_b at the start.",
    ),
    "weights": Parameter(UNSET, kinds.TEXT, "The network's weights file. Unset: the shipped one."),
    "device": Parameter("auto", kinds.TEXT, "Where the network runs: auto, cpu, cuda or cuda:N."),
    "threads": Parameter(1, kinds.whole_in(Range(1, 256)), "CPU threads for the network."),
    "preload": Parameter(True, kinds.FLAG, "Whether to load the network before the first request."),
}

SITES_PARAMETERS = (
    "sites",
    "speed",
    "turn_time",
    "slot",
    "max_idle",
    "map",
    "keepout",
    "radius",
    "visit_radius",
    "utility_column",
    "name_column",
)
PATH_PARAMETERS = ("sites", "map", "keepout", "strategy_file", "visit_log", "weights")
SETTINGS_PARAMETERS = ("algorithm", *OPTION_DEFAULTS, "strategy_file")
ATTACKER_PARAMETERS = ("penalty", "visibility", "memory")
NETWORK_PARAMETERS = ("weights", "device", "threads")
_DRIVER_PARAMETERS = (
    *SITES_PARAMETERS,
    "leg_timeout",
    "max_visits",
    "max_speed",
    "max_uncertainty",
)

NODE_PARAMETERS = {
    "planner": (
        *SITES_PARAMETERS,
        *SETTINGS_PARAMETERS,
        *ATTACKER_PARAMETERS,
        "seed",
        "gpn_timeout",
        "start_wait",
        "retry_after",
        "visit_log",
    ),
    "adversary": (
        *SITES_PARAMETERS,
        *ATTACKER_PARAMETERS,
        "window",
        "break_after",
        "score_period",
        "visit_log",
    ),
    "sim_robot": (*SITES_PARAMETERS, "speedup", "max_visits", "listeners", "listener_timeout"),
    "kinematic_robot": (*SITES_PARAMETERS, "speedup", "stamped", "command_timeout"),
    "gazebo_robot": ("stamped", "command_timeout"),
    "nav2_driver": (
        *_DRIVER_PARAMETERS,
        "action",
        "action_type",
        "goal_timeout",
        "retries",
        "base_frame",
        "behavior_tree",
    ),
    "direct_driver": (
        *_DRIVER_PARAMETERS,
        "stamped",
        "turn_rate",
        "pose_timeout",
        "stall_timeout",
        "odom_origin",
    ),
    "markers": (*SITES_PARAMETERS, "visit_log"),
    "recorder": ("visit_log",),
    "gpn_server": (*NETWORK_PARAMETERS, "preload"),
}


def belongs_to_ros(name: str) -> bool:
    """Whether ROS itself gives every node this parameter."""
    return name.split(".")[0] in ("use_sim_time", "start_type_description_service", "qos_overrides")


def checked(name: str, value: object) -> Any:
    """The parameter's value in its proper type."""
    parameter = PARAMETERS[name]
    return UNSET if value == parameter.default == UNSET else parameter.kind.parse(name, value)


def complete(names: Iterable[str], values: Mapping[str, object]) -> Values:
    """Checked values for ``names``, with defaults for those that are missing."""
    return {name: checked(name, values.get(name, PARAMETERS[name].default)) for name in names}


def updated(values: Values, changes: Values) -> Values:
    """Apply ``changes``. A new algorithm resets the old one's options, which do not carry over."""
    is_new = changes.get("algorithm") not in (None, values.get("algorithm", DEFAULT_ALGORITHM))
    reset = {name: PARAMETERS[name].default for name in SETTINGS_PARAMETERS if is_new}
    return {**values, **reset, **changes}


def given(values: Values, name: str) -> Any:
    """The value, or None if it is unset."""
    return None if values[name] == UNSET else values[name]


def log_of(values: Values) -> Path | None:
    """The visit log, if there is one."""
    return user_path(values["visit_log"]) if values["visit_log"] else None


def settings_of(values: Values, game: Game) -> Settings:
    """The algorithm and options that ``values`` ask for, checked against ``game``."""
    saved = read_strategy(values["strategy_file"], game) if values["strategy_file"] else None
    options = {name: values[name] for name in OPTION_DEFAULTS}
    settings = Settings(values["algorithm"], **options, solution=saved).fitted(game)
    settings.require_fit(game)
    return settings


def game_of(values: Values) -> Game:
    """The game that ``values`` ask for. Without ``sites``, it is the example."""
    options = {name: given(values, name) for name in SITES_PARAMETERS[1:]}
    return load_game(values["sites"] or "example", **options)
