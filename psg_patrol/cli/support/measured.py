"""The part of ``score`` that a short log can support: payoffs under its travel times."""

from __future__ import annotations

import argparse
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from psg_patrol.cli.support import flags, patrol
from psg_patrol.game import Game, MeasuredTimes, Score
from psg_patrol.options.commands import ScoreOptions
from psg_patrol.options.groups import NetworkOptions, SeedOptions, StrategyOptions
from psg_patrol.report import text
from psg_patrol.report.score_json import payoff_fields
from psg_patrol.report.text import figure
from psg_patrol.strategies import simulate
from psg_patrol.studies.sweep import usual_moves


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that name the strategy which made the log."""
    for group in (StrategyOptions, SeedOptions, NetworkOptions):
        flags.add_options(parser, group)


def names_a_strategy(arguments: argparse.Namespace) -> bool:
    """Whether any of those flags was given."""
    return bool(flags.given(arguments, StrategyOptions))


@dataclass
class Measured:
    """By visibility, the payoffs against the fixed ``loop``, and any named ``strategy``."""

    moves: int
    loop: dict[str, Score]
    name: str = ""
    is_exact: bool = True
    strategy: dict[str, Score] = field(default_factory=dict)
    has_battery: bool = False

    def fields(self, visibility: str) -> dict[str, Any]:
        """One visibility's figures, for JSON."""
        strategy = None
        if self.name:
            strategy = {"name": self.name, "exact": self.is_exact}
            strategy |= payoff_fields(self.strategy[visibility])
        return {
            "moves": self.moves,
            "loop": payoff_fields(self.loop[visibility]),
            "strategy": strategy,
        }

    def __str__(self) -> str:
        title = f"Payoffs under the travel times of the log's {self.moves} moves:"
        loop = "fixed loop without charging" if self.has_battery else "fixed loop"
        header = ["visibility", f"{loop}, exact"]
        rows = [[name, figure(result.payoff)] for name, result in self.loop.items()]
        if not self.name:
            hint = "For your own strategy's, add the planner's --strategy-file or --algorithm."
            return f"{title}\n{text.table(header, rows)}\n{hint}"
        header.append(f"{self.name}, {'exact' if self.is_exact else 'simulated'}")
        for row, result in zip(rows, self.strategy.values(), strict=True):
            spread = "" if self.is_exact else f" ({text.interval(result.low, result.high)})"
            row.append(figure(result.payoff) + spread)
        return f"{title}\n{text.table(header, rows)}"


def measure(
    game: Game, times: MeasuredTimes, visibilities: list[str], arguments: argparse.Namespace
) -> Measured:
    """Work out the payoffs: exactly for the loop and for a chain, and else by simulation."""
    options = flags.read(arguments, ScoreOptions)
    rules: dict[str, Any] = {"penalty": options.penalty, "from_arrival": arguments.from_arrival}
    loop = {name: times.loop_score(name, **rules) for name in visibilities}
    has_battery = game.layout.battery is not None
    if not names_a_strategy(arguments):
        return Measured(times.moves, loop, has_battery=has_battery)
    settings, new_strategy = patrol.prepare(game, replace(options, seed=options.seed or 0))
    if settings.algorithm == "tour" and not (game.has_idle_limits or has_battery):
        return Measured(times.moves, loop, str(settings), True, loop)
    strategy = new_strategy()
    if chain := strategy.chain():
        scorer = partial(times.chain_score, chain)
    else:
        plan = simulate(strategy, usual_moves(game)[1])
        scorer = partial(times.plan_score, plan, memory=options.memory)
    scores = {name: scorer(name, **rules) for name in visibilities}
    return Measured(times.moves, loop, str(settings), chain is not None, scores, has_battery)
