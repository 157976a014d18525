"""Compare all algorithms on your sites, in one HTML page."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from psg_patrol.cli.support import flags
from psg_patrol.cli.support.output import open_output
from psg_patrol.errors import PatrolError
from psg_patrol.formats.params_file import format_params_file
from psg_patrol.options.base import UNSET, Values
from psg_patrol.options.commands import CompareOptions
from psg_patrol.options.groups import AttackerOptions
from psg_patrol.report import text
from psg_patrol.report.break_ins import break_in_phrase
from psg_patrol.shipped import sites_path
from psg_patrol.studies.comparison import compare


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    flags.add_options(parser, AttackerOptions)
    flags.add_jobs(parser)
    parser.add_argument("-o", "--output", default="report.html", help="(default report.html)")


def run(arguments: argparse.Namespace) -> int:
    """Write the page, and print the best choice."""
    # Matplotlib is slow to load.
    from psg_patrol.report.pages.comparison_page import comparison_page, verdict

    options, jobs = flags.read(arguments, CompareOptions), flags.jobs_of(arguments)
    game, penalty, sites = options.game(), options.penalty, Path(arguments.sites)
    if game.has_break_ins and penalty is not None:
        raise PatrolError("a break-in knows no penalty; leave out --penalty, or else break_in")
    with open_output(arguments.output, arguments.sites) as stream:
        result = compare(game, options.visibility, penalty, options.memory, jobs)
        best = result.best.settings
        attacker = text.attacker_phrase(game, options.visibility, penalty)
        if game.has_break_ins:
            attacker = f"visibility {options.visibility}, and {break_in_phrase(game)}"
        params_file = format_params_file(
            _portable(options) | {"algorithm": best.algorithm} | best.options
        )
        stream.write(comparison_page(result, sites.name, attacker, params_file))
    print(verdict(result), file=sys.stderr if arguments.output == "-" else sys.stdout)
    return 0


def _portable(options: CompareOptions) -> Values:
    """The options that are set, with paths that hold wherever the parameter file is put."""
    values = {name: value for name, value in options.as_values().items() if value != UNSET}
    for name, option in options.declared().items():
        if option.is_path and name in values:
            values[name] = str(sites_path(values[name]).resolve())
    return values
