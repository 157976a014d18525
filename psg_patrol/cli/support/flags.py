"""Options as flags, and the arguments that several commands have."""

from __future__ import annotations

import argparse
import re
from collections.abc import Collection

from psg_patrol.options.base import AnyOptions, Option, Options, Values
from psg_patrol.options.groups import SitesOptions
from psg_patrol.values import Range, whole_number


def add_options(
    parser: argparse.ArgumentParser,
    group: type[Options],
    *,
    only: Collection[str] = (),
    without: Collection[str] = (),
) -> None:
    """Add ``--some-name`` for each option ``some_name`` of ``group``."""
    # Before Python 3.14, argparse takes a value such as -33.9,151.2 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    declared = group.declared()
    for name in only or declared:
        if name not in without:
            _add_flag(parser, "--" + name.replace("_", "-"), declared[name])


def _add_flag(parser: argparse.ArgumentParser, flag: str, option: Option) -> None:
    if isinstance(option.default, bool):
        parser.add_argument(flag, action="store_const", const=True, help=option.description)
    else:
        default = f"; default {option.default}" if option.default else ""
        parser.add_argument(flag, help=f"{option.description} ({option.type.allowed}{default})")


def add_sites(parser: argparse.ArgumentParser) -> None:
    """Add the sites file, and the flags that say how to read it."""
    parser.add_argument(
        "sites",
        metavar="SITES",
        help="Sites, waypoints or a graph in YAML, JSON, CSV, KML, GraphML and more; or example.",
    )
    add_options(parser, SitesOptions, without=["sites"])


def given(arguments: argparse.Namespace, group: type[Options]) -> Values:
    """The options of ``group`` that were given as flags, not yet checked."""
    values = {name: getattr(arguments, name, None) for name in group.declared()}
    return {name: value for name, value in values.items() if value is not None}


def read(arguments: argparse.Namespace, group: type[AnyOptions]) -> AnyOptions:
    """The checked options, with defaults for those that were not given."""
    return group.from_values(given(arguments, group))


def add_jobs(parser: argparse.ArgumentParser) -> None:
    """Add ``--jobs``."""
    parser.add_argument("--jobs", default=0, help="Worker processes (default 0: one a core).")


def jobs_of(arguments: argparse.Namespace) -> int:
    """The checked value of ``--jobs``."""
    return whole_number("jobs", arguments.jobs, Range(0, 1024))
