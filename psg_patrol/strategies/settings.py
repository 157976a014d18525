"""An algorithm with its settings, checked."""

from __future__ import annotations

import logging
from dataclasses import dataclass, replace
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.strategies.idle_keeper import reserve_cycle
from psg_patrol.strategies.minimax.solution import Solution
from psg_patrol.strategies.paper.backbones import BACKBONES
from psg_patrol.strategies.table import ALGORITHMS
from psg_patrol.values import Range, boolean, choice, number

AUTO = "auto"
DEFAULT_ALGORITHM = "minimax"
BUDGET_RANGE = Range(0, 1e6, above=True)
OPTION_DEFAULTS: dict[str, Any] = {
    "alpha": AUTO,
    "backbone": AUTO,
    "weighted_skip": False,
    "no_stay": False,
    "budget": AUTO,
}


@dataclass(frozen=True)
class Settings:
    """What to patrol with. An ``alpha`` or ``backbone`` of ``"auto"`` is found by tuning.

    Attributes:
        budget: the seconds that ``minimax`` optimises for, or ``"auto"`` for a fixed effort.
        solution: what ``minimax`` patrols with. Tuning finds one if there is none.
    """

    algorithm: str = DEFAULT_ALGORITHM
    alpha: float | str = AUTO
    backbone: str = AUTO
    weighted_skip: bool = False
    no_stay: bool = False
    budget: float | str = AUTO
    solution: Solution | None = None

    def __post_init__(self) -> None:
        row = ALGORITHMS[choice("algorithm", self.algorithm, ALGORITHMS)]
        choice("backbone", self.backbone, (AUTO, *BACKBONES))
        for flag in ("weighted_skip", "no_stay"):
            object.__setattr__(self, flag, boolean(flag, getattr(self, flag)))
        for name, default in OPTION_DEFAULTS.items():
            if name not in row.options and getattr(self, name) != default:
                raise PatrolError(
                    f"{self.algorithm} takes no {name}; leave it out, or set algorithm"
                )
        if self.alpha != AUTO:
            alpha = number(f"alpha for {self.algorithm}", self.alpha, row.alpha_range)
            object.__setattr__(self, "alpha", alpha)
        if self.budget != AUTO:
            object.__setattr__(self, "budget", number("budget", self.budget, BUDGET_RANGE))
        if self.solution and not row.optimised:
            raise PatrolError(f"{self.algorithm} takes no saved strategy; use minimax")

    def require_fit(self, game: Game) -> None:
        """Refuse a game that is too large for the algorithm, or whose limits cannot be kept."""
        row = ALGORITHMS[self.algorithm]
        limit, count = row.max_sites, row.sites_in(game)
        if count > limit:
            raise PatrolError(
                f"{self.algorithm} takes at most {limit} sites, not {count}; use tour for a "
                "fixed schedule, or tsp_b or sg for a random one"
            )
        if game.has_idle_limits:
            reserve_cycle(game)

    def fitted(self, game: Game) -> Settings:
        """These settings, unless the game is too large to optimise for; then the next best."""
        row = ALGORITHMS[self.algorithm]
        if not row.optimised or row.sites_in(game) <= row.max_sites:
            return self
        logging.getLogger(__name__).warning(
            "%s takes at most %d sites, so tsp_b patrols these", self.algorithm, row.max_sites
        )
        return replace(STAND_IN, alpha=AUTO)

    @property
    def options(self) -> dict[str, Any]:
        """The settings that the algorithm takes."""
        return {name: getattr(self, name) for name in ALGORITHMS[self.algorithm].options}

    def __str__(self) -> str:
        shown = [
            name if value is True else f"{name} {value}"
            for name, value in self.options.items()
            if value is not False and (name, value) != ("budget", AUTO)
        ]
        return f"{self.algorithm} ({', '.join(shown)})" if shown else self.algorithm


STAND_IN = Settings("tsp_b", 0.8, "tour", weighted_skip=True)
"""A fair patrol that needs no preparation."""
