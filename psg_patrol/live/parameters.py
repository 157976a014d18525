"""Every node parameter, declared once: its default, its description, and its check."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game, read_strategy
from psg_patrol.game import VISIBILITIES, Game, Penalty
from psg_patrol.game.attack import MEMORY_RANGE
from psg_patrol.game.sites import RADIUS_RANGE, SLOT_RANGE, VISIT_RADIUS_RANGE
from psg_patrol.strategies import ALGORITHMS, BACKBONES, Settings
from psg_patrol.strategies.settings import AUTO, BUDGET_RANGE, DEFAULT_ALGORITHM, OPTION_DEFAULTS
from psg_patrol.values import POSITIVE, Range, boolean, choice, number, user_path, whole_number

UNSET = ""
"""ROS parameters have no null, so empty text stands for "not given"."""

Values = dict[str, Any]


@dataclass(frozen=True)
class Kind:
    """What a parameter accepts, in words and as a check that returns the value in ROS's types."""

    allowed: str
    parse: Callable[[str, Any], Any]


@dataclass(frozen=True)
class Parameter:
    """One parameter. A ``live`` one may be changed while its node runs."""

    default: Any
    kind: Kind
    description: str
    live: bool = False


def _text(name: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, (str, int, float)):
        raise PatrolError(f"{name} must be text, not {value!r}; put it in quotes")
    return str(value)


def _penalty(name: str, value: Any) -> float | str:
    penalty = Penalty.parse(value)
    return str(penalty) if penalty.relative else penalty.amount


def _pose(name: str, value: object) -> str:
    parts = _text(name, value).replace(",", " ").split()
    if len(parts) != 3:
        raise PatrolError(f"{name} must be x, y and yaw, such as '2.0 -1.5 0', not {value!r}")
    return " ".join(str(number(name, part)) for part in parts)


def ros_name(name: str, value: object) -> str:
    """Return ``value`` if it can name a namespace, a topic or an action."""
    if not re.fullmatch(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", str(value), re.ASCII):
        raise PatrolError(
            f"{name} '{value}' is not a ROS name; use letters, digits and underscores, and do not "
            "start with a digit"
        )
    return str(value)


def _number(allowed: Range) -> Kind:
    return Kind(str(allowed), partial(number, allowed=allowed))


def _whole(allowed: Range) -> Kind:
    return Kind(f"a whole number, {allowed}", partial(whole_number, allowed=allowed))


def _one_of(choices: Iterable[str]) -> Kind:
    return Kind(", ".join(choices), lambda name, value: choice(name, _word(value), choices))


def _auto_or(allowed: Range, words: str) -> Kind:
    def parse(name: str, value: object) -> float | str:
        return AUTO if _word(value) == AUTO else number(name, value, allowed)

    return Kind(f"auto, or {words}", parse)


def _word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


_TEXT = Kind("text", _text)
_ROS_NAME = Kind("a ROS name", ros_name)
_POSE = Kind("x, y and yaw in one text", _pose)
_FLAG = Kind("true, false", boolean)
_BUDGET = _auto_or(BUDGET_RANGE, str(BUDGET_RANGE))
_ALPHA = _auto_or(Range(), "a number in the algorithm's range")
_PENALTY = Kind("at least 0, or a multiple of the loop payoff such as 0.5x", _penalty)
_COUNT = Range(0, 1e18)

PARAMETERS = {
    "sites": Parameter(
        UNSET, _TEXT, "The sites file, or example, office or small. Unset: example."
    ),
    "speed": Parameter(
        UNSET, _number(POSITIVE), "The robot's speed in m/s. Unset: the file's, or 1."
    ),
    "slot": Parameter(
        UNSET, _number(SLOT_RANGE), "The unit of time in s. Unset: the file's, or 1."
    ),
    "max_idle": Parameter(
        UNSET, _number(POSITIVE), "Seconds that a site without its own limit may stay unvisited."
    ),
    "map": Parameter(UNSET, _TEXT, "A Nav2 map's YAML file. Unset: the sites file's, or none."),
    "keepout": Parameter(UNSET, _TEXT, "A keep-out mask's YAML file. Unset: the sites file's."),
    "radius": Parameter(
        UNSET, _number(RADIUS_RANGE), "The robot's radius in m. Unset: the file's, or 0.25."
    ),
    "visit_radius": Parameter(
        UNSET, _number(VISIT_RADIUS_RANGE), "How near is a visit, in m. Unset: the file's, or 1."
    ),
    "utility_column": Parameter(UNSET, _TEXT, "The CSV column with the utilities. Unset: utility."),
    "name_column": Parameter(UNSET, _TEXT, "The CSV column with the names. Unset: name."),
    "algorithm": Parameter(DEFAULT_ALGORITHM, _one_of(ALGORITHMS), "The algorithm.", live=True),
    "alpha": Parameter(AUTO, _ALPHA, "How random the patrol is.", live=True),
    "backbone": Parameter(AUTO, _one_of((AUTO, *BACKBONES)), "How sites are grouped.", live=True),
    "weighted_skip": Parameter(False, _FLAG, "Whether tsp_b skips heavy sites less.", live=True),
    "no_stay": Parameter(
        False, _FLAG, "Whether min_kemeny and max_entropy must always move on.", live=True
    ),
    "budget": Parameter(AUTO, _BUDGET, "Seconds that minimax optimises for.", live=True),
    "strategy_file": Parameter(
        UNSET, _TEXT, "A saved minimax strategy. Unset: optimise at the start.", live=True
    ),
    "penalty": Parameter(
        UNSET, _PENALTY, "The cost of being caught. Unset: the file's, or 0.5x.", live=True
    ),
    "visibility": Parameter("full", _one_of(VISIBILITIES), "What the attacker sees."),
    "memory": Parameter(1, _whole(MEMORY_RANGE), "Visits that a full attacker remembers."),
    "seed": Parameter(UNSET, _whole(_COUNT), "Makes the patrol repeatable, and so predictable."),
    "window": Parameter(
        100_000, _whole(Range(2, 1e7)), "How many of the latest visits are scored."
    ),
    "score_period": Parameter(1.0, _number(Range(0.01, 3600)), "Real seconds between scores."),
    "speedup": Parameter(
        2000.0, _number(Range(0, 1e9)), "Simulated seconds in a real one. 0: as fast as possible."
    ),
    "max_visits": Parameter(0, _whole(_COUNT), "Stop after this many visits. 0: never."),
    "listeners": Parameter(0, _whole(Range(0, 100)), "Adversaries and recorders to wait for."),
    "listener_timeout": Parameter(
        10.0, _number(Range(0.5, 3600)), "Real seconds until a silent listener is left behind."
    ),
    "visit_log": Parameter(UNSET, _TEXT, "The CSV file of visits, which a restart goes on from."),
    "retry_after": Parameter(
        30.0, _number(Range(0.1, 1e5)), "Real seconds until a missed site is first tried again."
    ),
    "leg_timeout": Parameter(
        UNSET, _number(POSITIVE), "Seconds for one drive. Unset: 60 and five times the model's."
    ),
    "action": Parameter("navigate_to_pose", _ROS_NAME, "The navigation action's name."),
    "action_type": Parameter("nav2_msgs/action/NavigateToPose", _TEXT, "That action's type."),
    "goal_timeout": Parameter(
        5.0, _number(Range(0.1, 3600)), "Real seconds until a silent server is asked again."
    ),
    "retries": Parameter(1, _whole(Range(0, 100)), "How often a goal that failed is sent again."),
    "stamped": Parameter(False, _FLAG, "Whether cmd_vel is TwistStamped, and not Twist."),
    "turn_rate": Parameter(1.5, _number(Range(0.01, 20)), "The fastest turn, in rad/s."),
    "pose_timeout": Parameter(
        0.5, _number(Range(0.05, 60)), "Seconds without fresh odometry until the robot is stopped."
    ),
    "odom_origin": Parameter(
        UNSET, _POSE, "Where odometry's origin lies among the sites. Unset: it is in their frame."
    ),
    "gpn_timeout": Parameter(
        5.0, _number(Range(0.1, 3600)), "Real seconds until a request for tours is repeated."
    ),
    "start_wait": Parameter(
        0.0, _number(Range(0, 3600)), "Real seconds to wait for minimax or gpn_b at the start."
    ),
    "weights": Parameter(UNSET, _TEXT, "The network's weights file. Unset: the shipped one."),
    "device": Parameter("auto", _TEXT, "Where the network runs: auto, cpu, cuda or cuda:N."),
    "threads": Parameter(1, _whole(Range(1, 256)), "CPU threads for the network."),
    "preload": Parameter(True, _FLAG, "Whether to load the network before the first request."),
}

SITES_PARAMETERS = (
    "sites",
    "speed",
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
_DRIVER_PARAMETERS = (*SITES_PARAMETERS, "leg_timeout", "max_visits")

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
    "adversary": (*SITES_PARAMETERS, *ATTACKER_PARAMETERS, "window", "score_period", "visit_log"),
    "sim_robot": (*SITES_PARAMETERS, "speedup", "max_visits", "listeners", "listener_timeout"),
    "kinematic_robot": (*SITES_PARAMETERS, "speedup", "stamped"),
    "nav2_driver": (*_DRIVER_PARAMETERS, "action", "action_type", "goal_timeout", "retries"),
    "direct_driver": (*_DRIVER_PARAMETERS, "stamped", "turn_rate", "pose_timeout", "odom_origin"),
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
