"""The entry point: picks the subcommand, and turns bad input into a message and status 2."""

from __future__ import annotations

import argparse
import importlib
import io
import keyword
import logging
import os
import sys
from collections.abc import Sequence

from psg_patrol.errors import BAD_INPUT_STATUS, PatrolError
from psg_patrol.shipped import version

_COMMANDS = (
    "sim",
    "plan",
    "optimize",
    "score",
    "report",
    "inspect",
    "analyze",
    "compare",
    "import",
    "calibrate",
    "world",
    "train",
    "experiment",
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="psg-patrol", description="Plan, simulate and score randomized security patrols."
    )
    parser.add_argument("--version", action="version", version=f"psg-patrol {version()}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in _COMMANDS:
        file = f"{name}_" if keyword.iskeyword(name) else name
        module = importlib.import_module(f"psg_patrol.cli.{file}")
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more only slow small matrices down
    logging.basicConfig(format="psg-patrol: warning: %(message)s", level=logging.WARNING)
    if isinstance(sys.stdout, io.TextIOWrapper):  # our files are UTF-8, in any locale
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        parsed = _parser().parse_args(arguments)
        status: int = parsed.run(parsed)
        sys.stdout.flush()
    except PatrolError as error:
        print(f"psg-patrol: error: {error}", file=sys.stderr)
        return BAD_INPUT_STATUS
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `psg-patrol plan ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status
