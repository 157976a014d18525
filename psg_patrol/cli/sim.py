"""Run the whole ROS graph with the simulated robot, and print the final scores."""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from functools import partial
from pathlib import Path

from psg_patrol.cli.support import flags
from psg_patrol.cli.support.final_scores import final_table
from psg_patrol.errors import BAD_INPUT_STATUS, PatrolError
from psg_patrol.game import ALL_VISIBILITIES, Game
from psg_patrol.live.launching.graph import (
    BUILT_IN,
    NodeSpec,
    game_of,
    options_of,
    patrol_graph,
    prepare_log,
)
from psg_patrol.nodes.support.signals import StopRequest
from psg_patrol.options.base import Values
from psg_patrol.options.groups import NetworkOptions, ShiftOptions
from psg_patrol.options.node_groups import (
    SimulatedBatteryOptions,
    SpeedupOptions,
    VisitSourceOptions,
)
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.options.watching import AdversaryOptions
from psg_patrol.report.break_ins import break_in_table
from psg_patrol.report.pages import write_report
from psg_patrol.shipped import sites_path
from psg_patrol.values import choice, user_path

_GROUPS = (PlannerOptions, NetworkOptions, SpeedupOptions, ShiftOptions)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("--params", default="", help="A parameter file. Flags take precedence.")
    parser.add_argument("--namespace", default="", help="The nodes' namespace.")
    parser.add_argument(
        "--robot", default="sim", help="sim, or kinematic: with wheels, through the direct driver."
    )
    parser.add_argument(
        "--tracking-adversary",
        action="store_const",
        const="true",
        default="",
        help="Also score an attacker who sees the robot drive off. --visibility tracking does too.",
    )
    for group in _GROUPS:
        flags.add_options(parser, group)
    flags.add_options(parser, SimulatedBatteryOptions, only=["start_charge"])
    parser.add_argument(
        "--visits", dest="max_visits", metavar="N", help="Stop after N visits, not at Ctrl-C."
    )
    parser.add_argument("--report", metavar="PAGE", help="End by writing this HTML shift report.")


def run(arguments: argparse.Namespace) -> int:
    """Start the nodes, wait for them to end, and print the table."""
    if not arguments.report:
        return _simulate(arguments)
    with tempfile.TemporaryDirectory(prefix="psg_patrol_") as folder:
        return _simulate(arguments, spare_log=Path(folder, "visits.csv"))


def _simulate(arguments: argparse.Namespace, spare_log: Path | None = None) -> int:
    """With a ``spare_log``, visits are recorded even if the user names no log, and reported."""
    stop = StopRequest()
    # A simulated /clock must not reach real robots, unless the user has chosen a range.
    if not {"ROS_AUTOMATIC_DISCOVERY_RANGE", "ROS_LOCALHOST_ONLY"} & set(os.environ):
        if os.environ.get("ROS_DISTRO") == "humble":
            os.environ["ROS_LOCALHOST_ONLY"] = "1"
        else:
            os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ.setdefault("RCUTILS_CONSOLE_OUTPUT_FORMAT", "[{severity}] [{name}] {message}")
    try:
        from psg_patrol.nodes.support.launching.supervisor import supervise
    except ImportError as error:
        raise PatrolError(
            f"sim needs ROS 2 and a colcon build of psg_patrol, both sourced ({error}); "
            "scripts/demo sets them up. The other commands work without ROS 2"
        ) from None

    robot = choice("robot", arguments.robot, BUILT_IN)
    overrides: Values = {}
    for group in (*_GROUPS, SimulatedBatteryOptions, VisitSourceOptions):
        overrides |= flags.given(arguments, group)
    graph = partial(
        patrol_graph,
        params_file=arguments.params,
        namespace=arguments.namespace,
        robot=robot,
        tracking_adversary=arguments.tracking_adversary,
    )
    specs = graph(overrides)
    if spare_log and not options_of(specs, "planner", PlannerOptions).log:
        specs = graph(overrides | {"visit_log": str(spare_log)})
    if spare_log:
        _check_page(user_path(arguments.report), specs, arguments.params)
    prepare_log(specs)
    game = game_of(specs)
    result = supervise(specs, stop)
    if result.scores:
        options = options_of(specs, "adversary_full", AdversaryOptions)
        scores = [result.scores[name] for name in ALL_VISIBILITIES if name in result.scores]
        print(final_table(game, scores, options))
    if result.break_ins:
        found = [result.break_ins[name] for name in ALL_VISIBILITIES if name in result.break_ins]
        print(f"\n{break_in_table(game, found)}")
    stop.ignore_more()
    failed = {name: code for name, code in result.statuses.items() if code}
    for name, code in failed.items():
        if code != BAD_INPUT_STATUS:  # else the node has said why
            print(f"psg-patrol: error: {name} ended with status {code}", file=sys.stderr)
    if spare_log and result.scores and not failed:
        _write_report(game, specs, arguments.report)
    return BAD_INPUT_STATUS if BAD_INPUT_STATUS in failed.values() else int(bool(failed))


def _check_page(page: Path, specs: list[NodeSpec], params_file: str) -> None:
    """Say what is wrong with it before the run, and not after."""
    planner = options_of(specs, "planner", PlannerOptions)
    inputs = (sites_path(planner.sites or "example"), user_path(params_file), planner.log)
    if page.is_dir() or not os.access(page.parent, os.W_OK):
        raise PatrolError(f"{page}: cannot be written; name a file in a folder that is yours")
    if page.resolve() in (file.resolve() for file in inputs if file):
        raise PatrolError(f"{page}: is needed by the patrol; write the report to another file")


def _write_report(game: Game, specs: list[NodeSpec], page: str) -> None:
    planner = options_of(specs, "planner", PlannerOptions)
    adversary = options_of(specs, "adversary_full", AdversaryOptions)
    assert planner.log
    write_report(
        game,
        planner.log,
        page,
        Path(planner.sites or "example").stem,
        visibility=planner.visibility,
        penalty=adversary.penalty,
        memory=adversary.memory,
        break_after=adversary.break_after,
    )
    print(f"\nTo see this shift, open {user_path(page).absolute().as_uri()} in a browser.")
