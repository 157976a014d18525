"""The table of algorithms. Each is imported only when it is used."""

from __future__ import annotations

import importlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from psg_patrol.floor.sites import MAX_SITES
from psg_patrol.game import Game
from psg_patrol.strategies.base import Strategy, TourSource
from psg_patrol.values import Range


@dataclass(frozen=True)
class Algorithm:
    """One row of the table.

    Attributes:
        strategy: ``module:Class`` in this package. The class takes the game, a random
            generator, and then ``options`` and ``constants`` by name.
        options: the names of the settings that it takes.
        alphas: the values that ``alpha: auto`` tries, all within ``alpha_range``.
        max_sites: the most sites that it takes on, as :meth:`sites_in` counts them.
        uses_network: whether the class also takes ``tours``, a source of the network's tours.
        optimised: whether the class takes a ``solution`` in place of its options.
    """

    strategy: str
    options: tuple[str, ...] = ()
    alpha_range: Range = field(default_factory=Range)
    alphas: tuple[float, ...] = ()
    constants: dict[str, Any] = field(default_factory=dict)
    max_sites: int = MAX_SITES
    uses_network: bool = False
    optimised: bool = False

    def sites_in(self, game: Game) -> int:
        """The sites that its work depends on. An optimised chain has states for those passed."""
        return game.sites_on_loop if self.optimised else len(game.destinations)

    def build(
        self,
        game: Game,
        rng: np.random.Generator,
        options: dict[str, Any],
        tours: TourSource | None,
    ) -> Strategy:
        """Create the strategy."""
        module, name = self.strategy.split(":")
        kind = getattr(importlib.import_module(f"{__package__}.{module}"), name)
        source = {"tours": tours} if self.uses_network else {}
        strategy: Strategy = kind(game, rng, **options, **self.constants, **source)
        return strategy


ALGORITHMS = {
    "minimax": Algorithm("minimax.patrol:Minimax", ("budget",), max_sites=1000, optimised=True),
    "tour": Algorithm("paper.fixed:Fixed", constants={"backbone": "tour"}),
    "bgt": Algorithm("paper.fixed:Fixed", constants={"backbone": "bgt"}),
    "tsp_b": Algorithm(
        "paper.tsp_b:TspB",
        ("alpha", "backbone", "weighted_skip"),
        Range(0, 1, above=True),
        (1.0, 0.97, 0.93, 0.88, 0.8, 0.7, 0.6, 0.45, 0.3, 0.1),
    ),
    "bwalk": Algorithm(
        "paper.bwalk.patrol:Bwalk",
        ("alpha", "backbone"),
        Range(1, 1e6),
        (1.5, 1.2, 1.1, 1.05, 1.03, 1.02, 1.01, 1.005, 1.0),
    ),
    "sg": Algorithm(
        "paper.sg:StateGraphWalk",
        ("alpha",),
        Range(0, 1e6),
        (80.0, 60.0, 40.0, 25.0, 16.0, 10.0, 6.0, 3.0, 1.0, 0.0),
    ),
    "gpn_b": Algorithm(
        "paper.gpn_b:GpnB",
        ("alpha", "backbone"),
        Range(1, 10),
        (1.0, 1.3, 1.7, 2.3, 3.0, 5.0, 7.0, 10.0),
        uses_network=True,
    ),
    "sg_optimal": Algorithm("paper.sg_optimal.patrol:SgOptimal", max_sites=8),
    "min_kemeny": Algorithm("baselines.min_kemeny:MinKemeny", ("no_stay",), max_sites=500),
    "max_entropy": Algorithm("baselines.max_entropy:MaxEntropy", ("no_stay",), max_sites=2000),
}
