"""Rerun the paper's experiments. Run it again to resume."""

from __future__ import annotations

import argparse
import importlib.util
import logging
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from psg_patrol.cli.support import flags
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.formats.text.files import replacing
from psg_patrol.options.groups import SitesOptions
from psg_patrol.strategies import ALGORITHMS
from psg_patrol.studies.experiments import EXPERIMENTS, SCALES, SERIES, Task, perform, tasks_of
from psg_patrol.studies.pool import run_all
from psg_patrol.studies.results import Results, summarised
from psg_patrol.values import choice, whole_number

_LOG = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"Of {', '.join(EXPERIMENTS)} (default: all)."
    )
    parser.add_argument("-o", "--output", default="results", help="The folder (default results).")
    parser.add_argument("--quick", action="store_true", help="Tiny instances, to check the set-up.")
    parser.add_argument("--denver", metavar="SITES", help="The sites of the Denver experiment.")
    flags.add_options(parser, SitesOptions, only=["utility_column"])
    parser.add_argument("--seed", default=0, help="Picks the instances and traces (default 0).")
    flags.add_jobs(parser)


def run(arguments: argparse.Namespace) -> int:
    """Run the tasks that are not done yet, and then write the tables and plots."""
    from psg_patrol.report import plots  # Matplotlib is slow to load

    jobs, studies = flags.jobs_of(arguments), _tasks(arguments)
    results = Results(Path(arguments.output))
    tasks = [task for study in studies.values() for task in study]
    todo = [task for task in tasks if results.load(task) is None]
    print(f"{len(tasks) - len(todo)} of {len(tasks)} tasks are done already", file=sys.stderr)
    for task, rows in run_all(perform, todo, jobs):
        results.save(task, rows)

    drawers: dict[str, Callable[[plots.Rows], Any]] = {
        "tradeoff": plots.tradeoff_plot,
        "payoff": plots.payoff_grid,
        "denver": partial(plots.penalty_plot, title="Denver: linear utilities, visibility full"),
        "scaling": plots.scaling_plot,
    }
    for name, study in studies.items():
        rows = [row for task in study for row in results.load(task) or ()]
        summary = summarised(name, rows)
        results.write_table(f"{name}_runs", rows)
        results.write_table(name, summary)
        with replacing(results.folder / f"{name}.png", binary=True) as stream:
            drawers[name](summary).savefig(stream, format="png")
        print(results.folder / f"{name}.png")
    return 0


def _tasks(arguments: argparse.Namespace) -> dict[str, list[Task]]:
    names = [choice("experiment", name, EXPERIMENTS) for name in arguments.names or EXPERIMENTS]
    city = None
    if arguments.denver:
        city = load_game(arguments.denver, utility_column=arguments.utility_column).layout
    elif "denver" in arguments.names:
        raise PatrolError("the denver experiment needs its sites; give them with --denver")
    elif "denver" in names:
        _LOG.warning("leaving out denver, since --denver does not give its sites")
        names.remove("denver")
    series = set(SERIES)
    if importlib.util.find_spec("torch") is None:
        _LOG.warning("leaving out gpn_b, since torch is not installed")
        series = {name for name in series if not ALGORITHMS[SERIES[name].algorithm].uses_network}
    scale, seed = (
        SCALES["quick" if arguments.quick else "full"],
        whole_number("seed", arguments.seed),
    )
    return {
        name: [task for task in tasks_of(name, scale, seed, city) if task.series in series]
        for name in names
    }
