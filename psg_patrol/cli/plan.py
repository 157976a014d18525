"""Plan a patrol, and write it as a trace."""

from __future__ import annotations

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path

from psg_patrol.cli import flags
from psg_patrol.errors import PatrolError
from psg_patrol.formats import write_trace
from psg_patrol.formats.files import replacing
from psg_patrol.live import parameters
from psg_patrol.live.parameters import given
from psg_patrol.report import text
from psg_patrol.strategies import ALGORITHMS, make_strategy, simulate, tune
from psg_patrol.values import Range, whole_number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    flags.add_sites(parser)
    flags.add_flags(
        parser, (*parameters.SETTINGS_PARAMETERS, *parameters.ATTACKER_PARAMETERS, "seed")
    )
    flags.add_flags(parser, parameters.NETWORK_PARAMETERS)
    parser.add_argument("--visits", default=10_000, help="How many visits (default 10000).")
    parser.add_argument("-o", "--output", default="-", help="The trace file (default: stdout).")


def run(options: argparse.Namespace) -> int:
    """Tune what is left at ``auto``, and simulate the patrol."""
    values = flags.values_of(options)
    visits = whole_number("visits", options.visits, Range(1, 50_000_000))
    asked, game = parameters.settings_of(values), parameters.game_of(values)
    output, penalty = Path(options.output), given(values, "penalty")
    if output.exists() and output.samefile(Path(options.sites).expanduser()):
        raise PatrolError(f"{output}: is the sites file; write the trace to another file")
    tours = None
    if ALGORITHMS[asked.algorithm].uses_network:
        from psg_patrol.gpn.sampler import Sampler

        tours = Sampler(values["weights"], values["device"], values["threads"])
    with nullcontext(sys.stdout) if options.output == "-" else replacing(output) as stream:
        visibility, memory = values["visibility"], values["memory"]
        settings = tune(
            game, asked, visibility, penalty, memory=memory, progress=_show_progress, tours=tours
        )
        if settings != asked:
            attacker = f"visibility {visibility}, {text.penalty_phrase(game, penalty)}"
            print(f"chose {settings} against {attacker}", file=sys.stderr)
        trace = simulate(make_strategy(game, settings, given(values, "seed"), tours), visits)
        write_trace(stream, game, trace)
    return 0


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        print(f"tuning: {done}/{total}", end="\n" if done == total else "\r", file=sys.stderr)
