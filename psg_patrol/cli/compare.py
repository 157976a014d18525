"""Compare all algorithms on your sites, in one HTML page."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from psg_patrol.cli import flags
from psg_patrol.formats.params_file import format_params_file
from psg_patrol.options.parameters import (
    ATTACKER_PARAMETERS,
    PATH_PARAMETERS,
    SITES_PARAMETERS,
    game_of,
    given,
)
from psg_patrol.report import text
from psg_patrol.shipped import sites_path
from psg_patrol.studies.comparison import compare


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    flags.add_flags(parser, ATTACKER_PARAMETERS)
    flags.add_jobs(parser)
    parser.add_argument("-o", "--output", default="report.html", help="(default report.html)")


def run(options: argparse.Namespace) -> int:
    """Write the page, and print the best choice."""
    from psg_patrol.report.page import comparison_page, verdict  # Matplotlib is slow to load

    values, jobs = flags.values_of(options), flags.jobs_of(options)
    game, penalty, sites = game_of(values), given(values, "penalty"), Path(options.sites)
    with flags.output(options.output, options.sites) as stream:
        result = compare(game, values["visibility"], game.penalty(penalty), values["memory"], jobs)
        best = next(iter(result.ranking.values())).settings
        kept = (*SITES_PARAMETERS, *ATTACKER_PARAMETERS)
        parameters = {name: values[name] for name in kept if given(values, name) is not None}
        for name in set(parameters) & set(PATH_PARAMETERS):
            parameters[name] = str(sites_path(parameters[name]).resolve())
        parameters["algorithm"] = best.algorithm
        attacker = text.attacker_phrase(game, values["visibility"], penalty)
        params_file = format_params_file(parameters | best.options)
        stream.write(comparison_page(result, sites.name, attacker, params_file))
    print(verdict(result), file=sys.stderr if options.output == "-" else sys.stdout)
    return 0
