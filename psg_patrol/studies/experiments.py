"""The paper's four experiments, as independent tasks that each give rows of results."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from psg_patrol.game import VISIBILITIES, Game, Layout
from psg_patrol.strategies import (
    Settings,
    entropy_rate,
    expected_maximum_reward,
    make_strategy,
    yardsticks,
)
from psg_patrol.strategies.base import simulate_for
from psg_patrol.strategies.measures import EMR_LOOPS
from psg_patrol.strategies.tuning import candidates
from psg_patrol.studies.instances import like_the_paper, paper_game
from psg_patrol.studies.sweep import sweep

Row = dict[str, Any]

EXPERIMENTS = ("tradeoff", "payoff", "denver", "scaling")
SERIES = {
    "tour": Settings("tour"),
    "bgt": Settings("bgt"),
    "tsp_b": Settings("tsp_b", backbone="tour"),
    "tsp_b, weighted skip": Settings("tsp_b", backbone="tour", weighted_skip=True),
    "tsp_b on bgt": Settings("tsp_b", backbone="bgt"),
    "bwalk": Settings("bwalk", backbone="tour"),
    "bwalk on bgt": Settings("bwalk", backbone="bgt"),
    "gpn_b": Settings("gpn_b", backbone="tour"),
    "gpn_b on bgt": Settings("gpn_b", backbone="bgt"),
    "gpn_b on bgt_inorder": Settings("gpn_b", backbone="bgt_inorder"),
    "sg": Settings("sg"),
    "min_kemeny": Settings("min_kemeny"),
    "min_kemeny, no stay": Settings("min_kemeny", no_stay=True),
    "max_entropy": Settings("max_entropy"),
    "max_entropy, no stay": Settings("max_entropy", no_stay=True),
}
_ONLY_IN_TRADEOFF = "gpn_b on bgt"


@dataclass(frozen=True)
class Scale:
    """How large the experiments are.

    Attributes:
        penalties: in loop payoffs.
        moves_per_site: in the traces that choose alpha, and in those that score it.
        most_moves: the cap on each of those two lengths.
        windows: how many horizons EMR is averaged over.
    """

    runs: int
    sites: int
    scaling_sites: tuple[int, ...]
    penalties: tuple[float, ...]
    moves_per_site: tuple[int, int]
    most_moves: tuple[int, int]
    windows: int


SCALES = {
    "full": Scale(
        10, 30, (50, 100, 150, 200), (0, 0.25, 1, 4, 16), (400, 2000), (12_000, 60_000), 15
    ),
    "quick": Scale(2, 8, (8, 10), (0, 1), (40, 100), (400, 1000), 3),
}


@dataclass(frozen=True)
class Task:
    """One series on one instance. ``city`` holds the sites of the Denver experiment."""

    experiment: str
    sites: int
    degree: int
    run: int
    series: str
    scale: Scale
    seed: int
    city: Layout | None = None

    @property
    def name(self) -> str:
        """A file name that no other task of the same study has."""
        series = self.series.replace(",", "").replace(" ", "_")
        return f"{self.experiment}-{self.sites}-{self.degree}-{self.run}-{series}"


def tasks_of(experiment: str, scale: Scale, seed: int, city: Layout | None) -> list[Task]:
    """The tasks of one experiment."""
    shapes = {
        "tradeoff": [(scale.sites, 0)],
        "payoff": [(scale.sites, degree) for degree in range(3)],
        "denver": [(len(city.sites), 1)] if city else [],
        "scaling": [(sites, 0) for sites in scale.scaling_sites],
    }[experiment]
    names = [name for name in SERIES if name != _ONLY_IN_TRADEOFF or experiment == "tradeoff"]
    return [
        Task(experiment, *shape, run, series, scale, seed, city if experiment == "denver" else None)
        for shape, run, series in itertools.product(shapes, range(scale.runs), names)
    ]


@lru_cache(maxsize=4)
def _instance(sites: int, degree: int, seed: int, city: Layout | None) -> tuple[Game, float]:
    game = like_the_paper(city) if city else paper_game(sites, degree, seed)
    return game, yardsticks(game).bgt


def perform(task: Task) -> list[Row]:
    """Run one task."""
    seed = task.seed * 1000 + task.run
    game, bgt_payoff = _instance(task.sites, task.degree, seed, task.city)
    measure = _tradeoff if task.experiment == "tradeoff" else _payoffs
    labels = {"series": task.series, "sites": task.sites, "degree": task.degree, "run": task.run}
    marks = {"loop_payoff": game.loop_payoff, "bgt_payoff": bgt_payoff}
    return [labels | row | marks for row in measure(task, game, seed)]


def _alpha(settings: Settings) -> Any:
    return settings.options.get("alpha", "")


def _tradeoff(task: Task, game: Game, seed: int) -> list[Row]:
    rows, rng = [], np.random.default_rng([seed, 3])
    for settings in candidates(game, SERIES[task.series]):
        slots = task.scale.windows * EMR_LOOPS * game.loop_slots
        emr = expected_maximum_reward(game, simulate_for(make_strategy(game, settings, rng), slots))
        entropy = entropy_rate(make_strategy(game, settings, rng), 50 * game.size)
        rows.append(
            {
                "alpha": _alpha(settings),
                "entropy": entropy.bits,
                "entropy_kind": entropy.kind,
                "emr": emr.value,
            }
        )
    return rows


def _payoffs(task: Task, game: Game, seed: int) -> list[Row]:
    scale = task.scale
    multiples = (0,) if task.experiment == "scaling" else scale.penalties
    penalties = {multiple * game.loop_payoff: multiple for multiple in multiples}
    visibilities = VISIBILITIES if task.experiment == "payoff" else VISIBILITIES[:1]
    choosing, scoring = np.minimum(np.multiply(scale.moves_per_site, game.size), scale.most_moves)
    entries = sweep(
        game,
        SERIES[task.series],
        visibilities,
        list(penalties),
        moves=(choosing, scoring),
        seed=seed,
    )
    return [
        {
            "visibility": entry.score.visibility,
            "penalty": penalties[entry.penalty],
            "alpha": _alpha(entry.settings),
            "payoff": entry.score.payoff,
            "low": entry.score.low,
            "high": entry.score.high,
            "too_short": bool(entry.score.too_short),
        }
        for entry in entries
    ]
