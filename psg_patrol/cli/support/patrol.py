"""The flags that pick a patrol, which ``plan`` and ``analyze`` share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable
from functools import partial

from psg_patrol.cli.support import flags
from psg_patrol.game import Game
from psg_patrol.options.commands import PlanOptions
from psg_patrol.options.groups import SitesOptions
from psg_patrol.progress import percent_bar
from psg_patrol.report.solution_text import aim_phrase, solution_lines
from psg_patrol.strategies import ALGORITHMS, Settings, Strategy, TourSource, make_strategy, tune


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the sites, the algorithm with its options, and the attacker to tune against."""
    flags.add_sites(parser)
    flags.add_options(parser, PlanOptions, without=SitesOptions.declared())


def tours_for(settings: Settings, options: PlanOptions) -> TourSource | None:
    """The network, if the algorithm needs it."""
    if not ALGORITHMS[settings.algorithm].uses_network:
        return None
    from psg_patrol.gpn.sampler import Sampler

    return Sampler(options.weights, options.device, options.threads)


def prepare(game: Game, options: PlanOptions) -> tuple[Settings, Callable[[], Strategy]]:
    """Tune what is left at ``auto`` and say so; return the result, and a maker of strategies."""
    asked = options.settings(game)
    tours = tours_for(asked, options)
    visibility, penalty, memory = options.visibility, options.penalty, options.memory
    with percent_bar() as progress:
        settings = tune(
            game, asked, visibility, penalty, memory=memory, progress=progress, tours=tours
        )
    if settings != asked:
        attacker = aim_phrase(game, settings, visibility, penalty)
        print(f"chose {settings} against {attacker}", file=sys.stderr)
    if settings.solution:
        lines = "\n".join(solution_lines(settings.solution))
        print(f"without charging, {lines}" if game.layout.battery else lines, file=sys.stderr)
    return settings, partial(make_strategy, game, settings, options.seed, tours)
