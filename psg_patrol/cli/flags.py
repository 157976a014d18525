"""Flags that mean the same as a node parameter, and so share its help and its check."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import IO

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.formats.text.files import replacing
from psg_patrol.game import Layout
from psg_patrol.options.parameters import PARAMETERS, SITES_PARAMETERS, Values, complete
from psg_patrol.shipped import sites_path
from psg_patrol.values import Range, whole_number


def add_flags(parser: argparse.ArgumentParser, names: Iterable[str]) -> None:
    """Add ``--some-name`` for each parameter ``some_name``."""
    for name in names:
        parameter, flag = PARAMETERS[name], "--" + name.replace("_", "-")
        if isinstance(parameter.default, bool):
            parser.add_argument(flag, action="store_const", const=True, help=parameter.description)
        else:
            default = f"; default {parameter.default}" if parameter.default else ""
            parser.add_argument(
                flag, help=f"{parameter.description} ({parameter.kind.allowed}{default})"
            )


def add_sites(parser: argparse.ArgumentParser) -> None:
    """Add the sites file, and the flags that say how to read it."""
    parser.add_argument(
        "sites",
        metavar="SITES",
        help="Sites or waypoints: .yaml, .csv, .geojson, .graph or .tsp; or example.",
    )
    add_flags(parser, SITES_PARAMETERS[1:])


def given_flags(options: argparse.Namespace) -> Values:
    """The parameters that were given as flags."""
    return {k: value for k, value in vars(options).items() if k in PARAMETERS and value is not None}


def values_of(options: argparse.Namespace) -> Values:
    """All parameters, checked, with defaults for those that were not given."""
    return complete(PARAMETERS, given_flags(options))


def output(name: str, source: str) -> AbstractContextManager[IO[str]]:
    """Open the output called ``name``, or stdout for ``-``. It may not be the input ``source``."""
    path = Path(name)
    if path.exists() and path.samefile(sites_path(source)):
        raise PatrolError(f"{path}: is the input; write to another file")
    return nullcontext(sys.stdout) if name == "-" else replacing(path)


def write_sites(layout: Layout, name: str, source: str) -> None:
    """Write our YAML to the output called ``name``."""
    if Path(name).suffix.lower() not in ("", ".yaml", ".yml"):
        raise PatrolError(f"{name}: the output is YAML; end its name with .yaml")
    with output(name, source) as stream:
        stream.write(format_sites_yaml(layout, None if name == "-" else Path(name).parent))


def add_jobs(parser: argparse.ArgumentParser) -> None:
    """Add ``--jobs``."""
    parser.add_argument("--jobs", default=0, help="Worker processes (default 0: one a core).")


def jobs_of(options: argparse.Namespace) -> int:
    """The checked value of ``--jobs``."""
    return whole_number("jobs", options.jobs, Range(0, 1024))
