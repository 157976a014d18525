"""What an attacker gets against tuned top-ups, as a share of what the top-up loop gives him."""

import argparse
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from psg_patrol.floor.battery import Battery, Dock
from psg_patrol.formats import load_game
from psg_patrol.game import Game, Layout, Site, Trace, break_in_score, score
from psg_patrol.report.text import table
from psg_patrol.strategies import Settings, make_strategy, top_up_loop, tune
from psg_patrol.strategies.base import simulate_for
from psg_patrol.strategies.charging.yardstick import top_up_trace

BATTERY = Battery(runs=7200, charges=3600, docking=30)
TARGET = 0.65
ROUNDS = 50_000
"""The length of a scored trace, in rounds of the top-up loop."""

SEED = 1
"""Of the scored traces. Tuning draws its own from another."""


def with_a_dock(layout: Layout, x: float, y: float) -> Game:
    """The sites, a dock and the battery."""
    dock = Site("charger", x, y, dock=Dock())
    return Game(replace(layout, sites=[*layout.sites, dock], battery=BATTERY))


def office(x: float = -5, y: float = 0) -> Game:
    """By default, the dock is in the corridor."""
    return with_a_dock(load_game("office").layout, x, y)


def thirty_sites(seed: int) -> Game:
    """Sites and dock are uniform in a square 100 m wide, and utilities in 0.001 to 1."""
    rng = np.random.default_rng(seed)
    points = 100 * rng.random((31, 2))
    sites = [Site(f"s{k}", *points[k], rng.uniform(0.001, 1)) for k in range(30)]
    return with_a_dock(Layout(sites, speed=0.5), *points[30])


def driven(game: Game, visibility: str, penalty: str | None) -> tuple[Trace, float]:
    """A new trace of the tuned patrol, and the CPU seconds that the tuning took."""
    began = time.process_time()
    settings = tune(game, Settings(), visibility, penalty)
    spent, slots = time.process_time() - began, ROUNDS * int(top_up_loop(game).steps.sum())
    return simulate_for(make_strategy(game, settings, SEED), slots), spent


def compared(game: Game, trace: Trace, visibility: str, penalty: str | None) -> list[str]:
    """The payoffs against the top-up loop and against the trace, and their ratio."""
    loop, found = (
        break_in_score(game, each, visibility)
        if game.has_break_ins
        else score(game, each, visibility, penalty)
        for each in (top_up_trace(game), trace)
    )
    ratios = (payoff / loop.payoff for payoff in (found.payoff, found.low, found.high))
    return [
        f"{loop.payoff:.4g}",
        f"{found.payoff:.4g}",
        "{:.3f} ({:.3f} to {:.3f})".format(*ratios),
    ]


def target_rows() -> Iterator[list[str]]:
    """A ``full`` attacker at 0.25x."""
    games = {"office": office(), "office, dock in a corner": office(-9, -5.8)}
    games |= {f"30 sites, seed {seed}": thirty_sites(seed) for seed in range(3)}
    for name, game in games.items():
        trace, spent = driven(game, "full", "0.25x")
        loops = game.to_seconds([game.loop_slots, top_up_loop(game).steps.sum()])
        name += ": loops of {:g} and {:g} s".format(*loops)
        yield [name, *compared(game, trace, "full", "0.25x"), f"{spent:.0f}"]


def attacker_rows() -> Iterator[list[str]]:
    """Other attackers on the office, each against a patrol that was tuned for him."""
    game = office()
    trace, _ = driven(game, "full", None)
    for penalty in ("0x", "0.25x", "1x"):
        figures = compared(game, trace, "full", penalty)
        yield [f"full at {penalty}, planned for the range", *figures]
    period = float(game.to_seconds(top_up_loop(game).steps.sum()))
    cases = [(f"{name} at 0.25x", name, {}) for name in ("tracking", "local", "none")]
    cases += [
        ("full at 0.25x, max_idle of 2 top-up loops", "full", {"max_idle": 2 * period}),
        ("full, break-ins of 0.75 top-up loops", "full", {"break_in": 0.75 * period}),
    ]
    for name, visibility, changes in cases:
        other = Game(replace(game.layout, **changes), game.travel)
        trace, _ = driven(other, visibility, "0.25x")
        yield [name, *compared(other, trace, visibility, "0.25x")]


def main() -> None:
    """The baseline is the top-up loop."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--attackers", action="store_true", help="Other attackers, on the office.")
    header = ["case", "top-up loop", "minimax", "ratio (95% interval)"]
    if parser.parse_args().attackers:
        print(table(header, list(attacker_rows())))
    else:
        print(table([*header, "CPU s to tune"], list(target_rows())))
        print(f"target: at most {TARGET}")


if __name__ == "__main__":
    main()
